"""A primer, and practice questions with instant feedback."""
