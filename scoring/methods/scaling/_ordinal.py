"""Paired comparison, and ranking or rating: a scale first, and then the anchors."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from scoring.methods import InvalidInput
from scoring.methods.anchoring import Line

from ._agreement import concordance
from ._checks import prepared
from ._data import Design, Expert, ExpertResult, Notice, Panel, Result, Settings
from ._designs import design_pairs
from ._pooling import anchor_line, outside, wrong_slope
from ._report import Findings, optional, report
from ._scales import Array, by_task, category_scale, counts_from_grades, paired_scale
from ._triads import chance_of_as_few, circular_triads, consistency

Progress = Callable[[float], None]

_CONVENTION = (
    "The spacing of the HEPs then reflects a convention for complete agreement, not judged "
    "distances."
)
_REDUCED = "It needs experts who compared every pair, and this design asks each for only some."


def paired(
    panel: Panel, settings: Settings | None = None, progress: Progress = lambda share: None
) -> Result:
    """Thurstone's scale from the shares of experts who chose each task over each other."""
    settings = settings or Settings()
    panel = prepared(panel, settings, "choices")
    tasks, judges = panel.tasks, _at_least_two([e for e in panel.experts if e.choices])
    asked = design_pairs(tasks, panel.design)
    chosen = np.zeros((len(judges), len(tasks), len(tasks)))
    for own, expert in zip(chosen, judges, strict=True):
        for choice in expert.choices:
            own[tasks.index(choice.less), tasks.index(choice.more)] = 1
    counts, wins = chosen.sum(axis=0), chosen.sum(axis=1)
    scale = paired_scale(counts, tasks, panel.design)
    progress(0.5)
    experts = [_within(expert, own) for expert, own in zip(judges, wins, strict=True)]
    found = _anchored(
        panel, settings, scale.values, experts, wins[[each.is_complete for each in experts]]
    )
    found.judges = (wins + chosen.sum(axis=2) > 0).sum(axis=0)
    found.half_widths = 2 * abs(found.line.a if found.line else math.nan) * scale.errors
    judged = counts + counts.T
    found.support = [float(np.median(row[row > 0])) for row in judged]
    if panel.design.kind != "full" and found.agreement.experts < 2:
        found.agreement = replace(found.agreement, reason=_REDUCED)
    if scale.is_fitted and not all(judged[tasks.index(a), tasks.index(b)] for a, b in asked):
        message = "Some pairs were judged by nobody, so the scale is fitted by least squares."
        found.warnings.append(Notice("least_squares", message))
    if panel.design.kind == "standards" and len(panel.design.standards) == 1:
        message = (
            "With one standard, each task's place rests on a single pair, and tasks far from the "
            "standard cannot be told apart. Three or more are advised."
        )
        found.warnings.append(Notice("one_standard", message))
    if judged.max() == 1:
        found.warnings.append(Notice("one_judge", f"No pair has a second judge. {_CONVENTION}"))
    elif not (counts * counts.T).any():
        found.warnings.append(_unanimous(all(each.consistency == 1 for each in experts)))
    return replace(report(panel, found), counts=tuple(map(tuple, counts.tolist())))


def rating(
    panel: Panel, settings: Settings | None = None, progress: Progress = lambda share: None
) -> Result:
    """The law of categorical judgment, with bounds from the pairs that the grades imply."""
    settings = settings or Settings()
    panel = prepared(panel, settings, "grades")
    tasks, judges = panel.tasks, _at_least_two([e for e in panel.experts if e.grades])
    grades = by_task(tasks, [{each.task: each.value for each in e.grades} for e in judges])
    progress(0.5)
    experts = [
        ExpertResult(
            id=e.id,
            answers=len(e.grades),
            is_complete=len(e.grades) == len(tasks),
            values=optional(own),
        )
        for e, own in zip(judges, grades, strict=True)
    ]
    found = _anchored(panel, settings, category_scale(grades), experts, grades)
    found.judges = (~np.isnan(grades)).sum(axis=0)
    if found.line:
        _bound_by_pairs(found, panel, grades, found.line)
    signs = np.sign(grades[:, :, None] - grades[:, None, :])
    if np.nansum(np.abs(signs)) and not np.nansum(np.abs(signs - np.fmax.reduce(signs))):
        found.warnings.append(_unanimous(all(each.is_complete for each in experts)))
    return report(panel, found)


def _unanimous(is_one_order: bool) -> Notice:
    told = (
        "The experts all gave the same order."
        if is_one_order
        else "No two experts differ on any pair of tasks that both judged."
    )
    return Notice("identical", f"{told} {_CONVENTION}")


def _at_least_two(experts: Sequence[Expert]) -> Sequence[Expert]:
    if len(experts) < 2:
        raise InvalidInput("One expert gives no scale: it comes from how often several disagree.")
    return experts


def _within(expert: Expert, wins: Array) -> ExpertResult:
    n = len(wins)
    found = ExpertResult(
        id=expert.id,
        answers=len(expert.choices),
        is_complete=len(expert.choices) == math.comb(n, 2),
        values=optional(wins),
    )
    if not found.is_complete or n < 3:
        return found
    triads = circular_triads([int(each) for each in wins])
    return replace(
        found,
        circular_triads=triads,
        consistency=consistency(triads, n),
        p_random=chance_of_as_few(triads, n),
    )


def _anchored(
    panel: Panel, settings: Settings, scale: Array, experts: Sequence[ExpertResult], ranked: Array
) -> Findings:
    nothing = np.full(len(scale), np.nan)
    found = Findings(
        scale=scale,
        logs=nothing,
        half_widths=nothing,
        judges=(),
        experts=experts,
        agreement=concordance(ranked, settings.seed),
    )
    line = anchor_line(panel.anchors, panel.tasks, scale)
    if not isinstance(line, Line):
        found.refusal = line
    else:
        found.line, found.logs = line, line.a * scale + line.b
        found.extrapolated = outside(panel.anchors, panel.tasks, scale)
        if line.a < 0:
            found.object_to_slope(wrong_slope("The panel"), settings)
    return found


def _bound_by_pairs(found: Findings, panel: Panel, grades: Array, rated: Line) -> None:
    """The paired scale has units of its own, so its own slope multiplies its errors."""

    def withhold(cause: str) -> None:
        told = "There are no statistical bounds. They come from the pairs that the answers imply"
        found.warnings.append(Notice("no_bounds", f"{told}, and {cause}."))

    graded = ~np.isnan(grades).all(axis=0)
    tasks = [panel.tasks[n] for n in np.flatnonzero(graded)]
    try:
        scale = paired_scale(counts_from_grades(grades[:, graded]), tasks, Design())
    except InvalidInput:
        withhold("no expert links some tasks to the rest")
        return
    line = anchor_line([each for each in panel.anchors if each.task in tasks], tasks, scale.values)
    if not isinstance(line, Line):
        withhold("those do not tell the anchors apart")
    elif line.a * rated.a < 0:
        withhold("those put the anchors in the opposite order")
    else:
        found.half_widths = np.full(len(panel.tasks), np.nan)
        found.half_widths[graded] = 2 * abs(line.a) * scale.errors
