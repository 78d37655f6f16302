"""IDEA's four-step answers: stretch each interval to one confidence level, then average.

>>> standardise(Answer(lowest=10, highest=40, best=20, confidence=50), Item("V"), 80)
Interval(lower=4.0, best=20.0, upper=52.0, clipped=False)
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from statistics import fmean

from scoring.methods import InvalidInput
from scoring.methods.wording import titled

__all__ = [
    "Answer",
    "Expert",
    "Interval",
    "Item",
    "Panel",
    "Result",
    "Settings",
    "aggregate",
    "average",
    "standardise",
]

_LARGEST_EXPONENT = 700


@dataclass(frozen=True)
class Item:
    """Stretched intervals are clipped to `lower` and `upper`: 0 and 1 for a probability."""

    id: str
    _: KW_ONLY
    log: bool = False
    lower: float | None = None
    upper: float | None = None


@dataclass(frozen=True, kw_only=True)
class Answer:
    """`confidence` is the percent chance that the truth lies from lowest to highest."""

    lowest: float
    highest: float
    best: float
    confidence: float


@dataclass(frozen=True)
class Expert:
    id: str
    answers: tuple[Answer | None, ...]


@dataclass(frozen=True)
class Panel:
    items: tuple[Item, ...]
    experts: tuple[Expert, ...]


@dataclass(frozen=True, kw_only=True)
class Settings:
    level: float = 80


@dataclass(frozen=True, kw_only=True)
class Interval:
    lower: float
    best: float
    upper: float
    clipped: bool = False


@dataclass(frozen=True, kw_only=True)
class Result:
    """`intervals[item][expert]`, and their mean for each item that anybody answered."""

    intervals: tuple[tuple[Interval | None, ...], ...]
    means: tuple[Interval | None, ...]


def standardise(answer: Answer, item: Item, level: float) -> Interval:
    """L′ = B − (B − L)·S/c and U′ = B + (U − B)·S/c, in logarithms on a log item."""
    _check(answer, item)
    if not 0 < level < 100:
        raise InvalidInput(f"The level must lie between 0 and 100%, not {level:g}%.")
    stretch = level / answer.confidence

    def stretched(end: float) -> float:
        if stretch == 1 or end == answer.best:
            return float(end)
        if not item.log:
            return answer.best + (end - answer.best) * stretch
        exponent = math.log(answer.best) + stretch * math.log(end / answer.best)
        return math.exp(min(max(exponent, -_LARGEST_EXPONENT), _LARGEST_EXPONENT))

    lower, upper = stretched(answer.lowest), stretched(answer.highest)
    floor = lower if item.lower is None else max(lower, item.lower)
    ceiling = upper if item.upper is None else min(upper, item.upper)
    # An end that reaches its bound but for rounding has not been clipped.
    slack = 1e-12 * (upper - lower)
    clipped = floor - lower > (1e-12 * lower if item.log else slack) or upper - ceiling > slack
    return Interval(lower=floor, best=float(answer.best), upper=ceiling, clipped=clipped)


def average(intervals: Sequence[Interval], *, log: bool) -> Interval:
    """The mean of each part apart; the geometric mean on a log item."""

    def mean(values: list[float]) -> float:
        found = math.exp(fmean(map(math.log, values))) if log else fmean(values)
        return min(max(found, min(values)), max(values))

    return Interval(
        lower=mean([each.lower for each in intervals]),
        best=mean([each.best for each in intervals]),
        upper=mean([each.upper for each in intervals]),
        clipped=any(each.clipped for each in intervals),
    )


def aggregate(
    panel: Panel,
    settings: Settings | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> Result:
    """Standardise and clip every answer, then average over those who gave one."""
    level = (settings or Settings()).level
    if not any(any(expert.answers) for expert in panel.experts):
        raise InvalidInput("There are no answers to aggregate.")
    intervals, means = [], []
    for index, item in enumerate(panel.items):
        progress(index / len(panel.items))
        row = tuple(_of_expert(expert, index, item, level) for expert in panel.experts)
        given = [interval for interval in row if interval]
        intervals.append(row)
        means.append(average(given, log=item.log) if given else None)
    return Result(intervals=tuple(intervals), means=tuple(means))


def _of_expert(expert: Expert, index: int, item: Item, level: float) -> Interval | None:
    answer = expert.answers[index]
    try:
        return standardise(answer, item, level) if answer else None
    except InvalidInput as problem:
        raise InvalidInput(
            f"{titled('Expert', expert.id)}, variable {item.id}: {problem}"
        ) from None


def _check(answer: Answer, item: Item) -> None:
    if not -math.inf < answer.lowest < answer.highest < math.inf:
        raise InvalidInput("the lowest value must be below the highest.")
    if not answer.lowest <= answer.best <= answer.highest:
        raise InvalidInput("the best guess must lie from the lowest to the highest value.")
    if not 50 <= answer.confidence <= 100:
        raise InvalidInput("the confidence must be from 50 to 100%.")
    if item.log and answer.lowest <= 0:
        raise InvalidInput("values must be above 0 on a log scale.")
    below = item.lower is not None and answer.lowest < item.lower
    if below or (item.upper is not None and answer.highest > item.upper):
        raise InvalidInput("the values must lie within the variable's bounds.")
