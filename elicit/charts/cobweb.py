"""A cobweb plot: one line per sample, across parallel axes of percentiles.

    Cobweb("Joint sample", {"Flow": flows, "Depth": depths}, weights=None)

It is a `Drawing`, so a dashboard returns it from `chart` and puts it in a report's `Figure`. On a
page, this adds the filters, the count and the table of quantiles, and loads its own script:

    {% include "parts/cobweb.html" with chart=dashboard.charts.cobweb %}

Percentiles and labels come from all the samples. Of many, or of weighted ones, the page filters
`MOST_FILTERED` that are picked in proportion to weight, and `MOST_LINES` are drawn at a time.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from elicit.charts.drawing import CHARACTER_WIDTH, Drawing, shorten
from elicit.text.display import digits_to_tell_apart, figure

MOST_FILTERED, MOST_LINES = 2000, 300
LEVELS = (0.05, 0.5, 0.95)
_LABELLED = (0.05, 0.25, 0.5, 0.75, 0.95)
_TOP, _BOTTOM, _LEFT, _WIDTH, _NARROWEST = 34, 354, 48, 900, 84

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Spoke:
    """One axis, with the picked samples' values and their percentiles among all."""

    name: str
    x: float
    values: list[float]
    percentiles: list[float]
    quantiles: dict[float, float]

    @property
    def digits(self) -> int:
        return digits_to_tell_apart(self.quantiles[level] for level in LEVELS)

    @property
    def summary(self) -> list[str]:
        return [figure(self.quantiles[level], self.digits) for level in LEVELS]


class Cobweb(Drawing):
    def __init__(
        self, title: str, columns: Mapping[str, ArrayLike], weights: ArrayLike | None = None
    ) -> None:
        """The columns are finite and of one length, with one sample or more."""
        samples = {name: np.asarray(values, float) for name, values in columns.items()}
        self.total, self.is_weighted = len(next(iter(samples.values()))), weights is not None
        mass = np.ones(self.total) if weights is None else np.asarray(weights, float)
        picked = _picked(mass, MOST_FILTERED if self.is_weighted else self.total)
        self.picked = len(picked)
        gap = max(_NARROWEST, (_WIDTH - _LEFT) / len(samples))
        super().__init__(title, _LEFT + gap * len(samples), _BOTTOM + 12)
        self.spokes = [
            _spoke(name, _LEFT + gap * (place + 0.5), values, mass, picked)
            for place, (name, values) in enumerate(samples.items())
        ]
        self._draw(int(gap / CHARACTER_WIDTH))

    @property
    def for_script(self) -> dict[str, Any]:
        axes = [
            {"x": s.x, "values": s.values, "percentiles": s.percentiles, "digits": s.digits}
            for s in self.spokes
        ]
        return {"top": _TOP, "bottom": _BOTTOM, "lines": MOST_LINES, "levels": LEVELS, "axes": axes}

    def _draw(self, longest_name: int) -> None:
        for level in _LABELLED:
            self.line("grid", (_LEFT - 6, _height(level)), (self.width, _height(level)))
            self.text("label-muted", _LEFT - 12, _height(level), f"{level:.0%}", "end")
        for n in range(min(self.picked, MOST_LINES)):
            self.line("thread", *((s.x, _height(s.percentiles[n] / 100)) for s in self.spokes))
        for spoke in self.spokes:
            self.line("plain", (spoke.x, _TOP), (spoke.x, _BOTTOM))
            self.text("label-strong", spoke.x, 14, shorten(spoke.name, longest_name), "middle")
            for level in _LABELLED:
                words = figure(spoke.quantiles[level], spoke.digits)
                width, y = len(words) * CHARACTER_WIDTH * 0.9 + 8, _height(level)
                self.box("plate", spoke.x - width / 2, y - 8, width, 16)
                self.text("label", spoke.x, y, words, "middle")


def _height(level: float) -> float:
    return _BOTTOM - level * (_BOTTOM - _TOP)


def _picked(mass: Floats, wanted: int) -> NDArray[np.intp]:
    """Systematic sampling, shuffled before and after so that no order of the rows shows through."""
    shuffle, size = np.random.default_rng(0).permutation, min(wanted, MOST_FILTERED)
    order = shuffle(len(mass))
    reached = np.cumsum(mass[order])
    return shuffle(order[np.searchsorted(reached, (np.arange(size) + 0.5) / size * reached[-1])])


def _spoke(name: str, x: float, values: Floats, mass: Floats, picked: NDArray[np.intp]) -> Spoke:
    """Equal values share the middle of their percentiles."""
    distinct, place = np.unique(values, return_inverse=True)
    shares = np.bincount(place, mass) / mass.sum()
    reached = np.cumsum(shares)
    middles = 100 * (reached - shares / 2)
    # A fit leaves a mass this close to its level, on either side.
    found = np.searchsorted(reached, np.array(_LABELLED) - 1e-8)
    return Spoke(
        name,
        round(x, 1),
        [float(f"{value:.8g}") for value in values[picked]],
        middles[place[picked]].round(2).tolist(),
        dict(zip(_LABELLED, distinct[found].tolist(), strict=True)),
    )
