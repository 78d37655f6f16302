"""Weigh the experts, choose the cutoff, and build the decision maker."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from scoring.methods import InvalidInput

from ._checks import check_panel, check_settings
from ._data import Answer, DecisionMaker, Expert, ExpertScore, Panel, Result, Settings
from ._items import ScaledItem
from ._scores import Floats, calibration, mean_where_given, merge_ties

TIED_DECISION_MAKERS = 1e-12


def score(panel: Panel, settings: Settings | None = None) -> Result:
    """Score a panel and pool it; by default with global weights and an optimised cutoff.

    Raises `scoring.methods.InvalidInput` for data or settings that cannot be scored.
    """
    check_panel(panel)
    return score_checked(panel, settings or Settings())


def score_checked(
    panel: Panel, settings: Settings, tick: Callable[[], None] = lambda: None
) -> Result:
    """`tick` is called for each cutoff tried, so that long work can report and be cancelled."""
    check_settings(settings, panel)
    experts, unscored = _choose_experts(panel, settings)
    model = _Model(panel, experts, settings)
    return Result(
        experts=model.expert_scores(),
        decision_maker=model.decision_maker(model.cutoff(tick)),
        effective_seeds=model.effective_seeds,
        ranges=model.ranges(),
        unscored=unscored,
    )


def _choose_experts(panel: Panel, settings: Settings) -> tuple[list[Expert], tuple[str, ...]]:
    included = [expert for expert in panel.experts if settings.includes(expert)]
    if not included:
        raise InvalidInput("The settings leave no expert to score.")
    needed = [item.realization is not None or not settings.by_performance for item in panel.items]
    if not any(needed):
        raise InvalidInput(
            "Performance weights need seed variables with known values, and there are none. "
            "Give the values, or use equal weights."
        )
    scored = [
        expert
        for expert in included
        if any(
            need and _complete(answer) for need, answer in zip(needed, expert.answers, strict=True)
        )
    ]
    if not scored:
        subject = "a seed variable" if settings.by_performance else "a variable"
        raise InvalidInput(f"None of the included experts answered {subject}.")
    kept = {expert.id for expert in scored}
    return scored, tuple(expert.id for expert in included if expert.id not in kept)


def _complete(answer: Answer) -> bool:
    return answer is not None and None not in answer


def _number(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


@dataclass(frozen=True)
class _Pool:
    shares: Floats
    points: Floats
    heights: Floats
    quantiles: Floats
    information: float


class _Model:
    """The scored experts of one panel. Items that nobody answered take no part."""

    def __init__(self, panel: Panel, experts: list[Expert], settings: Settings) -> None:
        self.settings = settings
        self.ids = [expert.id for expert in experts]
        self.positions = range(len(panel.items))
        self.items: dict[int, ScaledItem] = {}
        for position, item in enumerate(panel.items):
            answers = [expert.answers[position] for expert in experts]
            if any(map(_complete, answers)):
                self.items[position] = ScaledItem(item, answers, settings.overshoot)
        self.seeds = {i: s for i, s in self.items.items() if s.item.realization is not None}

        self.info_all = mean_where_given(np.array([s.information for s in self.items.values()]))
        self.counts = np.zeros((len(experts), 0))
        self.calibration = self.info_seeds = np.full(len(experts), np.nan)
        self.effective_seeds = 0
        if seeds := list(self.seeds.values()):
            self.counts = np.sum([seed.bins() for seed in seeds], axis=0)
            answered = self.counts.sum(axis=1)
            self.effective_seeds = int(answered[answered > 0].min())
            self.calibration = merge_ties(self._calibrate(self.counts))
            self.info_seeds = mean_where_given(np.array([seed.information for seed in seeds]))
        self.combined = self.calibration * self.info_seeds

    def expert_scores(self) -> tuple[ExpertScore, ...]:
        return tuple(
            ExpertScore(
                id=name,
                calibration=_number(self.calibration[e]),
                info_seeds=_number(self.info_seeds[e]),
                info_all=float(self.info_all[e]),
                combined=_number(self.combined[e]),
                bin_counts=tuple(int(count) for count in self.counts[e]),
            )
            for e, name in enumerate(self.ids)
        )

    def ranges(self) -> tuple[tuple[float, float] | None, ...]:
        ends = {i: s.in_units(np.array([s.low, s.high])) for i, s in self.items.items()}
        return tuple((ends[i][0], ends[i][1]) if i in ends else None for i in self.positions)

    def cutoff(self, tick: Callable[[], None]) -> float:
        """The fixed cutoff, or the lowest of those whose pool has the largest combined score."""
        if not self.settings.by_performance:
            return 0.0
        if self.settings.alpha is not None:
            if self.settings.alpha > self.calibration.max():
                raise InvalidInput(
                    f"No expert reaches the cutoff {self.settings.alpha:.8g}: the highest "
                    f"calibration score is {self.calibration.max():.8g}. Lower it, or optimise it."
                )
            return self.settings.alpha
        candidates = np.unique(self.calibration)
        combined = np.zeros(len(candidates))
        for index, alpha in enumerate(candidates):
            tick()
            _, accuracy, information = self._seed_scores(self._pools(alpha, self.seeds))
            combined[index] = np.nan_to_num(accuracy * information)
        return float(candidates[np.argmax(combined >= combined.max() * (1 - TIED_DECISION_MAKERS))])

    def decision_maker(self, alpha: float) -> DecisionMaker:
        pools = self._pools(alpha, self.items)
        if not pools:
            raise InvalidInput(
                "Every expert's combined score is 0, so nobody has any weight."
                if self.settings.by_performance
                else "At least one included expert needs a weight above 0."
            )
        counts, accuracy, information = self._seed_scores(pools)
        combined = accuracy * information
        rivals = self.combined[self.calibration >= alpha].sum()
        overall = (
            np.mean([pool.shares for pool in pools.values()], axis=0)
            if self.settings.weights == "item"
            else self._weights(alpha, next(iter(self.items.values())))
        )
        nobody = (0.0,) * len(self.ids)
        return DecisionMaker(
            alpha=alpha,
            calibration=_number(accuracy),
            info_seeds=_number(information),
            info_all=float(np.mean([pool.information for pool in pools.values()])),
            combined=_number(combined),
            virtual_weight=_number(combined / (combined + rivals)) if combined + rivals else None,
            bin_counts=tuple(int(count) for count in counts),
            weights=tuple((overall / overall.sum()).tolist()),
            item_weights=tuple(
                tuple(pools[i].shares.tolist()) if i in pools else nobody for i in self.positions
            ),
            quantiles=tuple(
                self.items[i].in_units(pools[i].quantiles) if i in pools else None
                for i in self.positions
            ),
            curves=tuple(
                self.items[i].curve(pools[i].points, pools[i].heights) if i in pools else None
                for i in self.positions
            ),
        )

    def _weights(self, alpha: float, item: ScaledItem) -> Floats:
        if self.settings.weights == "equal":
            return np.ones(len(self.ids))
        if self.settings.weights == "user":
            return np.array([self.settings.user_weights.get(name, 0) for name in self.ids], float)
        information = item.information if self.settings.weights == "item" else self.info_seeds
        return np.where(self.calibration >= alpha, self.calibration * information, 0.0)

    def _pools(self, alpha: float, items: dict[int, ScaledItem]) -> dict[int, _Pool]:
        pools = {}
        for position, item in items.items():
            shares = item.shares(self._weights(alpha, item))
            if shares.any():
                points, heights = item.pool(shares)
                quantiles = np.interp(item.heights[1:-1], heights, points)
                information = item.pooled_information(quantiles)
                pools[position] = _Pool(shares, points, heights, quantiles, information)
        return pools

    def _seed_scores(self, pools: dict[int, _Pool]) -> tuple[Floats, float, float]:
        """The pool's bin counts, calibration and information on the seeds that it answers."""
        answered = [(seed, pools[i]) for i, seed in self.seeds.items() if i in pools]
        counts = np.zeros(self.counts.shape[1])
        if not answered:
            return counts, math.nan, math.nan
        for seed, pool in answered:
            counts[seed.pooled_bin(pool.points, pool.heights)] += 1
        information = np.mean([pool.information for _, pool in answered])
        return counts, float(self._calibrate(counts)), float(information)

    def _calibrate(self, counts: Floats) -> Floats:
        masses = next(iter(self.seeds.values())).masses
        return calibration(counts, masses, self.effective_seeds * self.settings.power)
