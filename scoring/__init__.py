"""Analyses: the registry of methods, their calculations, and the tasks that run them."""
