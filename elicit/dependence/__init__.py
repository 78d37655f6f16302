"""Dependence between the queries of a classical result: its questions, pages and dashboard."""

METHOD_NAME = "dependence"
