"""The metalog (Keelin 2016) through an answer's quantiles, as many short linear pieces.

Each tail keeps its mass, and is cut off at the intrinsic range.
"""

from itertools import pairwise

import numpy as np
from scipy.special import expit, logit

from ._scores import Floats, Mask

PIECES = 24
MOST_SKEW = 1.66711
# The log odds on which a fit is checked, and within which the range's ends are sought.
_ODDS = np.sinh(np.linspace(-4, 4, 321))


def heights_of(levels: Floats) -> Floats:
    """Even in log odds between the quantiles, and crowding towards the ends beyond them."""
    tail = np.linspace(0, 1, PIECES, endpoint=False) ** 2
    inner = (expit(np.linspace(a, b, PIECES, endpoint=False)) for a, b in pairwise(logit(levels)))
    heights = np.concatenate(
        [levels[0] * tail, *inner, levels[-1:], 1 - (1 - levels[-1]) * tail[::-1]]
    )
    heights[PIECES:-1:PIECES] = levels
    return heights


def smoothed(knots: Floats, levels: Floats) -> tuple[Floats, Mask]:
    """Rows (L, q₁, …, q_K, U) at `heights_of(levels)`, and whether a metalog fits each.

    A row that none fits stays linear.
    """
    heights, corners = heights_of(levels), np.array([0, *levels, 1])
    linear = knots @ np.array([np.interp(heights, corners, row) for row in np.eye(len(corners))])
    linear[:, ::PIECES] = knots
    size, start, width = len(levels), knots[:, 1:2], knots[:, -1:] - knots[:, :1]
    basis = _basis(logit(levels), size)
    if size < 2 or np.linalg.cond(basis) > 1e10:
        return linear, np.zeros(len(knots), bool)
    scaled = (knots - start) / width
    terms = np.asarray(np.linalg.solve(basis, scaled[:, 1:-1].T).T, float)
    scan = terms @ _basis(_ODDS, size).T
    fits = (
        np.abs(terms[:, 2]) < MOST_SKEW * terms[:, 1]
        if size == 3
        else (np.diff(scan) > 0).all(axis=1)
    )

    below, above = (
        expit(_odds_at(terms, scaled[:, end]) * side) for side, end in ((1.0, 0), (-1.0, -1))
    )
    inner = heights[1:-1]
    with np.errstate(all="ignore"):
        odds = np.select(
            [inner < levels[0], inner > levels[-1]],
            [
                logit(below + (levels[0] - below) * inner / levels[0]),
                -logit(above + (1 - levels[-1] - above) * (1 - inner) / (1 - levels[-1])),
            ],
            logit(inner),
        )
    curved = linear.copy()
    curved[:, 1:-1] = start + width * np.einsum("rjk,rk->rj", _basis(odds, size), terms)
    curved[:, ::PIECES] = knots
    fits &= (np.diff(curved) > 0).all(axis=1)
    return np.where(fits[:, None], curved, linear), fits


def _basis(odds: Floats, size: int) -> Floats:
    """1, ℓ, cℓ, c, c², c²ℓ, c³, c³ℓ, … with ℓ the log odds and c = y − ½."""
    centred = np.tanh(odds / 2) / 2
    terms = [np.ones_like(odds), odds, centred * odds, centred]
    for power in range(2, size // 2 + 1):
        terms += [centred**power, centred**power * odds]
    return np.stack(terms[:size], axis=-1)


def _odds_at(terms: Floats, values: Floats) -> Floats:
    low, high = np.full(len(terms), _ODDS[0]), np.full(len(terms), _ODDS[-1])
    for _ in range(50):
        middle = (low + high) / 2
        is_below = (_basis(middle, terms.shape[1]) * terms).sum(axis=1) < values
        low, high = np.where(is_below, middle, low), np.where(is_below, high, middle)
    return low[:, None]
