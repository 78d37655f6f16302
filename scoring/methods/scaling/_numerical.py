"""Direct and indirect estimation: each expert's own HEPs, pooled by their odds."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from scoring.methods import InvalidInput
from scoring.methods.anchoring import SAME_VALUE
from scoring.methods.wording import titled

from ._agreement import intraclass
from ._chains import chain, discrepancies
from ._checks import prepared
from ._data import Agreement, Expert, ExpertResult, Notice, Panel, Result, Settings
from ._ordinal import Progress
from ._pooling import (
    column_means,
    log_hep,
    log_odds,
    outside,
    pinned,
    standard_errors,
    too_few_anchors,
    wrong_slope,
)
from ._report import Findings, probability, report
from ._scales import Array, by_task


def direct(
    panel: Panel, settings: Settings | None = None, progress: Progress = lambda share: None
) -> Result:
    """Known HEPs play no part. They are only set beside the panel's."""
    panel = prepared(panel, settings or Settings(), "estimates")
    judges = [expert for expert in panel.experts if expert.estimates]
    heps = by_task(panel.tasks, [{each.task: each.hep for each in e.estimates} for e in judges])
    experts = [
        ExpertResult(
            id=e.id, answers=len(e.estimates), is_complete=len(e.estimates) == len(panel.tasks)
        )
        for e in judges
    ]
    progress(0.5)
    return report(panel, replace(pool(panel, log_odds(heps), experts), uses_anchors=False))


def indirect(
    panel: Panel, settings: Settings | None = None, progress: Progress = lambda share: None
) -> Result:
    """Ratios multiply odds. Each chain is shifted by its mean distance from the anchors."""
    settings = settings or Settings()
    panel = prepared(panel, settings, "ratios")
    judges = [expert for expert in panel.experts if expert.ratios]
    places = by_task(panel.tasks, [_chain_of(expert) for expert in judges])
    known = log_odds(by_task(panel.tasks, [{anchor.task: anchor.hep for anchor in panel.anchors}]))
    shifts = column_means((known - places).T)
    is_anchored = not np.isnan(shifts).all()
    experts = [
        ExpertResult(
            id=e.id,
            answers=len(e.ratios),
            is_complete=not np.isnan(own).any(),
            is_left_out=is_anchored and bool(np.isnan(shift)),
            discrepancies=discrepancies(e.ratios),
        )
        for e, own, shift in zip(judges, places, shifts, strict=True)
    ]
    progress(0.5)
    odds = places + shifts[:, None]
    found = pool(panel, odds, experts, pinned(panel.anchors, panel.tasks, odds, 1))
    whole = places[[each.is_complete for each in experts]]
    found.scale = column_means(whole - whole.mean(axis=1, keepdims=True))
    found.extrapolated = outside(panel.anchors, panel.tasks, found.logs)
    if not is_anchored:
        found.judges = (~np.isnan(places)).sum(axis=0)
        found.refusal = too_few_anchors(1, panel.anchors, ())
    if adrift := ", ".join(each.id for each in experts if each.is_left_out):
        found.warnings.append(
            Notice(
                "left_out",
                f"Left out, since their chain reaches no anchor: {titled('expert', adrift)}.",
            )
        )
    _check_direction(found, settings, places, known)
    return report(panel, found)


def _check_direction(found: Findings, settings: Settings, places: Array, known: Array) -> None:
    """A chain has no slope to turn, but its anchors can still lie in the wrong order."""
    wanted = np.where(np.isnan(places), np.nan, known)
    leanings = np.nansum((wanted - column_means(wanted.T)[:, None]) * places, axis=1)
    effect = "so no shift of the chain can meet them all"
    if leanings.sum() < -SAME_VALUE:
        found.object_to_slope(wrong_slope("The panel", effect), settings)
    elif ids := ", ".join(e.id for e in compress(found.experts, leanings < -SAME_VALUE)):
        found.warnings.append(wrong_slope(titled("Expert", ids), effect))


def pool(
    panel: Panel, odds: Array, experts: Sequence[ExpertResult], fixed: Collection[str] = ()
) -> Findings:
    """From each expert's log10 odds. `fixed` tasks are alike for everybody by construction."""
    logs, is_fixed = log_hep(odds), np.isin(panel.tasks, list(fixed))
    judged = ~np.isnan(logs).all(axis=0)
    unanchored = Agreement(
        statistic="r", experts=0, reason="It compares the experts' HEPs, and there are none."
    )
    return Findings(
        scale=np.full(len(panel.tasks), np.nan),
        logs=log_hep(column_means(odds)),
        half_widths=np.where(is_fixed, np.nan, 2 * standard_errors(logs)),
        judges=(~np.isnan(logs)).sum(axis=0),
        experts=[
            replace(e, heps=tuple(map(probability, own)))
            for e, own in zip(experts, logs, strict=True)
        ],
        agreement=intraclass(logs[~np.isnan(logs).all(axis=1)][:, judged & ~is_fixed])
        if judged.any()
        else unanchored,
    )


def _chain_of(expert: Expert) -> dict[str, float]:
    try:
        return chain(expert.ratios)
    except InvalidInput as problem:
        raise InvalidInput(
            f"{titled('Expert', expert.id)}: {problem} Complete it, or exclude the expert."
        ) from None
