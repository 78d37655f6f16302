"""The example study. Its experts and its numbers are synthetic."""
