"""The kernel's tables: items side by side, so that pooling many weightings is a matrix product.

Axes go by letter: c columns, e experts, k levels, m merged knots, p pools. A column is one item on
one range, in logs for a log item.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from scoring.methods import InvalidInput

from . import _metalog
from ._data import Item, Settings
from ._scores import Floats, Ints, Mask, bin_masses, information, ratio

# A pooled quantile often equals the realization, or an expert's quantile, but for rounding.
POOLED_TIE, ROUNDING = 1e-12, 4e-16
# In numbers of 8 bytes: what stays in a processor's cache, one table, and all tables kept.
CACHE, LARGEST_TABLE, KEPT_TABLES = 2**16, 2**21, 2**23


@dataclass(frozen=True)
class Pooled:
    """By pool and column; NaN where no weighted expert answered.

    `knots` are (L, q₁, …, q_K, U).
    """

    knots: Floats
    information: Floats


class Columns:
    def __init__(
        self,
        items: Sequence[Item],
        knots: Floats,
        answered: Mask,
        truths: Floats,
        settings: Settings,
    ) -> None:
        """`knots` is by column and expert. Where `answered` is not set, any sound row will do."""
        self.items, self.knots, self.answered, self.truths = items, knots, answered, truths
        self.settings, self.levels = settings, np.array(items[0].levels)
        self.masses = bin_masses(items[0].levels)
        self.information = self.information_of(knots.swapaxes(0, 1)).T * answered
        # What each expert's weight is multiplied by on each column.
        self.factors = self.information if settings.weights == "item" else answered * 1.0
        self.heights, self.curves, self.is_metalog = self._shaped(knots)
        self._kept: list[tuple[slice, Floats, Floats]] = []

    @cached_property
    def bins(self) -> Floats:
        """By column, expert and bin: 1 where the realization fell. Equality goes down."""
        place = (self.knots[..., 1:-1] < self.truths[:, None, None]).sum(axis=-1)
        return np.asarray(np.eye(len(self.masses))[place] * self.answered[..., None])

    @cached_property
    def below(self) -> Floats:
        """By column and expert: the probability below the realization."""
        return _height_at(self.truths[:, None], self.curves, self.heights)

    @cached_property
    def plain(self) -> "Columns":
        """These columns without the factors of item weights."""
        return (
            self.under(replace(self.settings, weights="equal"))
            if self.settings.weights == "item"
            else self
        )

    @cached_property
    def equal(self) -> Pooled:
        return self.plain.pool(np.ones((1, self.knots.shape[1])))

    def under(self, settings: Settings) -> "Columns":
        return Columns(self.items, self.knots, self.answered, self.truths, settings)

    def glance(self, weights: Floats, counted: Mask) -> tuple[Floats, Floats]:
        """What needs no quantiles, by pool: its bin counts, and its experts' mean information."""
        totals, below, information = (self._weighted @ weights.T).reshape(3, len(self.items), -1)
        given = (totals > 0) & counted.T
        totals[~given] = np.inf
        above = [given, *(below > totals * edge for edge in self.levels + POOLED_TIE)]
        reached = np.array(
            [*(each.sum(axis=0, dtype=np.int32) for each in above), np.zeros(len(weights))]
        )
        return (reached[:-1] - reached[1:]).T, ratio((information / totals).sum(axis=0), reached[0])

    @cached_property
    def _weighted(self) -> Floats:
        """Only the information in the experts' whole curves bounds their pool's."""
        whole = information(self.curves, np.diff(self.heights))
        return np.vstack([self.factors, self.factors * self.below, self.factors * whole])

    def pool(self, weights: Floats, wanted: Mask | None = None) -> Pooled:
        """Invert F = Σ w·F_e, which is linear between the merged knots, on the wanted columns."""
        totals = self.factors @ weights.T * (1 if wanted is None else wanted.T)
        # Pools lie innermost in memory, so that numpy's loops run along the long axis.
        knots = np.empty((len(self.levels) + 2, *totals.shape))
        knots[0], knots[-1] = self.knots[:, 0, :1], self.knots[:, 0, -1:]
        for part, points, table in self._tables():
            knots[1:-1, part] = _inverted(table, weights, totals[part], points, self.levels)
        return Pooled(knots.T, self.information_of(knots.T))

    def as_one_expert(self, knots: Floats) -> Floats:
        """The probability below the realization, for a pool that holds only its quantiles."""
        lacking = np.isnan(knots[..., 1])
        heights, curves, _ = self._shaped(np.where(lacking[..., None], self.knots[:, 0], knots))
        return np.where(lacking, np.nan, _height_at(self.truths, curves, heights))

    def information_of(self, knots: Floats) -> Floats:
        with np.errstate(all="ignore"):
            found = information(knots, self.masses)
        if (broken := ~np.isfinite(found) & ~np.isnan(knots[..., 1])).any():
            raise InvalidInput(
                f"Variable {self.items[np.nonzero(broken)[-1][0]].id}: its quantiles lie too "
                "close to each other, or to "
                "the ends of its range, to be told apart."
            )
        return found

    def _shaped(self, knots: Floats) -> tuple[Floats, Floats, Mask]:
        if self.settings.shape == "linear":
            return np.array([0, *self.levels, 1]), knots, np.zeros(knots.shape[:-1], bool)
        rows, step = knots.reshape(-1, knots.shape[-1]), CACHE // 32
        parts = [
            _metalog.smoothed(rows[n : n + step], self.levels) for n in range(0, len(rows), step)
        ]
        curves, fits = map(np.concatenate, zip(*parts, strict=True))
        shape = knots.shape[:-1]
        return _metalog.heights_of(self.levels), curves.reshape(*shape, -1), fits.reshape(shape)

    def _tables(self) -> Iterator[tuple[slice, Floats, Floats]]:
        """Columns, their merged knots, and each expert's F there. Only small ones are kept."""
        columns, experts, size = self.curves.shape
        each = experts * experts * size
        step = max(LARGEST_TABLE // each, 1)
        for place, start in enumerate(range(0, columns, step)):
            if place < len(self._kept):
                yield self._kept[place]
                continue
            made = self._table(slice(start, start + step))
            if (start + step) * each <= KEPT_TABLES:
                self._kept.append(made)
            yield made

    def _table(self, part: slice) -> tuple[slice, Floats, Floats]:
        curves = self.curves[part]
        inner = np.sort(curves[..., 1:-1].reshape(len(curves), -1))
        points = np.hstack([curves[:, 0, :1], inner, curves[:, 0, -1:]])
        # Experts like the same round numbers. Repeats become the range's end, and are not searched.
        np.copyto(points[:, 1:], points[:, -1:].copy(), where=points[:, 1:] == points[:, :-1])
        points.sort()
        points = points[:, : _distinct(points).max()].copy()
        table = np.array(
            [
                [np.interp(at, curve, self.heights) for curve in own]
                for at, own in zip(points, curves, strict=True)
            ]
        )
        table *= self.factors[part, :, None]
        return part, points, np.ascontiguousarray(table.swapaxes(1, 2))


def _inverted(
    table: Floats, weights: Floats, totals: Floats, points: Floats, levels: Floats
) -> Floats:
    """By level, column and pool: where the pool's F reaches the level."""
    targets = levels[:, None, None] * totals
    floors, (columns, size, _) = targets * (1 - ROUNDING), table.shape
    upper, (top, bottom) = np.ones(targets.shape, np.intp), np.zeros((2, *targets.shape))
    counter, sizes = np.min_scalar_type(size), _distinct(points).tolist()
    for own, pools in _blocks(totals > 0, size):
        depth = max(sizes[own])
        sums = table[own, :depth] @ weights[pools].T
        is_below = sums < np.ascontiguousarray(floors[:, own, pools])[:, :, None]
        upper[:, own, pools] = found = is_below.view(np.uint8).sum(axis=2, dtype=counter)
        width = sums.shape[-1]
        places = (found + depth * np.arange(len(sums))[:, None]) * width + np.arange(width)
        top[:, own, pools], bottom[:, own, pools] = sums.take(places), sums.take(places - width)
    upper += size * np.arange(columns)[:, None]
    right, left = points.take(upper), points.take(upper - 1)
    with np.errstate(all="ignore"):
        back = (top - targets) / (top - bottom)
    back[top < targets * (1 + 2 * ROUNDING)] = 0
    return np.where(totals > 0, right - back * (right - left), np.nan)


def _distinct(points: Floats) -> Ints:
    return np.asarray((points < points[:, -1:]).sum(axis=1) + 1)


def _blocks(wanted: Mask, size: int) -> Iterator[tuple[slice, slice | Ints]]:
    """Columns and pools whose sums at `size` knots fit the cache together."""
    columns, pools = wanted.shape
    if (down := CACHE // (size * pools)) > 1:
        yield from ((slice(first, first + down), slice(None)) for first in range(0, columns, down))
        return
    across = max(CACHE // size, 64)
    for column, own in enumerate(map(np.flatnonzero, wanted)):
        for start in range(0, len(own), across):
            yield slice(column, column + 1), own[start : start + across]


def _height_at(values: Floats, curves: Floats, heights: Floats) -> Floats:
    shares = np.clip((values[..., None] - curves[..., :-1]) / np.diff(curves), 0, 1)
    return np.asarray(shares @ np.diff(heights))
