"""Direct and indirect estimation: each expert's own HEPs, pooled by their odds."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from scoring.methods import InvalidInput

from ._agreement import intraclass
from ._chains import chain, discrepancies
from ._checks import prepared
from ._data import Expert, ExpertResult, Notice, Panel, Result, Settings
from ._ordinal import Progress
from ._pooling import column_means, log_hep, log_odds, outside, standard_errors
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
    return report(panel, pool(panel, log_odds(heps), experts))


def indirect(
    panel: Panel, settings: Settings | None = None, progress: Progress = lambda share: None
) -> Result:
    """Ratios multiply odds. Each chain is shifted by its mean distance from the anchors."""
    panel = prepared(panel, settings or Settings(), "ratios")
    judges = [expert for expert in panel.experts if expert.ratios]
    places = by_task(panel.tasks, [_chain_of(expert) for expert in judges])
    known = log_odds(by_task(panel.tasks, [{anchor.task: anchor.hep for anchor in panel.anchors}]))
    shifts = column_means((known - places).T)
    experts = [
        ExpertResult(
            id=e.id,
            answers=len(e.ratios),
            is_complete=not np.isnan(own).any(),
            discrepancies=discrepancies(e.ratios),
        )
        for e, own in zip(judges, places, strict=True)
    ]
    progress(0.5)
    fixed = [anchor.task for anchor in panel.anchors] * (len(panel.anchors) == 1)
    found = pool(panel, places + shifts[:, None], experts, fixed)
    whole = places[[each.is_complete for each in experts]]
    found.scale = column_means(whole - whole.mean(axis=1, keepdims=True))
    found.judges = (~np.isnan(places)).sum(axis=0)
    found.extrapolated = outside(panel.anchors, panel.tasks, found.logs)
    if np.isnan(shifts).all():
        message = (
            "HEPs need one judged task whose HEP is known, so there is a scale only. If none is "
            "known, estimate one directly and enter it as an anchor."
        )
        found.refusal = Notice("too_few_anchors", message)
    elif adrift := [e.id for e, shift in zip(judges, shifts, strict=True) if np.isnan(shift)]:
        found.warnings.append(
            Notice(
                "left_out",
                f"Left out, since their chain reaches no anchor: expert {', '.join(adrift)}.",
            )
        )
    return report(panel, found)


def pool(
    panel: Panel, odds: Array, experts: Sequence[ExpertResult], fixed: Collection[str] = ()
) -> Findings:
    """From each expert's log10 odds. `fixed` tasks are alike for everybody by construction."""
    logs, is_fixed = log_hep(odds), np.isin(panel.tasks, list(fixed))
    judged = ~np.isnan(logs).all(axis=0)
    return Findings(
        scale=np.full(len(panel.tasks), np.nan),
        logs=log_hep(column_means(odds)),
        half_widths=np.where(is_fixed, np.nan, 2 * standard_errors(logs)),
        judges=(~np.isnan(logs)).sum(axis=0),
        experts=[
            replace(e, heps=tuple(map(probability, own)))
            for e, own in zip(experts, logs, strict=True)
        ],
        agreement=intraclass(logs[:, judged & ~is_fixed]),
    )


def _chain_of(expert: Expert) -> dict[str, float]:
    try:
        return chain(expert.ratios)
    except InvalidInput as problem:
        raise InvalidInput(
            f"Expert {expert.id}: {problem} Complete it, or exclude the expert."
        ) from None
