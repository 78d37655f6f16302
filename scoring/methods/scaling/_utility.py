"""Multiattribute utility: an index from weighted ratings, anchored by expert or for the group."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from scoring.methods import InvalidInput
from scoring.methods.anchoring import Line
from scoring.methods.slim import normalise, pool_weights
from scoring.methods.wording import titled

from ._checks import prepared
from ._data import Expert, ExpertResult, Notice, Panel, Result, Settings, Weight
from ._numerical import pool
from ._ordinal import Progress
from ._pooling import (
    anchor_line,
    column_means,
    log_odds,
    outside,
    pinned,
    standard_errors,
    wrong_slope,
)
from ._report import Findings, is_invalid, optional, report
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
    tasks, judges = panel.tasks, [e for e in panel.experts if e.ratings or e.weights]
    factors = _factors(judges)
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
    if np.isnan(indices).all():
        raise InvalidInput(
            f"No expert has weighed every factor and rated a task on them all: "
            f"{', '.join(factors)}. Check how the factors are spelled."
        )
    experts = [
        ExpertResult(
            id=e.id,
            answers=len(e.weights) + len(e.ratings),
            is_complete=not np.isnan(own).any(),
            is_left_out=bool(np.isnan(own).all()),
            values=optional(own),
        )
        for e, own in zip(judges, indices, strict=True)
    ]
    progress(0.5)
    found = _individually(panel, settings, indices, experts)
    counted = experts if panel.as_group else found.experts
    pooled = pool_weights(weights[[not each.is_left_out for each in counted]].tolist())
    if panel.as_group:
        # Only ratings behind an index count, so a HEP and its bounds rest on the same experts.
        used = np.where(np.isnan(indices)[:, None, :], np.nan, ratings)
        means = np.array([column_means(used[:, n]) for n in range(len(factors))])
        found.experts = [
            replace(own, heps=each.heps) for own, each in zip(experts, found.experts, strict=True)
        ]
        found = _as_group(panel, settings, np.array(pooled) @ means, indices, found)
    found.warnings[:0] = [EXPERIMENTAL, *_gaps(judges, tasks, factors, weights, indices)]
    return replace(report(panel, found), weights=tuple(map(Weight, factors, pooled)))


def _factors(experts: Sequence[Expert]) -> list[str]:
    """One that few weigh is refused: taking it in would leave most of the panel out."""
    named = [w.factor for e in experts for w in e.weights]
    factors = list(dict.fromkeys([*named, *(r.factor for e in experts for r in e.ratings)]))
    weighing = [e for e in experts if e.weights]
    for factor in sorted(factors, key=named.count):
        if weighing and named.count(factor) <= len(weighing) / 2:
            ids = ", ".join(e.id for e in weighing if factor in {w.factor for w in e.weights})
            raise InvalidInput(
                f"{'Only ' + titled('expert', ids) if ids else 'Nobody'} gave a "
                "weight for the factor "
                f"“{factor}”. Check its spelling: all must weigh the same factors."
            )
    return factors


def _gaps(
    experts: Sequence[Expert],
    tasks: Sequence[str],
    factors: list[str],
    weights: Array,
    indices: Array,
) -> Iterator[Notice]:
    unweighed, unrated = [], []
    for expert, own, index in zip(experts, weights, indices, strict=True):
        if lacking := ", ".join(compress(factors, np.isnan(own))):
            unweighed.append(f"{titled('expert', expert.id)} ({lacking})")
        elif lacking := ", ".join(compress(tasks, np.isnan(index))):
            unrated.append(f"{lacking} ({titled('expert', expert.id)})")
    if unweighed:
        yield Notice(
            "left_out", f"Left out, ratings and all, for lack of weights: {'; '.join(unweighed)}."
        )
    if unrated:
        yield Notice("unrated", f"Not pooled, since a rating is missing: {'; '.join(unrated)}.")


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
    invalid = is_invalid(logs)
    odds = log_odds(10 ** np.where(invalid, np.nan, logs))
    found = pool(panel, odds, experts, pinned(panel.anchors, panel.tasks, logs, 2))
    paired = list(zip(experts, lines, strict=True))
    refusals = {e.id: line for e, line in paired if isinstance(line, Notice) and not e.is_left_out}
    anchored = indices[[isinstance(line, Line) for line in lines]]
    if not len(anchored):
        found.scale, found.judges = column_means(indices), (~np.isnan(indices)).sum(axis=0)
        found.refusal = next(iter(refusals.values()))
        return found
    found.scale = column_means(anchored)
    # Each expert has a line of their own, so the mean index does not show who ran beyond it.
    beyond = [outside(panel.anchors, panel.tasks, own) for own in anchored]
    found.extrapolated = list(map(any, zip(*beyond, strict=True)))
    # Where nothing is left to pool, the task itself is invalid.
    found.logs = np.where(np.isnan(found.logs), np.fmax.reduce(logs), found.logs)
    if refusals:
        found.experts = [
            replace(e, is_left_out=True) if e.id in refusals else e for e in found.experts
        ]
        who = titled("expert", ", ".join(refusals))
        message = f"Left out, since their indices cannot be anchored: {who}."
        found.warnings.append(Notice("left_out", message))
    if dropped := ", ".join(
        f"{panel.tasks[task]} ({titled('expert', experts[e].id)})"
        for e, task in np.argwhere(invalid)
        if found.judges[task]
    ):
        message = (
            "Not pooled, since the expert's line gives no probability between 0 and 1: "
            f"{dropped}. Dropping a value of 1 or more makes the pooled HEP too low."
        )
        found.warnings.append(Notice("invalid", message))
    if backwards := ", ".join(e.id for e, line in paired if isinstance(line, Line) and line.a > 0):
        found.object_to_slope(wrong_slope(titled("Expert", backwards)), settings)
    return found


def _as_group(
    panel: Panel, settings: Settings, scale: Array, indices: Array, each: Findings
) -> Findings:
    """Agreement stays that of the individually anchored HEPs."""
    found = Findings(
        scale=scale,
        logs=scale * np.nan,
        half_widths=scale * np.nan,
        judges=(~np.isnan(indices)).sum(axis=0),
        experts=each.experts,
        agreement=each.agreement,
        extrapolated=outside(panel.anchors, panel.tasks, scale),
    )
    line = anchor_line(panel.anchors, panel.tasks, scale)
    if not isinstance(line, Line):
        return replace(found, refusal=line)
    is_fixed = np.isin(panel.tasks, pinned(panel.anchors, panel.tasks, scale[None], 2))
    found.line, found.logs = line, line.a * scale + line.b
    found.half_widths = np.where(is_fixed, np.nan, 2 * abs(line.a) * standard_errors(indices))
    if line.a > 0:
        found.object_to_slope(wrong_slope("The group"), settings)
    return found
