"""Multiattribute utility: an index from weighted ratings, anchored by expert or for the group."""

from dataclasses import replace

import numpy as np

from scoring.methods import InvalidInput
from scoring.methods.anchoring import Line
from scoring.methods.slim import normalise, pool_weights

from ._checks import prepared
from ._data import ExpertResult, Notice, Panel, Result, Settings, Weight
from ._numerical import pool
from ._ordinal import Progress
from ._pooling import anchor_line, column_means, log_odds, outside, standard_errors, wrong_slope
from ._report import Findings, optional, report
from ._scales import Array, by_task

EXPERIMENTAL = Notice(
    "experimental",
    "This procedure is experimental: NUREG/CR-2743 advises against using it until it is validated.",
)


def utility(
    panel: Panel, settings: Settings | None = None, progress: Progress = lambda share: None
) -> Result:
    """S = Σ w·rating/Σ w. A rating of 100 is best, so the HEP should fall as S rises."""
    settings = settings or Settings()
    panel = prepared(panel, settings, "ratings")
    tasks, judges = (
        panel.tasks,
        [expert for expert in panel.experts if expert.ratings or expert.weights],
    )
    factors = list(
        dict.fromkeys(
            [
                *(w.factor for e in judges for w in e.weights),
                *(r.factor for e in judges for r in e.ratings),
            ]
        )
    )
    weights = by_task(factors, [{each.factor: each.value for each in e.weights} for e in judges])
    weighed = ~np.isnan(weights).any(axis=1)
    if not weighed.any():
        raise InvalidInput("No expert has weighed every factor.")
    weights[weighed] = [normalise(own.tolist()) for own in weights[weighed]]
    ratings = np.array(
        [
            by_task(tasks, [{r.task: r.value for r in e.ratings if r.factor == f} for f in factors])
            for e in judges
        ]
    )
    indices = (weights[:, :, None] * ratings).sum(axis=1)
    experts = [
        ExpertResult(
            id=e.id,
            answers=len(e.weights) + len(e.ratings),
            is_complete=not np.isnan(own).any(),
            values=optional(own),
        )
        for e, own in zip(judges, indices, strict=True)
    ]
    progress(0.5)
    pooled = pool_weights(weights[weighed].tolist())
    found = _individually(panel, settings, indices, experts)
    if panel.as_group:
        means = np.array([column_means(ratings[:, n]) for n in range(len(factors))])
        found = _as_group(panel, settings, np.array(pooled) @ means, indices, found)
    found.judges = (~np.isnan(indices)).sum(axis=0)
    found.extrapolated = outside(panel.anchors, tasks, found.scale)
    found.warnings.insert(0, EXPERIMENTAL)
    return replace(report(panel, found), weights=tuple(map(Weight, factors, pooled)))


def _individually(
    panel: Panel, settings: Settings, indices: Array, experts: list[ExpertResult]
) -> Findings:
    lines = [anchor_line(panel.anchors, panel.tasks, own) for own in indices]
    logs = np.array(
        [
            line.a * own + line.b if isinstance(line, Line) else own * np.nan
            for line, own in zip(lines, indices, strict=True)
        ]
    )
    invalid = (logs >= 0) | (logs < -300)
    odds = log_odds(10 ** np.where(invalid, np.nan, logs))
    found = pool(panel, odds, experts, _fixed(panel))
    found.scale = column_means(indices)
    paired = list(zip(experts, lines, strict=True))
    refusals = [line for line in lines if isinstance(line, Notice)]
    if len(refusals) == len(lines):
        found.refusal = refusals[0]
    elif refusals:
        ids = ", ".join(e.id for e, line in paired if isinstance(line, Notice))
        found.warnings.append(
            Notice("left_out", f"Left out, since their indices cannot be anchored: expert {ids}.")
        )
    if dropped := ", ".join(
        f"{panel.tasks[task]} (expert {experts[e].id})" for e, task in np.argwhere(invalid)
    ):
        found.warnings.append(
            Notice(
                "invalid",
                f"Not pooled, since the expert's line gives no probability below 1: {dropped}.",
            )
        )
    if backwards := ", ".join(e.id for e, line in paired if isinstance(line, Line) and line.a > 0):
        _warn_of_slope(found, settings, f"Expert {backwards}")
    return found


def _as_group(
    panel: Panel, settings: Settings, scale: Array, indices: Array, each: Findings
) -> Findings:
    """Agreement stays that of the individually anchored HEPs."""
    line = anchor_line(panel.anchors, panel.tasks, scale)
    if not isinstance(line, Line):
        return replace(each, scale=scale, logs=scale * np.nan, refusal=line, warnings=[])
    widths = np.where(
        np.isin(panel.tasks, _fixed(panel)), np.nan, 2 * abs(line.a) * standard_errors(indices)
    )
    found = replace(
        each,
        scale=scale,
        logs=line.a * scale + line.b,
        half_widths=widths,
        line=line,
        refusal=None,
        warnings=[],
    )
    if line.a > 0:
        _warn_of_slope(found, settings, "The group")
    return found


def _warn_of_slope(found: Findings, settings: Settings, who: str) -> None:
    if settings.accept_slope:
        found.warnings.append(wrong_slope(who))
    else:
        found.refusal, found.line, found.logs = wrong_slope(who), None, found.logs * np.nan


def _fixed(panel: Panel) -> list[str]:
    return [anchor.task for anchor in panel.anchors] * (len(panel.anchors) == 2)
