"""Bounds that the experts judge: as limits, or by comparing how uncertain the tasks are."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from scoring.methods import InvalidInput
from scoring.methods.anchoring import SAME_VALUE, least_squares
from scoring.methods.wording import titled

from ._chains import chain
from ._data import Expert, JudgedBounds, Notice, Panel
from ._pooling import column_means, pooled_heps
from ._scales import Array, by_task, category_scale


def judged_bounds(panel: Panel, logs: Array) -> tuple[Array, Array, list[Notice]]:
    """log10 of each task's lower and upper bound. `logs` holds log10 of the HEPs."""
    tasks, experts = panel.tasks, panel.experts
    lower = by_task(tasks, [{each.task: each.lower for each in e.limits} for e in experts])
    upper = by_task(tasks, [{each.task: each.upper for each in e.limits} for e in experts])
    stated = np.log10(upper / lower) / 2
    if any(expert.doubt_grades for expert in experts):
        grades = by_task(
            tasks, [{each.task: each.value for each in e.doubt_grades} for e in experts]
        )
        widths, notices = widths_along(category_scale(grades), column_means(stated))
    elif any(expert.doubt_ratios for expert in experts):
        widths = column_means(
            np.array(
                [
                    _chained(tasks, e, own, column_means(stated))
                    for e, own in zip(experts, stated, strict=True)
                ]
            )
        )
        notices = [
            Notice("no_judged_bounds", "Judged bounds by ratios need limits for one task.")
        ] * bool(np.isnan(widths).all())
    else:
        low, high = np.log10(pooled_heps(lower)), np.log10(pooled_heps(upper))
        missed = ", ".join(np.array(tasks)[(logs < low - SAME_VALUE) | (logs > high + SAME_VALUE)])
        return (
            low,
            high,
            [Notice("outside_limits", f"The HEP lies outside the experts' own limits: {missed}.")]
            * bool(missed),
        )
    if withheld := ", ".join(np.array(tasks)[widths <= 0]):
        notices.append(
            Notice(
                "no_width",
                f"No judged bounds, since their fitted width is not above 0: {withheld}.",
            )
        )
    widths = np.where(widths > 0, widths, np.nan)
    return logs - widths, logs + widths, notices


def source_of_bounds(panel: Panel) -> JudgedBounds:
    stating = sum(bool(expert.limits) for expert in panel.experts)
    limited = {each.task for expert in panel.experts for each in expert.limits}
    found = JudgedBounds(
        source="limits",
        experts=stating,
        limit_experts=stating,
        limit_tasks=tuple(task for task in panel.tasks if task in limited),
    )
    if ranking := sum(bool(expert.doubt_grades) for expert in panel.experts):
        return replace(found, source="ranking", experts=ranking)
    if chaining := sum(bool(expert.doubt_ratios) for expert in panel.experts):
        return replace(found, source="ratios", experts=chaining)
    return found


def widths_along(doubt: Array, stated: Array) -> tuple[Array, list[Notice]]:
    """Half-widths on the line through those that were stated, against the scale of uncertainty."""
    known = ~np.isnan(doubt + stated)
    if known.sum() < 2 or np.ptp(doubt[known]) <= SAME_VALUE:
        message = "Judged bounds by ranking need limits for two tasks that differ in uncertainty."
        return np.full(len(doubt), np.nan), [Notice("no_judged_bounds", message)]
    line = least_squares(doubt[known].tolist(), stated[known].tolist())
    message = (
        "The task that was ranked more uncertain has the narrower limits, so the judged bounds "
        "run backwards."
    )
    return line.a * doubt + line.b, [Notice("judged_slope", message)] * (line.a < 0)


def _chained(tasks: Sequence[str], expert: Expert, own: Array, pooled: Array) -> Array:
    """From the expert's own half-width or, if they gave none, from the panel's."""
    try:
        [places] = by_task(tasks, [chain(expert.doubt_ratios)])
    except InvalidInput as problem:
        raise InvalidInput(f"{titled('Expert', expert.id)}, on uncertainty: {problem}") from None
    for stated in (own, pooled):
        if (known := ~np.isnan(places + stated)).any():
            widths: Array = 10 ** np.minimum(
                places + np.mean(np.log10(stated[known]) - places[known]), 300
            )
            return widths
    return np.full(len(tasks), math.nan)
