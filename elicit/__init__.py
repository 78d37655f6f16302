"""Elicit: structured expert judgment, from invitation to a number you can defend."""

__version__ = "0.1.0"
