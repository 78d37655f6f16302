"""Calibration and information."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtrc, rel_entr

Floats = NDArray[np.float64]

TIED_SCORES = 1e-9


def bin_masses(levels: Sequence[float]) -> Floats:
    return np.diff(np.array([0.0, *levels, 1.0]))


def information(knots: Floats, masses: Floats) -> Floats:
    """I = Σ b ln(b / share of the range), for each row (L, q₁, …, q_K, U) of `knots`."""
    shares = np.diff(knots, axis=-1) / (knots[..., -1:] - knots[..., :1])
    return np.asarray(np.maximum((masses * np.log(masses / shares)).sum(axis=-1), 0.0))


def calibration(counts: Floats, masses: Floats, seeds: float) -> Floats:
    """C = P(χ² > 2·N·D) for each row of bin counts; NaN for a row with no counts.

    D is the relative information of the observed shares to `masses`, and `seeds` is N × power.
    """
    totals = counts.sum(axis=-1, keepdims=True)
    shares = counts / np.where(totals > 0, totals, np.nan)
    divergence = np.maximum(rel_entr(shares, masses).sum(axis=-1), 0.0)
    return np.asarray(chdtrc(len(masses) - 1, 2 * seeds * divergence))


def merge_ties(scores: Floats) -> Floats:
    """Give scores that differ by rounding alone one value, so no cutoff falls between them."""
    merged = scores.copy()
    leader = np.inf
    for index in np.argsort(-scores):
        if scores[index] >= leader * (1 - TIED_SCORES):
            merged[index] = leader
        else:
            leader = scores[index]
    return merged


def mean_where_given(values: Floats) -> Floats:
    """The mean over the first axis, skipping NaN; NaN where nothing is left."""
    given = (~np.isnan(values)).sum(axis=0)
    return np.asarray(np.nansum(values, axis=0) / np.where(given > 0, given, np.nan))
