"""A panel's answers and their results. Tasks, factors and experts go by their ids."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal

from scoring.methods.anchoring import Anchor, Line


@dataclass(frozen=True)
class Choice:
    more: str
    less: str


@dataclass(frozen=True)
class Grade:
    """A category or rank: the higher, the likelier, or the more uncertain."""

    task: str
    value: float


@dataclass(frozen=True)
class Estimate:
    task: str
    hep: float


@dataclass(frozen=True)
class Limits:
    """Judged 95% limits."""

    task: str
    lower: float
    upper: float


@dataclass(frozen=True)
class Ratio:
    """In an expert's list, one that closes a loop is a check pair."""

    more: str
    less: str
    times: float


@dataclass(frozen=True)
class Weight:
    factor: str
    value: float


@dataclass(frozen=True)
class Rating:
    """From 0, worst for performance, to 100."""

    task: str
    factor: str
    value: float


@dataclass(frozen=True)
class Expert:
    """The last three give judged bounds, and can accompany any procedure."""

    id: str
    _: KW_ONLY
    choices: tuple[Choice, ...] = ()
    grades: tuple[Grade, ...] = ()
    estimates: tuple[Estimate, ...] = ()
    ratios: tuple[Ratio, ...] = ()
    weights: tuple[Weight, ...] = ()
    ratings: tuple[Rating, ...] = ()
    limits: tuple[Limits, ...] = ()
    doubt_grades: tuple[Grade, ...] = ()
    doubt_ratios: tuple[Ratio, ...] = ()


@dataclass(frozen=True)
class Design:
    """Which pairs are compared. Under rotation, each by `judgments` experts."""

    kind: Literal["full", "standards", "rotation", "subsets"] = "full"
    standards: tuple[str, ...] = ()
    judgments: int | None = None
    blocks: tuple[tuple[str, ...], ...] = ()


@dataclass(frozen=True)
class Panel:
    """With `as_group`, utility pools weights and ratings before it anchors."""

    tasks: tuple[str, ...]
    experts: tuple[Expert, ...]
    anchors: tuple[Anchor, ...] = ()
    design: Design = Design()
    as_group: bool = False


@dataclass(frozen=True, kw_only=True)
class Settings:
    excluded: tuple[str, ...] = ()
    unused_anchors: tuple[str, ...] = ()
    # Give HEPs even though the anchors run against the panel's scale.
    accept_slope: bool = False
    seed: int = 0


@dataclass(frozen=True)
class Notice:
    code: str
    message: str


@dataclass(frozen=True, kw_only=True)
class TaskResult:
    """`lower` and `upper` are statistical bounds. An `invalid` task has no HEP: it came out at 1
    or more, or too small for a float. `experts` counts those whose answers were used."""

    id: str
    experts: int
    scale: float | None = None
    hep: float | None = None
    lower: float | None = None
    upper: float | None = None
    judged_lower: float | None = None
    judged_upper: float | None = None
    extrapolated: bool = False
    invalid: bool = False
    capped: bool = False


@dataclass(frozen=True, kw_only=True)
class AnchorFit:
    """The residual is log10 of the given HEP over the fitted one."""

    anchor: Anchor
    scale: float | None
    fitted: float | None
    residual: float | None


@dataclass(frozen=True, kw_only=True)
class Agreement:
    """Kendall's W or the intraclass correlation, over the experts who answered everything.

    With no `value`, `reason` says why. `p_offsets` tests whether some are higher throughout.
    """

    statistic: Literal["W", "r"]
    experts: int
    value: float | None = None
    p: float | None = None
    test: Literal["", "enumerated", "sampled", "chi-square", "F"] = ""
    p_offsets: float | None = None
    reason: str = ""


@dataclass(frozen=True, kw_only=True)
class Discrepancy:
    """A check pair: how many times `more` exceeds `less`, as stated and along the chain."""

    more: str
    less: str
    stated: float
    implied: float


@dataclass(frozen=True, kw_only=True)
class ExpertResult:
    """By task, `values` holds wins, grades or indices, and `heps` the expert's own HEPs.

    `p_random` is the chance of as few circular triads from coin tosses. The answers of one who
    `is_left_out` could not be pooled, and a warning says why.
    """

    id: str
    answers: int
    is_complete: bool
    is_left_out: bool = False
    values: tuple[float | None, ...] = ()
    heps: tuple[float | None, ...] = ()
    circular_triads: int | None = None
    consistency: float | None = None
    p_random: float | None = None
    discrepancies: tuple[Discrepancy, ...] = ()


@dataclass(frozen=True, kw_only=True)
class JudgedBounds:
    """Where judged bounds came from: `experts` judged the `source`, and `limit_experts` stated
    limits for one or more of `limit_tasks`."""

    source: Literal["limits", "ranking", "ratios"]
    experts: int
    limit_experts: int
    limit_tasks: tuple[str, ...]

    @property
    def name(self) -> str:
        if self.source == "limits":
            return f"95% limits judged by {_experts(self.experts)}"
        return f"bounds derived from {self.source} of uncertainty by {_experts(self.experts)}"

    @property
    def explanation(self) -> str:
        if self.source == "limits":
            return f"Judged bounds are the {self.name}, pooled by their odds."
        how = "ranked the tasks by" if self.source == "ranking" else "gave ratios of the tasks'"
        return (
            f"Judged bounds are derived, not stated: {_experts(self.experts)} {how} uncertainty, "
            f"and the 95% limits that {_experts(self.limit_experts)} gave for "
            f"{', '.join(self.limit_tasks)} turn that into widths, centred on each HEP."
        )


def _experts(number: int) -> str:
    return f"{number} expert{'s' * (number != 1)}"


@dataclass(frozen=True, kw_only=True)
class Result:
    """With a `refusal` there is a scale but no HEP. `counts[j][k]` chose task k over task j."""

    tasks: tuple[TaskResult, ...]
    experts: tuple[ExpertResult, ...]
    agreement: Agreement
    anchors: tuple[AnchorFit, ...] = ()
    line: Line | None = None
    refusal: Notice | None = None
    judged_bounds: JudgedBounds | None = None
    weights: tuple[Weight, ...] = ()
    counts: tuple[tuple[float, ...], ...] = ()
    warnings: tuple[Notice, ...] = ()
