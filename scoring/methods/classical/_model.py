"""One panel under one set of settings: the experts' scores and the decision maker."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from scoring.methods import InvalidInput

from ._answers import Answers
from ._checks import check_panel
from ._columns import Columns
from ._data import Curve, DecisionMaker, ExpertScore, Item, Panel, Result, Settings
from ._kernel import Tick, assess, weigh
from ._scores import Floats, number, ratio

LARGEST_EXPONENT = 709.0


def score(panel: Panel, settings: Settings | None = None) -> Result:
    """Score a panel and pool it; by default with global weights and an optimised cutoff.

    Raises `scoring.methods.InvalidInput` for data or settings that cannot be scored.
    """
    check_panel(panel)
    return Model(Answers(panel, settings or Settings())).result()


def in_units(item: Item, values: Floats) -> tuple[float, ...]:
    if item.log:
        values = np.exp(np.minimum(np.maximum(values, -LARGEST_EXPONENT), LARGEST_EXPONENT))
    if item.lower is not None or item.upper is not None:
        values = np.clip(values, item.lower, item.upper)  # exp(log(bound)) can land just past it.
    return tuple(values.tolist())


class Model:
    """The kernel's row in which every seed counts and every expert is present."""

    def __init__(self, answers: Answers, tick: Tick = lambda: None) -> None:
        self.answers, settings = answers, answers.settings
        self.counted, present = (
            np.ones((1, len(each)), bool) for each in (answers.seed_ids, answers.ids)
        )
        seeds = answers.seeds.whole if answers.seeds else None
        self.weighed = weigh(seeds, self.counted, present, answers.own_weights, tick)
        self.calibration, self.weights = self.weighed.calibration[0], self.weighed.weights[0]
        if settings.by_performance and (settings.alpha or 0) > self.calibration.max():
            raise InvalidInput(
                f"No expert reaches the cutoff {settings.alpha:.8g}: the highest "
                f"calibration score is {self.calibration.max():.8g}. Lower it, or optimise it."
            )
        self.pools = {group: group.whole.pool(self.weighed.weights) for group in answers.groups}
        if all(np.isnan(pool.information).all() for pool in self.pools.values()):
            raise InvalidInput(
                "Every expert's combined score is 0, so nobody has any weight."
                if settings.by_performance
                else "At least one included expert needs a weight above 0."
            )

    def result(self, *, curves: bool = True) -> Result:
        ranges = {
            i: in_units(columns.items[c], columns.knots[c, 0, [0, -1]])
            for i, columns, c in self._places()
        }
        not_metalog = (
            (self.answers.ids[e], columns.items[c].id)
            for _, columns, c in self._places()
            if self.answers.settings.shape == "metalog"
            for e in np.flatnonzero(columns.answered[c] & ~columns.is_metalog[c])
        )
        return Result(
            experts=self._experts(),
            decision_maker=self._decision_maker(curves=curves),
            effective_seeds=int(self.weighed.seeds[0]),
            ranges=tuple(
                (ranges[i][0], ranges[i][1]) if i in ranges else None for i in self._positions
            ),
            unscored=self.answers.unscored,
            not_metalog=tuple(not_metalog),
        )

    @cached_property
    def combined(self) -> Floats:
        return np.asarray(self.calibration * self.weighed.information[0])

    @property
    def _positions(self) -> range:
        return range(len(self.answers.panel.items))

    def _places(self) -> Iterator[tuple[int, Columns, int]]:
        """Each answered item's position in the panel, and its column."""
        for group in self.answers.groups:
            yield from ((position, group.whole, c) for c, position in enumerate(group.positions))

    def _experts(self) -> tuple[ExpertScore, ...]:
        total = np.vstack([group.whole.information for group in self.answers.groups]).sum(axis=0)
        info_all = total / sum(group.answered.sum(axis=0) for group in self.answers.groups)
        counts = (
            self.answers.seeds.whole.bins.sum(axis=0)
            if self.answers.seeds
            else np.zeros((len(self.answers.ids), 0))
        )
        return tuple(
            ExpertScore(
                id=name,
                calibration=number(self.calibration[e]),
                info_seeds=number(self.weighed.information[0, e]),
                info_all=float(info_all[e]),
                combined=number(self.combined[e]),
                bin_counts=tuple(counts[e].astype(int).tolist()),
            )
            for e, name in enumerate(self.answers.ids)
        )

    def _decision_maker(self, *, curves: bool) -> DecisionMaker:
        accuracy, information, counts = math.nan, math.nan, []
        if self.answers.seeds:
            seeds, pooled = self.answers.seeds.whole, self.pools[self.answers.seeds]
            [accuracy], [information] = assess(
                seeds, self.weighed.weights, pooled, self.counted, self.weighed.seeds
            )
            counts = seeds.glance(self.weighed.weights, self.counted)[0][0].astype(int).tolist()
        shares, quantiles, drawn = {}, {}, {}
        for group, pooled in self.pools.items():
            weights = self.weights * group.whole.factors
            own = ratio(weights, weights.sum(axis=1, keepdims=True))
            for c in np.flatnonzero(weights.any(axis=1)).tolist():
                position = group.positions[c]
                shares[position] = own[c]
                quantiles[position] = in_units(group.items[c], pooled.knots[0, c, 1:-1])
                drawn[position] = _curve(group.whole, c, own[c]) if curves else None
        alpha, combined = float(self.weighed.alpha[0]), accuracy * information
        rivals = self.combined[self.calibration >= alpha].sum()
        overall = (
            np.mean(list(shares.values()), axis=0)
            if self.answers.settings.weights == "item"
            else self.weights
        )
        nobody = np.zeros(len(self.answers.ids))
        return DecisionMaker(
            alpha=alpha,
            calibration=number(accuracy),
            info_seeds=number(information),
            info_all=float(
                np.nanmean(np.hstack([pool.information for pool in self.pools.values()]))
            ),
            combined=number(combined),
            virtual_weight=number(combined / (combined + rivals)) if combined + rivals else None,
            bin_counts=tuple(counts),
            weights=tuple((overall / overall.sum()).tolist()),
            item_weights=tuple(tuple(shares.get(i, nobody).tolist()) for i in self._positions),
            quantiles=tuple(map(quantiles.get, self._positions)),
            curves=tuple(map(drawn.get, self._positions)),
        )


def _curve(columns: Columns, column: int, shares: Floats) -> Curve:
    """At the merged knots of the weighted experts alone."""
    curves = columns.curves[column, shares > 0]
    points = np.unique(curves)
    table = np.array([np.interp(points, curve, columns.heights) for curve in curves])
    heights = np.minimum(np.maximum.accumulate(shares[shares > 0] @ table), 1.0)
    heights[-1] = 1.0
    return Curve(
        values=in_units(columns.items[column], points), probabilities=tuple(heights.tolist())
    )
