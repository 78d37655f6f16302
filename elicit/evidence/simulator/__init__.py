"""Simulator trials and judgment, by the models of Greco (2021)."""

METHOD_NAME = "simulator"
