"""Sheets of observed counts, and the methods that work on them and ask no panel."""
