"""Probabilistic inversion: a sheet of a model's runs, weighed to match a pool's quantiles."""

METHOD_NAME = "inversion"
