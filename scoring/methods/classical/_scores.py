"""Calibration and information, over the last axis of any batch."""

import math
from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import erfc

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]

TIED_SCORES = 1e-9
_TINY = 1e-300
# Less than this is rounding.
_NO_INFORMATION = 1e-12


def bin_masses(levels: Sequence[float]) -> Floats:
    return np.diff(np.array([0.0, *levels, 1.0]))


def information(knots: Floats, masses: Floats) -> Floats:
    """I = Σ b ln(b / share of the range), for each row (L, q₁, …, q_K, U) of `knots`."""
    shares = _widths(knots) / (knots[..., -1:] - knots[..., :1])
    return np.asarray(np.maximum((np.log(masses / shares) * masses).sum(axis=-1), 0.0))


def calibration(counts: Floats, masses: Floats, seeds: Floats | float) -> Floats:
    """C = P(χ² > 2·N·D) for each row of bin counts; NaN for a row with no counts.

    D is the relative information of the observed shares to `masses`, and `seeds` is N × power.
    """
    totals = np.einsum("...j->...", counts)
    shares = counts / np.where(totals > 0, totals, np.nan)[..., None]
    logs = np.log(np.maximum(shares, _TINY) / masses)
    divergence = np.maximum(np.einsum("...j,...j", shares, logs), 0.0)
    return _chi_square_tail(len(masses) - 1, seeds * divergence)


def _chi_square_tail(freedom: int, half: Floats) -> Floats:
    """At twice `half`. A whole number of degrees gives a short sum of positive terms, which is
    several times quicker than the general routine."""
    is_odd = freedom % 2
    root, term = np.sqrt(half), np.exp(-half)
    tail, term = (erfc(root), term * root / math.gamma(1.5)) if is_odd else (0 * half, term)
    for step in range(freedom // 2):
        tail, term = tail + term, term * half / (step + 1 + is_odd / 2)
    return np.asarray(np.minimum(tail, 1))


def merge_ties(scores: Floats) -> Floats:
    """Give a row's scores that differ by rounding alone one value, so no cutoff parts them."""
    order = np.argsort(-scores, axis=-1)
    falling = np.take_along_axis(scores, order, axis=-1)
    follows = np.zeros(scores.shape, bool)
    follows[..., 1:] = falling[..., 1:] >= falling[..., :-1] * (1 - TIED_SCORES)
    leaders = np.maximum.accumulate(np.where(follows, 0, np.arange(scores.shape[-1])), axis=-1)
    merged = np.empty_like(scores)
    np.put_along_axis(merged, order, np.take_along_axis(falling, leaders, axis=-1), axis=-1)
    return merged


def relative_information(knots: Floats, reference: Floats, masses: Floats) -> Floats:
    """Σ m ln(m/m′) over the merged knots of two distributions on one range."""
    densities, logs = masses / _widths(knots), np.log(masses / _widths(reference))
    total = (np.log(densities) * masses).sum(axis=-1)
    for ours, theirs in product(range(len(masses)), repeat=2):
        end = np.minimum(knots[..., ours + 1], reference[..., theirs + 1])
        overlap = np.maximum(end - np.maximum(knots[..., ours], reference[..., theirs]), 0)
        total -= overlap * densities[..., ours] * logs[..., theirs]
    return np.where(total < _NO_INFORMATION, 0, total)


def ratio(top: Floats, bottom: NDArray[Any]) -> Floats:
    """NaN where there is nothing to divide by."""
    return np.asarray(top / np.where(bottom > 0, bottom, np.nan))


def mean_over(values: Floats, wanted: Mask) -> Floats:
    """Along the last axis, skipping NaN; NaN where nothing is left."""
    given = wanted & ~np.isnan(values)
    return ratio(np.where(given, values, 0).sum(axis=-1), given.sum(axis=-1))


def number(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def _widths(knots: Floats) -> Floats:
    return knots[..., 1:] - knots[..., :-1]
