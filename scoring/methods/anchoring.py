"""Tie a scale to human error probabilities (HEPs) through tasks whose HEP is known.

>>> fit((Anchor("poor", 0.1), Anchor("good", 0.001)), (0.0, 1.0))
Line(a=-2.0, b=-1.0, residuals=(0.0, 0.0))
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from statistics import fmean

from scoring.methods import InvalidInput

__all__ = ["SAME_VALUE", "Anchor", "Line", "check_anchors", "fit", "influence", "least_squares"]

SAME_VALUE = 1e-9


@dataclass(frozen=True)
class Anchor:
    task: str
    hep: float
    error_factor: float | None = None
    source: str = ""


@dataclass(frozen=True, kw_only=True)
class Line:
    """y = a·value + b. A residual is an anchor's given y less its fitted y."""

    a: float
    b: float
    residuals: tuple[float, ...]


def check_anchors(anchors: Sequence[Anchor], tasks: Collection[str] | None = None) -> None:
    """Refuse impossible anchors, and those that are not among `tasks` if these are given."""
    seen = set()
    for anchor in anchors:
        name = f"Reference task {anchor.task}"
        if tasks is not None and anchor.task not in tasks:
            raise InvalidInput(f"{name} is not among the tasks that were judged.")
        if anchor.task in seen:
            raise InvalidInput(f"{name} is given twice. Give it one HEP.")
        if not 0 < anchor.hep < 1:
            raise InvalidInput(f"{name}: the HEP must be above 0 and below 1.")
        if anchor.error_factor is not None and not 1 <= anchor.error_factor < math.inf:
            raise InvalidInput(f"{name}: the error factor must be 1 or more.")
        seen.add(anchor.task)


def fit(anchors: Sequence[Anchor], values: Sequence[float]) -> Line:
    """The least-squares line of log10 HEP on the anchors' scale values."""
    check_anchors(anchors)
    return least_squares(values, [math.log10(anchor.hep) for anchor in anchors])


def least_squares(values: Sequence[float], heights: Sequence[float]) -> Line:
    """a = Σ(x − x̄)(y − ȳ)/Σ(x − x̄)² and b = ȳ − a·x̄: through both points if there are two."""
    offsets, squares = _centred(values)
    level = fmean(heights)
    a = math.fsum(x * (y - level) for x, y in zip(offsets, heights, strict=True)) / squares
    # Callers judge the slope by its sign, which rounding must not decide.
    if abs(a) * (max(values) - min(values)) <= 1e-12 * max(map(abs, heights)):
        a = 0.0
    residuals = tuple(y - level - a * x for x, y in zip(offsets, heights, strict=True))
    return Line(a=a, b=level - a * fmean(values), residuals=residuals)


def influence(values: Sequence[float], at: float) -> tuple[float, ...]:
    """How far the line moves at `at` for each unit that an anchor moves.

    h_k = 1/n + (at − x̄)(x_k − x̄)/Σ(x − x̄)²
    """
    offsets, squares = _centred(values)
    away = at - fmean(values)
    return tuple(1 / len(values) + away * offset / squares for offset in offsets)


def _centred(values: Sequence[float]) -> tuple[list[float], float]:
    if len(values) < 2 or max(values) - min(values) <= SAME_VALUE:
        raise InvalidInput("A line needs two reference tasks at different places on the scale.")
    centre = fmean(values)
    offsets = [value - centre for value in values]
    return offsets, math.fsum(offset**2 for offset in offsets)
