"""Score a whole session."""

import math
from collections.abc import Callable
from dataclasses import asdict

from scoring.methods.anchoring import check_anchors

from ._calibration import calibrate, error_factor, estimate
from ._data import Calibration, Indices, Refusal, Result, Session, Settings, TaskResult
from ._indices import anchor_indices, indices
from ._scenarios import improvements, sensitivity
from ._warnings import warnings


def score(
    session: Session,
    settings: Settings | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> Result:
    """Indices always; HEPs too if the anchors give a line, and otherwise the reason why not."""
    progress(0.0)
    found = indices(session)
    check_anchors(session.anchors, session.tasks)
    link = (settings or Settings()).link
    fitted = calibrate(session.anchors, anchor_indices(session, found.sli), link)
    calibration = fitted if isinstance(fitted, Calibration) else None
    tasks = tuple(_task(session, found, calibration, at) for at in range(len(session.tasks)))
    heps = [task.hep for task in tasks if task.hep is not None]
    progress(0.5)
    return Result(
        indices=found,
        calibration=calibration,
        refusal=fitted if isinstance(fitted, Refusal) else None,
        tasks=tasks,
        subset_range=(min(heps), max(heps)) if heps else None,
        sensitivity=sensitivity(session, found, calibration),
        warnings=tuple(warnings(found, calibration, tasks)),
    )


def _task(session: Session, found: Indices, calibration: Calibration | None, at: int) -> TaskResult:
    point = estimate(calibration, found.sli[at])
    factor = lower = upper = None
    if calibration and point.hep:
        factor = error_factor(calibration, session.anchors, point.sli)
        if factor:
            lower, upper = point.hep / factor, min(1.0, point.hep * factor)
        if factor and point.capped:
            # From the line itself: the cap over the factor could fall below an anchor's own bound.
            lower = 10 ** min(0.0, calibration.a * point.sli + calibration.b - math.log10(factor))
    return TaskResult(
        id=session.tasks[at],
        error_factor=factor,
        lower=lower,
        upper=upper,
        improvements=improvements(session, found, calibration, at),
        **asdict(point),
    )
