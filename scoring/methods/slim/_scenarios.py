"""What would follow from other ratings or weights. Nothing here alters the session."""

import math
from collections.abc import Sequence
from dataclasses import asdict, replace

from scoring.methods import InvalidInput

from ._calibration import calibrate, estimate
from ._data import (
    Calibration,
    Change,
    Estimate,
    Factor,
    Improvement,
    Indices,
    Mode,
    Outcome,
    Result,
    Session,
    Variant,
)
from ._indices import anchor_indices, indices
from ._ratings import check_rating, distances

MULTIPLIERS = (0.8, 1.2)


def what_if(session: Session, result: Result, changes: Sequence[Change]) -> tuple[Outcome, ...]:
    """Every task under changed ratings, with the scales, weights and line held fixed."""
    factors = {factor.id: at for at, factor in enumerate(session.factors)}
    gains: dict[str, dict[str, float]] = {task: {} for task in session.tasks}
    for change in changes:
        if change.task not in gains:
            raise InvalidInput(f"The session has no task {change.task}.")
        if change.factor not in factors:
            raise InvalidInput(f"The session has no PSF {change.factor}.")
        what = f"The rating of {change.task} on {change.factor}"
        if change.factor in gains[change.task]:
            raise InvalidInput(f"{what} is changed twice.")
        check_rating(change.rating, what)
        at, task = factors[change.factor], session.tasks.index(change.task)
        gains[change.task][change.factor] = result.indices.weights[at] * _utility_gain(
            session.factors[at], session.mode, task, change.rating
        )
    outcomes = []
    for before in result.tasks:
        after = estimate(result.calibration, before.sli + math.fsum(gains[before.id].values()))
        outcomes.append(Outcome(id=before.id, ratio=_ratio(before, after), **asdict(after)))
    return tuple(outcomes)


def improvements(
    session: Session, found: Indices, calibration: Calibration | None, task: int
) -> tuple[Improvement, ...]:
    """What one task gains from each factor reaching its ideal point, the most first."""
    before = estimate(calibration, found.sli[task])
    gainful = []
    for factor, weight in zip(session.factors, found.weights, strict=True):
        if gain := weight * _utility_gain(factor, session.mode, task, factor.ideal):
            after = estimate(calibration, before.sli + gain)
            gainful.append(
                Improvement(
                    factor=factor.id,
                    rating=factor.ratings[task],
                    ideal=factor.ideal,
                    gain=gain,
                    ratio=_ratio(before, after),
                    **asdict(after),
                )
            )
    # Ties go by name, so that neither rounding nor the factors' order decides them.
    return tuple(sorted(gainful, key=lambda each: (-round(each.gain, 12), each.factor)))


def sensitivity(
    session: Session, found: Indices, calibration: Calibration | None
) -> tuple[Variant, ...]:
    """Each weight that counts multiplied in turn, all renormalised, and the line refitted."""
    variants = []
    for varied in (each.id for each in session.factors if each.id not in found.excluded):
        for multiplier in MULTIPLIERS:
            factors = tuple(
                replace(factor, weight=weight * (multiplier if factor.id == varied else 1))
                for factor, weight in zip(session.factors, found.weights, strict=True)
            )
            sli = indices(replace(session, factors=factors)).sli
            refit = calibration and calibrate(
                session.anchors, anchor_indices(session, sli), calibration.link
            )
            heps = None
            if isinstance(refit, Calibration):
                heps = tuple(estimate(refit, each).hep for each in sli)
            variants.append(Variant(factor=varied, multiplier=multiplier, sli=sli, heps=heps))
    return tuple(variants)


def _utility_gain(factor: Factor, mode: Mode, task: int, rating: int) -> float:
    best, worst = distances(factor.ratings, factor.ideal, mode)
    closer = abs(factor.ratings[task] - factor.ideal) - abs(rating - factor.ideal)
    return closer / (worst - best) if worst > best else 0.0


def _ratio(before: Estimate, after: Estimate) -> float | None:
    return after.hep / before.hep if after.hep and before.hep else None
