"""What is known of a repeated action, and what follows from it."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal

from scoring.methods.distributions import Summary, Tabulated

Estimator = Literal["moments", "likelihood", "chi_square"]
Interval = tuple[float, float]


@dataclass(frozen=True)
class Quantity:
    """A number, or the distribution that experts gave it.

    It is named `total`, `x1` to `xn` (occasions with so many errors), `p`, `k`, or `c1` and `c2`
    (the chance of an error after one and after two).
    """

    name: str
    value: float | Tabulated
    source: str = ""


@dataclass(frozen=True)
class Level:
    """Groups of the level within, of which `need` must work, with their own dependence."""

    units: int
    need: int
    k: float


@dataclass(frozen=True)
class Actions:
    """One action on `units` redundant units in turn, of which `need` must work.

    `observed` takes `counts` (occasions with 0, 1, ... errors) or `sequences` (such as "011", with
    how often). The other routes take `quantities`: `table` the total and each count, `no_total`
    each count and p, and `parameters` p with k or c1.
    """

    units: int
    need: int
    route: Literal["observed", "table", "no_total", "parameters"]
    _: KW_ONLY
    counts: tuple[int, ...] = ()
    sequences: tuple[tuple[str, int], ...] = ()
    quantities: tuple[Quantity, ...] = ()
    outer: tuple[Level, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Settings:
    estimator: Estimator = "moments"
    seed: int = 0


@dataclass(frozen=True)
class Notice:
    code: str
    message: str


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """`k` is None where the data do not identify it, and `system_failure` where that matters."""

    estimator: str
    p: float
    k: float | None
    system_failure: float | None = None
    status: Literal["root", "clamped_at_0", "clamped_at_1", ""] = ""


@dataclass(frozen=True, kw_only=True)
class Test:
    name: str
    chi_square: float
    freedom: int
    p: float | None


@dataclass(frozen=True, kw_only=True)
class Conditional:
    """The chance of an error after a run of so many: by the model, and as observed or judged."""

    run: int
    model: float | None
    given: float | None = None
    trials: int | None = None


@dataclass(frozen=True)
class Compared:
    name: str
    system_failure: float


@dataclass(frozen=True, kw_only=True)
class Result:
    """With judged input, `estimate` is taken at the medians, and `summary` over the draws.

    Intervals are 95% profile intervals, and exist for observed data alone. `by_need` holds the
    innermost level's failure for each number of units needed, from 1.
    """

    estimate: Estimate
    others: tuple[Estimate, ...] = ()
    p_interval: Interval | None = None
    k_interval: Interval | None = None
    failure_interval: Interval | None = None
    summary: Summary | None = None
    curve: Tabulated | None = None
    draws: int = 0
    counts: tuple[float, ...] = ()
    expected: tuple[float, ...] = ()
    independent: tuple[float, ...] = ()
    tests: tuple[Test, ...] = ()
    conditionals: tuple[Conditional, ...] = ()
    by_need: tuple[float, ...] = ()
    comparisons: tuple[Compared, ...] = ()
    warnings: tuple[Notice, ...] = ()
