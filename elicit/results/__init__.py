"""Dashboards: the pages that all methods share, and a package per method."""
