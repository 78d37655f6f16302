"""One item on its own scale: its intrinsic range, the experts' distributions, and their pool."""

import math
from collections.abc import Sequence

import numpy as np

from scoring.methods import InvalidInput

from ._data import Answer, Curve, Item
from ._scores import Floats, bin_masses, information

# A pooled quantile often equals the realization but for rounding.
POOLED_TIE = 1e-12
LARGEST_EXPONENT = 709.0


class ScaledItem:
    """The answers to an item that at least one expert answered, in logs on a log item."""

    def __init__(self, item: Item, answers: Sequence[Answer], overshoot: float) -> None:
        self.item = item
        self.masses = bin_masses(item.levels)
        self.heights = np.array([0.0, *item.levels, 1.0])
        blank = (None,) * len(item.levels)
        quantiles = np.array([[self._scale(q) for q in answer or blank] for answer in answers])
        self.realization = self._scale(item.realization)
        self.answered = ~np.isnan(quantiles).any(axis=1)
        self.low, self.high = self._intrinsic_range(quantiles, overshoot)
        self.knots = self._with_ends(np.where(self.answered[:, None], quantiles, np.nan))
        self.information = self._information(self.knots)

    def bins(self) -> Floats:
        """A row per expert with 1 in the bin that holds the realization; equality goes down."""
        below = (self.knots[:, 1:-1] < self.realization).sum(axis=1)
        return np.asarray(np.eye(len(self.masses))[below] * self.answered[:, None])

    def shares(self, weights: Floats) -> Floats:
        """Weights normalised over those who answered; all zero if none of them has any."""
        kept = np.where(self.answered, weights, 0.0)
        return kept / kept.sum() if kept.any() else kept

    def pool(self, shares: Floats) -> tuple[Floats, Floats]:
        """F = Σ w·F_e at the merged knots of the weighted experts, between which it is linear."""
        weighted = np.flatnonzero(shares)
        points = np.unique(self.knots[weighted])
        table = np.array([np.interp(points, self.knots[e], self.heights) for e in weighted])
        heights = np.minimum(np.maximum.accumulate(shares[weighted] @ table), 1.0)
        heights[-1] = 1.0
        return points, heights

    def pooled_bin(self, points: Floats, heights: Floats) -> int:
        below = np.interp(self.realization, points, heights)
        return int((self.heights[1:-1] + POOLED_TIE < below).sum())

    def pooled_information(self, quantiles: Floats) -> float:
        return float(self._information(self._with_ends(quantiles[None, :]))[0])

    def in_units(self, values: Floats) -> tuple[float, ...]:
        if self.item.log:
            values = np.exp(np.clip(values, -LARGEST_EXPONENT, LARGEST_EXPONENT))
        # exp(log(bound)) can land just past the bound.
        return tuple(np.clip(values, self.item.lower, self.item.upper).tolist())

    def curve(self, points: Floats, heights: Floats) -> Curve:
        return Curve(values=self.in_units(points), probabilities=tuple(heights.tolist()))

    def _scale(self, value: float | None) -> float:
        if value is None:
            return math.nan
        if not self.item.log:
            return float(value)
        return math.log(value) if value > 0 else -math.inf

    def _intrinsic_range(self, quantiles: Floats, overshoot: float) -> tuple[float, float]:
        values = np.append(quantiles, self.realization)
        lowest, highest = np.nanmin(values), np.nanmax(values)
        low = lowest - (self.item.overshoot_below or overshoot) * (highest - lowest)
        high = highest + (self.item.overshoot_above or overshoot) * (highest - lowest)
        return (
            float(np.fmax(low, self._scale(self.item.lower))),
            float(np.fmin(high, self._scale(self.item.upper))),
        )

    def _with_ends(self, quantiles: Floats) -> Floats:
        ends = np.ones((len(quantiles), 1))
        return np.hstack([self.low * ends, quantiles, self.high * ends])

    def _information(self, knots: Floats) -> Floats:
        with np.errstate(divide="raise", over="raise", invalid="raise"):
            try:
                return information(knots, self.masses)
            except FloatingPointError:
                raise InvalidInput(
                    f"Variable {self.item.id}: its quantiles lie too close to each other, or to "
                    "the ends of its range, to be told apart."
                ) from None
