"""Refuse impossible answers, and leave out what the settings exclude."""

import math
from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import replace

from scoring.methods import InvalidInput
from scoring.methods.anchoring import check_anchors
from scoring.methods.wording import titled

from ._data import Expert, Panel, Settings


def prepared(panel: Panel, settings: Settings, answers: str) -> Panel:
    """The panel of those who are not excluded. `answers` names the field that must hold some."""
    for kind, ids in (("Task", panel.tasks), ("Expert", [expert.id for expert in panel.experts])):
        if twice := [name for name, times in Counter(ids).items() if times > 1]:
            raise InvalidInput(f"{kind} {twice[0]} is listed twice.")
    if unknown := set(settings.excluded) - {expert.id for expert in panel.experts}:
        raise InvalidInput(f"There is no {titled('expert', min(unknown))} to exclude.")
    experts = tuple(expert for expert in panel.experts if expert.id not in settings.excluded)
    for expert in experts:
        for problem in _problems(expert, set(panel.tasks)):
            raise InvalidInput(f"{titled('Expert', expert.id)}: {problem}")
    if not any(getattr(expert, answers) for expert in experts):
        raise InvalidInput("There are no answers to score.")
    anchors = tuple(each for each in panel.anchors if each.task not in settings.unused_anchors)
    check_anchors(anchors, panel.tasks)
    return replace(panel, experts=experts, anchors=anchors)


def _problems(expert: Expert, tasks: set[str]) -> Iterator[str]:
    about: dict[str, list[tuple[str, ...]]] = {
        **{
            kind: [(each.more, each.less) for each in getattr(expert, kind)]
            for kind in ("choices", "ratios", "doubt_ratios")
        },
        **{
            kind: [(each.task,) for each in getattr(expert, kind)]
            for kind in ("grades", "estimates", "limits", "doubt_grades")
        },
    }
    named = [task for own in about.values() for each in own for task in each]
    yield from (
        f"there is no task {task}."
        for task in (*named, *(r.task for r in expert.ratings))
        if task not in tasks
    )
    yield from (
        f"{each[0]} is compared with itself."
        for own in about.values()
        for each in own
        if len(set(each)) < len(each)
    )
    keys: list[list[Hashable]] = [[tuple(sorted(each)) for each in own] for own in about.values()]
    keys += [
        [(each.factor,) for each in expert.weights],
        [(r.task, r.factor) for r in expert.ratings],
    ]
    for own in keys:
        yield from (
            f"{' and '.join(key)} is answered twice."
            for key, n in Counter(own).items()
            if n > 1 and isinstance(key, tuple)
        )
    yield from _out_of_range(expert)


def _out_of_range(expert: Expert) -> Iterator[str]:
    heps = {each.task: each.hep for each in expert.estimates}
    yield from (
        f"the HEP of {task} must be above 0 and below 1."
        for task, hep in heps.items()
        if not 0 < hep < 1
    )
    for limits in expert.limits:
        if not 0 < limits.lower < limits.upper < 1:
            yield f"the limits of {limits.task} must rise, from above 0 to below 1."
        if not limits.lower <= heps.get(limits.task, limits.lower) <= limits.upper:
            yield f"the limits of {limits.task} must enclose the estimate."
    for ratio in (*expert.ratios, *expert.doubt_ratios):
        if not 0 < ratio.times < math.inf:
            yield f"the ratio of {ratio.more} to {ratio.less} must be above 0."
    yield from (
        f"the weight of {w.factor} must be above 0."
        for w in expert.weights
        if not 0 < w.value < math.inf
    )
    yield from (
        f"{r.task} on {r.factor} must be rated from 0 to 100."
        for r in expert.ratings
        if not 0 <= r.value <= 100
    )
    yield from (
        f"the grade of {g.task} must be a number."
        for g in (*expert.grades, *expert.doubt_grades)
        if not math.isfinite(g.value)
    )
