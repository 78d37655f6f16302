"""Refuse what the model cannot score, naming the expert, the variable and the cause."""

import math
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from typing import get_args

from scoring.methods import InvalidInput
from scoring.methods.wording import titled

from ._data import Accuracy, Answer, Item, Panel, Settings, Shape, Weighting

# Keeps ranges, and their widths, inside floating point.
LARGEST = 1e150


def check_panel(panel: Panel) -> None:
    """Raise `scoring.methods.InvalidInput` at the first thing that could not be scored."""
    if not panel.items or not panel.experts:
        raise InvalidInput("There are no answers to score.")
    _check_unique("Variable", (item.id for item in panel.items))
    _check_unique("Expert", (expert.id for expert in panel.experts))
    seeds = [item for item in panel.items if item.realization is not None]
    for item in panel.items:
        if problem := _item_problem(item):
            raise InvalidInput(f"Variable {item.id}: {problem}.")
    for seed in seeds:
        if tuple(seed.levels) != tuple(seeds[0].levels):
            raise InvalidInput(
                f"Seeds {seeds[0].id} and {seed.id} have different quantile levels. "
                "All seeds must share one set."
            )
    for expert in panel.experts:
        if len(expert.answers) != len(panel.items):
            raise InvalidInput(
                f"{titled('Expert', expert.id)} has {len(expert.answers)} answers "
                f"for {len(panel.items)} variables."
            )
        for item, answer in zip(panel.items, expert.answers, strict=True):
            if not _is_plainly_sound(item, answer) and (problem := _answer_problem(item, answer)):
                raise InvalidInput(f"{titled('Expert', expert.id)}, variable {item.id}: {problem}.")


def check_settings(settings: Settings, panel: Panel) -> None:
    if settings.weights not in get_args(Weighting):
        raise InvalidInput(f"Weights must be equal, user, global or item, not {settings.weights}.")
    if settings.accuracy not in get_args(Accuracy) or settings.shape not in get_args(Shape):
        raise InvalidInput(f"Accuracy {settings.accuracy} with shape {settings.shape} is unknown.")
    if settings.alpha is not None and not 0 <= settings.alpha <= 1:
        raise InvalidInput(f"The cutoff must lie from 0 to 1, not {settings.alpha:g}.")
    if not 0 < settings.power <= 1:
        raise InvalidInput(f"The power must be above 0 and at most 1, not {settings.power:g}.")
    if not 0 < settings.overshoot < LARGEST:
        raise InvalidInput(f"The overshoot must be above 0, not {settings.overshoot:g}.")
    known = {expert.id for expert in panel.experts}
    for name in (*settings.excluded, *settings.user_weights):
        if name not in known:
            raise InvalidInput(
                f"The settings name {titled('expert', name)}, who is not on the panel."
            )
    groups = sorted({name for expert in panel.experts for name in expert.groups})
    if settings.group is not None and settings.group not in groups:
        raise InvalidInput(
            f"There is no group {settings.group}. Groups: {', '.join(groups) or 'none'}."
        )
    for name, weight in settings.user_weights.items():
        if not 0 <= weight < LARGEST:
            raise InvalidInput(
                f"The weight of {titled('expert', name)} must be 0 or more, not {weight:g}."
            )


def _check_unique(kind: str, ids: Iterable[str]) -> None:
    name, count = Counter(ids).most_common(1)[0]
    if count > 1:
        raise InvalidInput(f"{kind} {name} appears {count} times.")


def _item_problem(item: Item) -> str | None:
    if not item.levels or not all(a < b for a, b in pairwise((0, *item.levels, 1))):
        return "quantile levels must increase and lie between 0% and 100%"
    if any(
        k is not None and not 0 < k < LARGEST for k in (item.overshoot_below, item.overshoot_above)
    ):
        return "an overshoot must be above 0"
    if item.realization is not None and (problem := _value_problem(item, item.realization)):
        return f"the realization {problem}"
    return None


def _is_plainly_sound(item: Item, answer: Answer) -> bool:
    """A quick pass for the usual answer, since a large panel has thousands."""
    last = 0.0 if item.log else -LARGEST
    if item.lower is not None and item.lower > last:
        last = item.lower
    for value in answer or ():
        if value is None or not value - last > abs(value) * 1e-12:
            return False
        last = value
    return (
        len(answer or ()) == len(item.levels)
        and last < LARGEST
        and (item.upper is None or last < item.upper)
    )


def _answer_problem(item: Item, answer: Answer) -> str | None:
    if answer is None:
        return None
    if len(answer) != len(item.levels):
        return f"{len(answer)} quantiles were given for {len(item.levels)} levels"
    given = [(p, q) for p, q in zip(item.levels, answer, strict=True) if q is not None]
    for level, value in given:
        if problem := _value_problem(item, value):
            return f"the {100 * level:g}% quantile {problem}"
    if len(given) < len(answer):
        return None  # Unanswered: its values only stretch the range.
    for (low_level, low), (high_level, high) in pairwise(given):
        if high <= low or (item.log and math.log(high) <= math.log(low)):
            relation = "is below" if high < low else "equals"
            return (
                f"the {100 * high_level:g}% quantile ({high:.12g}) {relation} the "
                f"{100 * low_level:g}% quantile ({low:.12g}); quantiles must strictly increase"
            )
    return None


def _value_problem(item: Item, value: float) -> str | None:
    if not abs(value) < LARGEST:
        return f"({value:g}) is not a number that can be scored"
    if item.log and value <= 0:
        return f"({value:.12g}) must be above 0 on a log scale"
    if item.lower is not None and not value > item.lower:
        return f"({value:.12g}) must be above the lower bound {item.lower:.12g}"
    if item.upper is not None and not value < item.upper:
        return f"({value:.12g}) must be below the upper bound {item.upper:.12g}"
    return None
