"""What an analysis says of a task's HEP, in the terms that every method shares."""

from dataclasses import dataclass
from enum import Enum

from scoring.methods.distributions import Summary, Tabulated


class Kind(Enum):
    PERCENTILES = "percentiles"
    CONFIDENCE = "confidence limits"
    RANGE = "range only"


@dataclass(frozen=True)
class Bounds:
    """`words` says exactly what they are. A lower bound of 0 leaves that side open."""

    low: float
    high: float
    kind: Kind
    words: str


@dataclass(frozen=True, kw_only=True)
class Finding:
    """`centre` says what `value` is. Only a method that gives a `curve` gives a mean.

    `variant` tells apart several findings of one analysis on one task.
    """

    subject: str
    value: float | None
    centre: str
    bounds: tuple[Bounds, ...] = ()
    curve: Tabulated | None = None
    mean: float | None = None
    variant: str = ""
    caution: str = ""
    link: str = ""


def bounded(low: float | None, high: float | None, kind: Kind, words: str) -> tuple[Bounds, ...]:
    """None where there are none."""
    return (Bounds(low, high, kind, words),) if low is not None and high else ()


def from_distribution(
    subject: str, summary: Summary, curve: Tabulated | None, *, variant: str = "", link: str = ""
) -> Finding:
    return Finding(
        subject=subject,
        value=summary.p50,
        centre="median",
        bounds=bounded(summary.p05, summary.p95, Kind.PERCENTILES, "5th and 95th percentiles"),
        curve=curve,
        mean=summary.mean,
        variant=variant,
        link=link,
    )
