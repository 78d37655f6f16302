"""A whole study as one file: writing, verifying and importing it."""
