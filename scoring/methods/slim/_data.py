"""A session and its results. Tuples follow the session's tasks and factors by position."""

from dataclasses import dataclass
from typing import Literal

from scoring.methods.anchoring import Anchor

Mode = Literal["range", "scale"]
Link = Literal["log_hep", "log_success"]


@dataclass(frozen=True)
class Factor:
    """A PSF. `ratings` follow the tasks; `weight` is raw, such as swing points."""

    id: str
    ratings: tuple[int, ...]
    ideal: int
    weight: float


@dataclass(frozen=True)
class Session:
    tasks: tuple[str, ...]
    factors: tuple[Factor, ...]
    anchors: tuple[Anchor, ...] = ()
    mode: Mode = "range"


@dataclass(frozen=True)
class Settings:
    link: Link = "log_hep"


@dataclass(frozen=True)
class Change:
    task: str
    factor: str
    rating: int


@dataclass(frozen=True, kw_only=True)
class Indices:
    """`utilities[task][factor]` is None for an excluded factor, whose weight is 0."""

    weights: tuple[float, ...]
    excluded: tuple[str, ...]
    utilities: tuple[tuple[float | None, ...], ...]
    contributions: tuple[tuple[float, ...], ...]
    sli: tuple[float, ...]


@dataclass(frozen=True, kw_only=True)
class Calibration:
    """log10 HEP, or log10(1 − HEP), is a·SLI + b.

    `anchor_sli` and `residuals` (given less fitted, in that logarithm) follow the anchors.
    """

    link: Link
    a: float
    b: float
    anchor_sli: tuple[float, ...]
    residuals: tuple[float, ...]
    narrow_span: bool


@dataclass(frozen=True)
class Refusal:
    """Why there are indices but no HEPs."""

    reason: Literal["too_few_anchors", "equal_indices", "wrong_direction"]
    message: str


@dataclass(frozen=True)
class Notice:
    code: Literal[
        "subset_size",
        "many_factors",
        "excluded",
        "one_factor",
        "narrow_span",
        "extrapolated",
        "capped",
        "no_value",
    ]
    message: str


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """`hep` is None without a calibration, or with `no_value` where the line gives 0 or less."""

    sli: float
    hep: float | None = None
    extrapolated: bool = False
    capped: bool = False
    no_value: bool = False


@dataclass(frozen=True, kw_only=True)
class Outcome(Estimate):
    """A task in a scenario. `ratio` is its HEP there over its HEP in the session."""

    id: str
    ratio: float | None


@dataclass(frozen=True, kw_only=True)
class Improvement(Estimate):
    """A task with one factor moved from `rating` to `ideal`, which adds `gain` to its SLI."""

    factor: str
    rating: int
    ideal: int
    gain: float
    ratio: float | None


@dataclass(frozen=True, kw_only=True)
class TaskResult(Estimate):
    """The error factor and bounds carry the anchors' uncertainty only."""

    id: str
    error_factor: float | None
    lower: float | None
    upper: float | None
    improvements: tuple[Improvement, ...]


@dataclass(frozen=True, kw_only=True)
class Variant:
    """The tasks with one weight multiplied and the line refitted; no `heps` without a line."""

    factor: str
    multiplier: float
    sli: tuple[float, ...]
    heps: tuple[float | None, ...] | None


@dataclass(frozen=True, kw_only=True)
class Result:
    """Either `calibration` or `refusal` is None."""

    indices: Indices
    calibration: Calibration | None
    refusal: Refusal | None
    tasks: tuple[TaskResult, ...]
    subset_range: tuple[float, float] | None
    sensitivity: tuple[Variant, ...]
    warnings: tuple[Notice, ...]
