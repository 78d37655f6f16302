"""A whole installation for a benchmark: its own services, a study, and people who use it."""
