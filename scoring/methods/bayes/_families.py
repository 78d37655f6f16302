"""The population's density for each family, and the priors on its location and scale.

A location is mu for the two normal families, and logit U for the betas.
"""

import numpy as np
from scipy.special import betaln, expit, log_expit, logit, ndtr

from scoring.methods.distributions import Array

from ._data import Family, Model, Prior

_TINY = 1e-300


def is_beta(family: Family) -> bool:
    return family.startswith("beta")


def on_axis(family: Family, probabilities: Array) -> Array:
    return np.asarray(np.log(probabilities) if family == "lognormal" else logit(probabilities))


def location_limits(model: Model) -> tuple[float, float]:
    low, high = model.location.low, model.location.high
    return (float(logit(low)), float(logit(high))) if is_beta(model.family) else (low, high)


def normal_masses(edges: Array, locations: Array, scale: float) -> Array:
    """Differences of the distribution function, always from the nearer tail."""
    deviates = (edges - locations[:, None]) / scale
    above = deviates > 0
    tails = ndtr(-np.abs(deviates))
    np.negative(tails, out=tails, where=above)
    masses = np.diff(tails, axis=1)
    masses += above[:, 1:] != above[:, :-1]
    return masses


def masses_of(family: Family, edges: Array, locations: Array, scale: float) -> tuple[Array, Array]:
    """Locations by cells, each row summing to 1, and the log of the mass that the support holds."""
    if not is_beta(family):
        masses, shift = normal_masses(edges, locations, scale), np.zeros(len(locations))
    else:
        logs = log_density(family, (edges[1:] + edges[:-1]) / 2, locations, scale)
        shift = logs.max(axis=1)
        masses = np.exp(logs - shift[:, None]) * np.diff(edges)
    totals = np.maximum(masses.sum(axis=1), _TINY)
    masses /= totals[:, None]
    return masses, np.log(totals) + shift


def log_density(family: Family, points: Array, locations: Array, scale: float) -> Array:
    """Locations by points, on the family's own axis."""
    if not is_beta(family):
        return np.asarray(-(((points - locations[:, None]) / scale) ** 2) / 2 - np.log(scale))
    extra = family == "beta_mode"
    a, b = expit(locations) * scale + extra, expit(-locations) * scale + extra
    return np.asarray(
        np.outer(a, log_expit(points)) + np.outer(b, log_expit(-points)) - betaln(a, b)[:, None]
    )


def log_prior(prior: Prior, values: Array) -> Array:
    if prior.kind == "normal":
        return -(((values - prior.shape[0]) / prior.shape[1]) ** 2) / 2
    if prior.kind == "beta_on_exp":
        a, b = prior.shape
        return np.asarray(a * values + (b - 1) * np.log(np.maximum(-np.expm1(values), 1e-9)))
    return np.zeros_like(values)


def log_location_prior(model: Model, locations: Array) -> Array:
    if not is_beta(model.family):
        return log_prior(model.location, locations)
    return np.asarray(
        log_prior(model.location, expit(locations)) + log_expit(locations) + log_expit(-locations)
    )
