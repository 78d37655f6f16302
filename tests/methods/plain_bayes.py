"""Stage I on a plain, fixed grid, from the formulas alone."""

import math

import numpy as np
from scipy import stats


def middles(low, high, cells):
    edges = np.linspace(low, high, cells + 1)
    return (edges[1:] + edges[:-1]) / 2


def plain_update(rows, of_row=None):
    """Mean, 5th, 50th and 95th percentile of a new row's HEP, or of one row's own.

    A row is failures and trials, with or without an estimate and its error factor.
    """
    logs = middles(math.log(1e-5), 0, 1200)
    mus = logs[2::5]
    likelihoods = np.array([stats.binom.pmf(k, n, np.exp(logs)) for k, n, *_ in rows])
    for own, row in zip(likelihoods, rows, strict=True):
        if row[2:]:
            own *= stats.norm.pdf(logs, math.log(row[2]), math.log(row[3]) / 1.645)
    others = [n for n in range(len(rows)) if n != of_row]
    prior = stats.norm.pdf(mus, math.log(1.2e-4 * 0.3) / 2, math.log(0.3 / 1.2e-4) / 2 / 1.645)
    masses = np.zeros_like(logs)
    for sigma in middles(0.01, 5, 150):
        density = np.exp(-(((logs - mus[:, None]) / sigma) ** 2) / 2)
        density /= density.sum(axis=1, keepdims=True)
        masses += (prior * (density @ likelihoods[others].T).prod(axis=1)) @ density
    masses *= 1 if of_row is None else likelihoods[of_row]
    masses /= masses.sum()
    edges = np.interp([0.05, 0.5, 0.95], np.cumsum(masses), logs + (logs[1] - logs[0]) / 2)
    return masses @ np.exp(logs), *np.exp(edges)
