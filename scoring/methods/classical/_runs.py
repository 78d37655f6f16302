"""Long checks: their size, and their work in parts.

The parts depend on the request alone, so the result is the same however many workers share them.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Literal, get_args

import numpy as np

from scoring.methods import InvalidInput

from ._answers import Answers
from ._checks import check_panel
from ._data import Panel, Settings
from ._kernel import Tick
from ._model import Model
from ._robustness import Omission, Robustness, omissions, ranges_per_item, robustness_of
from ._shuffling import Located, located, shuffled
from ._subsets import random_subsets, subsets
from ._validation import Tally, TrainingSize, by_training_size, tally

Kind = Literal["seeds", "experts", "cross_validation", "random_experts"]
Progress = Callable[[float], None]

MOST_ROWS = {
    "seeds": 50_000,
    "experts": 50_000,
    "cross_validation": 2**25,
    "random_experts": 100_000,
}
MOST_SECONDS = 3600
# Up to this many splits all are tried unless told otherwise; beyond it, a sample of each size.
USUAL_SPLITS, USUAL_SAMPLE = 2**18, 2000
_SECONDS_PER_PART, _MOST_ROWS_PER_PART = 1.5, 50_000
# Rough costs in seconds: of one p-value, and of one step through a table.
_P_VALUE = {"chi_square": 4e-7, "crps": 2e-6, "ad": 3e-6, "cvm": 2e-5, "ks": 2e-4}
_STEP = 2.5e-11


@dataclass(frozen=True, kw_only=True)
class Request:
    """`leave_out` is the most seeds or experts omitted at once. `sample` is the most splits of one
    training size: a size that has more is sampled."""

    kind: Kind
    settings: Settings = field(default_factory=Settings)
    leave_out: int = 1
    sample: int | None = None
    shuffles: int = 1000
    seed: int = 0


@dataclass(frozen=True, kw_only=True)
class Size:
    """`seconds` is a rough guess for one processor core."""

    rows: int
    parts: int
    seconds: float
    is_sampled: bool


@dataclass(frozen=True, kw_only=True)
class Part:
    omissions: tuple[Omission, ...] = ()
    tallies: tuple[Tally, ...] = ()
    panels: tuple[tuple[float, ...], ...] = ()


@dataclass(frozen=True, kw_only=True)
class Checked:
    """Only the field that the request's kind fills is set."""

    robustness: Robustness | None = None
    cross_validation: tuple[TrainingSize, ...] = ()
    random_experts: tuple[Located, ...] = ()


def check(panel: Panel, request: Request, progress: Progress = lambda share: None) -> Checked:
    """Run a whole check here. Raises `scoring.methods.InvalidInput` for one that is too large."""
    run = Run(panel, request)
    count = run.size.parts
    return run.combine([run.part(n, partial(progress, n / count)) for n in range(count)])


def seconds_per_row(answers: Answers, kind: Kind, leave_out: int = 1) -> float:
    settings, experts, seeds = answers.settings, len(answers.ids), len(answers.seed_ids)
    p_value = _P_VALUE[settings.accuracy]
    if kind == "random_experts":
        return experts * (p_value + seeds * 4e-8)
    knots = (
        experts
        * len(answers.groups[0].items[0].levels)
        * (32 if settings.shape == "metalog" else 1)
    )
    column = (knots * (experts + 50) * _STEP + 3e-7) * ranges_per_item(kind, leave_out)
    if settings.shape == "metalog" and settings.accuracy != "chi_square":
        column += 2e-5
    is_optimised = settings.by_performance and settings.alpha is None
    pools = 2 + is_optimised * experts / (5 if settings.accuracy == "chi_square" else 1.5)
    others = 0 if kind == "cross_validation" else len(answers.panel.items) * (column + 5e-7)
    return 2 * experts * p_value + pools * (seeds * column + p_value) + others


class Run:
    def __init__(self, panel: Panel, request: Request) -> None:
        check_panel(panel)
        self.request, self.answers = request, Answers(panel, request.settings)
        self.among = len(self.answers.ids if request.kind == "experts" else self.answers.seed_ids)
        self._counts = self._rows_by_size()
        rows, each = (
            sum(self._counts.values()),
            seconds_per_row(self.answers, request.kind, request.leave_out),
        )
        if rows > MOST_ROWS[request.kind] or rows * each > MOST_SECONDS:
            most = min(MOST_ROWS[request.kind], MOST_SECONDS / each)
            raise InvalidInput(
                f"That takes {_amount(rows)} recalculations, and this panel allows about "
                f"{_amount(most)}. Ask for less."
            )
        self._step = int(min(max(_SECONDS_PER_PART / each, 1), _MOST_ROWS_PER_PART))
        self.size = Size(
            rows=rows,
            parts=math.ceil(rows / self._step),
            seconds=rows * each,
            is_sampled=any(map(self._is_sampled, self._counts)),
        )
        self._model: Model | None = None

    def part(self, number: int, tick: Tick = lambda: None) -> Part:
        kind, model = self.request.kind, self._fitted(tick)
        chance, pieces = (
            np.random.default_rng([self.request.seed, number]),
            list(self._pieces(number)),
        )
        if kind in ("seeds", "experts"):
            omitted = np.vstack([subsets(self.among, *piece) for piece in pieces])
            return Part(omissions=tuple(omissions(model, kind, omitted, tick)))
        seeds = self.answers.seeds
        assert seeds
        if kind == "random_experts":
            [(_, start, stop)] = pieces
            return Part(
                panels=tuple(map(tuple, shuffled(seeds.whole, stop - start, chance, tick).tolist()))
            )
        masks = (
            random_subsets(self.among, size, stop - start, chance)
            if self._is_sampled(size)
            else subsets(self.among, size, start, stop)
            for size, start, stop in pieces
        )
        return Part(
            tallies=tuple(
                tally(seeds.whole, self.answers.own_weights, mask, tick) for mask in masks
            )
        )

    def combine(self, parts: Sequence[Part]) -> Checked:
        kind, seeds = self.request.kind, self.answers.seeds
        if kind == "cross_validation":
            return Checked(
                cross_validation=by_training_size(
                    (t for part in parts for t in part.tallies), self.among
                )
            )
        if kind == "random_experts" and seeds:
            return Checked(
                random_experts=located(seeds.whole, [row for part in parts for row in part.panels])
            )
        return Checked(
            robustness=robustness_of(
                self.answers, [row for part in parts for row in part.omissions]
            )
        )

    def _fitted(self, tick: Tick) -> Model:
        self._model = self._model or Model(self.answers, tick)
        return self._model

    def _is_sampled(self, size: int) -> bool:
        return self.request.kind == "cross_validation" and self._counts[size] < math.comb(
            self.among, size
        )

    def _pieces(self, number: int) -> Iterator[tuple[int, int, int]]:
        """One part's rows: a size of subset, and where they start and stop among that size's."""
        start = number * self._step
        for size, count in self._counts.items():
            if start < count and start + self._step > 0:
                yield size, max(start, 0), min(start + self._step, count)
            start -= count

    def _rows_by_size(self) -> dict[int, int]:
        request, among = self.request, self.among
        if request.kind not in get_args(Kind):
            raise InvalidInput(f"There is no check called {request.kind}.")
        if request.seed < 0:
            raise InvalidInput("A random seed cannot be negative.")
        noun = "experts" if request.kind == "experts" else "seeds"
        if among < 2:
            raise InvalidInput(f"This check needs at least two {noun}.")
        if request.kind in ("seeds", "experts"):
            if not 1 <= request.leave_out < among:
                raise InvalidInput(
                    f"Of {among} {noun}, at least 1 and at most {among - 1} can be left out."
                )
            return {size: math.comb(among, size) for size in range(1, request.leave_out + 1)}
        if len(self.answers.ids) < 2:
            raise InvalidInput("This check needs at least two experts.")
        if request.kind == "random_experts":
            if request.shuffles < 100:
                raise InvalidInput("The test needs at least 100 shuffles.")
            return {0: request.shuffles}
        if not request.settings.by_performance:
            raise InvalidInput(
                "Validation sets global or item weights against equal ones. Score with one of "
                "those "
                "first."
            )
        if request.sample is not None and request.sample < 10:
            raise InvalidInput("A sample needs at least 10 splits of each size.")
        most = request.sample or (USUAL_SPLITS if 2**among <= USUAL_SPLITS else USUAL_SAMPLE)
        return {size: min(math.comb(among, size), most) for size in range(1, among)}


def _amount(count: float) -> str:
    return (
        f"{int(count):,}".replace(",", " ")
        if count < 10**12
        else f"over 10^{int(math.log10(count))}"
    )
