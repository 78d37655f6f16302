"""Evidence, settings and results."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal

from scoring.methods.distributions import Summary, Tabulated

Family = Literal["lognormal", "logit_normal", "beta_mean", "beta_mode"]
Check = Literal["priors", "grouping", "experts", "bias", "requirement"]

# Table 4.5: the estimate that a verbal rating of difficulty stands for.
DIFFICULTIES = {
    "Extremely difficult": 1.0,
    "Very difficult": 0.32,
    "Difficult": 0.1,
    "Fairly difficult": 0.032,
    "Somewhat difficult": 0.01,
    "Easy to somewhat difficult": 3.2e-3,
    "Easy": 1e-3,
    "Very easy": 3.2e-4,
    "Extremely easy": 1e-4,
}


@dataclass(frozen=True)
class Record:
    """What one crew, or several, did on a task. `tags` pairs dimensions with behaviours."""

    task: str
    context: str = ""
    crew: str = ""
    _: KW_ONLY
    failures: int
    trials: int
    tags: tuple[tuple[str, str], ...] = ()
    # It is the plant's own, for Stage II.
    at_plant: bool = False


@dataclass(frozen=True)
class Judgment:
    """One estimate, already pooled over the experts. The error factor is the analyst's trust."""

    task: str
    context: str = ""
    _: KW_ONLY
    estimate: float
    error_factor: float
    source: str = ""
    at_plant: bool = False


@dataclass(frozen=True)
class Evidence:
    records: tuple[Record, ...]
    judgments: tuple[Judgment, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Settings:
    """What is None takes the model's usual value. `bounds` are generic 5th and 95th percentiles."""

    model: Literal["lumped", "variability", "patterns", "stage1", "stage2"] = "stage1"
    bounds: tuple[float, float] = (1.2e-4, 0.3)
    lumped_prior: Literal["jeffreys", "uniform", "constrained"] = "jeffreys"
    family: Family | None = None
    location_prior: Literal["diffuse", "bounds", "jeffreys", "constrained"] | None = None
    informative_spread: bool = False
    # The upper limit of sigma, or of a beta's concentration.
    spread_limit: float | None = None
    lowest: float = 1e-5
    normalise_likelihood: bool = True
    hand_off: Literal["mixture", "lognormal_p05_p95"] = "mixture"
    dimensions: tuple[str, ...] | None = None
    checks: tuple[Check, ...] = ()
    # The truth that the data requirement assumes, and the trials in each of its rows.
    true_median: float = 0.05
    true_error_factor: float = 2
    trials_per_row: int = 5
    seed: int = 0


@dataclass(frozen=True)
class Row:
    """One unit with a HEP of its own, standing for `repeat` identical ones."""

    failures: int = 0
    trials: int = 0
    estimate: float | None = None
    error_factor: float | None = None
    repeat: int = 1


@dataclass(frozen=True)
class Prior:
    """On [low, high]. `shape` holds a normal's mean and sd, or a beta's a and b on exp(value)."""

    kind: Literal["uniform", "normal", "beta_on_exp"]
    low: float
    high: float
    shape: tuple[float, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Model:
    family: Family
    support: tuple[float, float]
    location: Prior
    scale: Prior
    normalise_likelihood: bool = True


@dataclass(frozen=True)
class Notice:
    code: str
    message: str


@dataclass(frozen=True, kw_only=True)
class Posterior:
    """`row` is the evidence of the unit that it is about, if it is about one."""

    label: str
    summary: Summary
    curve: Tabulated | None = None
    row: Row | None = None
    task: str = ""


@dataclass(frozen=True, kw_only=True)
class Compared:
    """A variant of the main fit, beside its own prior predictive. With no `summary`, see `note`."""

    label: str
    summary: Summary | None
    prior: Summary | None = None
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class Bias:
    """The chance of at least the failures observed, were the estimates right."""

    failures: int
    trials: int
    p_population: float | None = None
    p_task: float | None = None
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class Size:
    """Each statistic's average over data sets, then its 5th, 25th, 75th and 95th percentiles."""

    rows: int
    mean: tuple[float, ...]
    median: tuple[float, ...]
    error_factor: tuple[float, ...]


@dataclass(frozen=True, kw_only=True)
class Requirement:
    """`needed` is the number of rows at which the error factor falls to 5, if it does."""

    with_estimates: bool
    sizes: tuple[Size, ...]
    needed: int | None


@dataclass(frozen=True, kw_only=True)
class Result:
    """`comparison` runs from the prior to the main result. `change` is the largest relative
    change of a reported figure at double resolution."""

    hep: Posterior
    comparison: tuple[Posterior, ...]
    rows: tuple[Posterior, ...] = ()
    model: Model | None = None
    change: float | None = None
    priors: tuple[Compared, ...] = ()
    grouping: tuple[Compared, ...] = ()
    experts: tuple[Compared, ...] = ()
    bias: Bias | None = None
    requirements: tuple[Requirement, ...] = ()
    warnings: tuple[Notice, ...] = ()
    libraries: str = ""
