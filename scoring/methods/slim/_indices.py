"""Success likelihood indices (SLIs): each task's weighted sum of utilities."""

import math
from collections import Counter
from collections.abc import Sequence

from scoring.methods import InvalidInput

from ._data import Indices, Session
from ._ratings import check_rating, utilities
from ._weights import check_weight, normalise


def indices(session: Session) -> Indices:
    """SLI = Σ w·u, with the weights normalised over the factors that are not excluded."""
    _check(session)
    factors = session.factors
    columns = [utilities(factor.ratings, factor.ideal, session.mode) for factor in factors]
    if not any(columns):
        raise InvalidInput(
            "No PSF tells the tasks apart: on each, all are equally far from the ideal point."
        )
    excluded = tuple(factor.id for factor, u in zip(factors, columns, strict=True) if u is None)
    points = [0.0 if factor.id in excluded else factor.weight for factor in factors]
    if excluded and not any(points):
        raise InvalidInput("Every PSF that tells the tasks apart has a weight of 0.")
    weights = normalise(points)
    rows = tuple(
        tuple(None if column is None else column[task] for column in columns)
        for task in range(len(session.tasks))
    )
    contributions = tuple(
        tuple(weight * (u or 0.0) for weight, u in zip(weights, row, strict=True)) for row in rows
    )
    return Indices(
        weights=weights,
        excluded=excluded,
        utilities=rows,
        contributions=contributions,
        sli=tuple(min(1.0, math.fsum(row)) for row in contributions),
    )


def anchor_indices(session: Session, sli: Sequence[float]) -> list[float]:
    return [sli[session.tasks.index(anchor.task)] for anchor in session.anchors]


def _check(session: Session) -> None:
    for kind, names in (("task", session.tasks), ("PSF", [each.id for each in session.factors])):
        if len(names) < 2:
            raise InvalidInput(f"A session needs at least two {kind}s.")
        name, times = Counter(names).most_common(1)[0]
        if times > 1:
            raise InvalidInput(f"The {kind} {name} is listed twice.")
    for factor in session.factors:
        if len(factor.ratings) > len(session.tasks):
            raise InvalidInput(f"There are more ratings on {factor.id} than tasks.")
        for at, task in enumerate(session.tasks):
            rating = factor.ratings[at] if at < len(factor.ratings) else None
            check_rating(rating, f"The rating of {task} on {factor.id}")
        check_rating(factor.ideal, f"The ideal point of {factor.id}")
        check_weight(factor.weight, factor.id)
