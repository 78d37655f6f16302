"""A panel's answers as arrays, and their intrinsic ranges with any experts left out."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from scoring.methods import InvalidInput

from ._checks import check_settings
from ._columns import Columns
from ._data import Answer, Expert, Panel, Settings
from ._scores import Floats, Ints, Mask


class Group:
    """Items with the same levels, all seeds or all targets. Each has at least one answer."""

    def __init__(
        self, panel: Panel, positions: list[int], experts: Sequence[Expert], settings: Settings
    ) -> None:
        self.positions, self.settings = positions, settings
        self.items = [panel.items[position] for position in positions]
        blank = (None,) * len(self.items[0].levels)
        is_log = np.array([item.log for item in self.items])
        self.values = _scaled([[e.answers[i] or blank for e in experts] for i in positions], is_log)
        stated = _scaled(
            [(item.realization, item.lower, item.upper) for item in self.items], is_log
        )
        self.truths, self._bounds = stated[:, 0], stated[:, 1:]
        self._overshoots = np.array(
            [
                [k or settings.overshoot for k in (item.overshoot_below, item.overshoot_above)]
                for item in self.items
            ]
        )
        self.answered: Mask = ~np.isnan(self.values.sum(axis=-1))
        # An incomplete answer's values still stretch the range.
        self._lows, self._highs = (
            np.fmin.reduce(self.values, axis=-1),
            np.fmax.reduce(self.values, axis=-1),
        )

    @cached_property
    def whole(self) -> Columns:
        """A column for each item, on the whole panel's range."""
        lows, highs = np.fmin.reduce(self._lows, axis=-1), np.fmax.reduce(self._highs, axis=-1)
        return self._columns(np.arange(len(self.items)), lows, highs)

    def among(self, present: Mask) -> tuple[Columns, Ints, Mask]:
        """For rows of experts: a column for each range that an item takes, each column's item,
        and the columns that each row uses."""
        every = np.arange(len(self.items))
        is_asked = present @ self.answered.T
        if present.all():
            return self.whole, every, is_asked
        lows, highs = (
            extreme.reduce(np.where(present[:, None], own, np.nan), axis=-1)
            for extreme, own in ((np.fmin, self._lows), (np.fmax, self._highs))
        )
        # One value alone, on an item with one level, spans no range.
        is_asked &= np.fmax(highs, self.truths) > np.fmin(lows, self.truths)
        if not is_asked.any():
            return self.whole, every, is_asked
        rows, items = np.nonzero(is_asked)
        keys = np.column_stack([items, lows[is_asked], highs[is_asked]])
        distinct, chosen = np.unique(keys, axis=0, return_inverse=True)
        uses = np.zeros((len(present), len(distinct)), bool)
        uses[rows, chosen] = True
        items = distinct[:, 0].astype(np.intp)
        return self._columns(items, distinct[:, 1], distinct[:, 2]), items, uses

    def _columns(self, items: Ints, lows: Floats, highs: Floats) -> Columns:
        within = (self._lows[items] >= lows[:, None]) & (self._highs[items] <= highs[:, None])
        answered, truths = self.answered[items] & within, self.truths[items]
        lows, highs = np.fmin(lows, truths), np.fmax(highs, truths)
        reach, bounds = self._overshoots[items] * (highs - lows)[:, None], self._bounds[items]
        values = self.values[items]
        stand_in = self.values[items, answered.argmax(axis=1)]
        knots = np.empty((*answered.shape, values.shape[-1] + 2))
        knots[..., 0] = np.fmax(lows - reach[:, 0], bounds[:, 0])[:, None]
        knots[..., 1:-1] = np.where(answered[..., None], values, stand_in[:, None])
        knots[..., -1] = np.fmin(highs + reach[:, 1], bounds[:, 1])[:, None]
        return Columns([self.items[i] for i in items], knots, answered, truths, self.settings)


class Answers:
    """The scored experts of a checked panel. Items that none of them answered take no part."""

    def __init__(self, panel: Panel, settings: Settings) -> None:
        check_settings(settings, panel)
        self.panel, self.settings = panel, settings
        experts, self.unscored = _choose_experts(panel, settings)
        self.ids = [expert.id for expert in experts]
        alike = defaultdict(list)
        for position, item in enumerate(panel.items):
            if any(_complete(expert.answers[position]) for expert in experts):
                alike[item.realization is not None, tuple(item.levels)].append(position)
        groups = {
            key: Group(panel, positions, experts, settings) for key, positions in alike.items()
        }
        self.groups = list(groups.values())
        self.seeds = next((group for (is_seed, _), group in groups.items() if is_seed), None)
        self.seed_ids = [item.id for item in self.seeds.items] if self.seeds else []
        given = (
            settings.user_weights.get(name, 0) if settings.weights == "user" else 1
            for name in self.ids
        )
        self.own_weights = np.fromiter(given, float)


def _scaled(values: Sequence[object], is_log: Mask) -> Floats:
    found = np.array(values, float)
    with np.errstate(divide="ignore"):  # A log item's lower bound may be 0.
        found[is_log] = np.log(np.maximum(found[is_log], 0))
    return found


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
