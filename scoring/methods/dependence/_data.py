"""What the dependence model takes and returns. Experts and variables go by their ids."""

from dataclasses import dataclass
from typing import Literal

from scoring.methods import classical
from scoring.methods.distributions import Tabulated

Family = Literal["minimum_information", "gaussian"]
Omission = Literal["no_marginal", "no_weight", "no_mass"]

COPULAS = {"minimum_information": "minimum-information copula", "gaussian": "Gaussian copula"}
# Why an expert's answer on a pair does not count.
OMISSIONS = {
    "no_marginal": "no marginal for one of the two",
    "no_weight": "no weight",
    "no_mass": "no probability above the pooled median",
}
FEWEST_ROWS, MOST_ROWS, LARGEST_SEED = 100, 100_000, 2**32 - 1
LEVELS = (0.05, 0.5, 0.95)


@dataclass(frozen=True, kw_only=True)
class Marginals:
    """What is taken from the classical model: its queries, with one pooled curve for each.

    It holds no seed. An expert who is missing from `weights` counts for nothing, even when
    weights are equal.
    """

    panel: classical.Panel
    pooled: tuple[Tabulated, ...]
    weights: dict[str, float]
    overshoot: float = 0.1
    shape: Literal["linear", "metalog"] = "linear"


@dataclass(frozen=True)
class Pair:
    """Each expert's P(x above their median | y above their median)."""

    x: str
    y: str
    answers: dict[str, float]


@dataclass(frozen=True)
class Conditional:
    """One variable under a switch: for each state, each expert's quantiles."""

    item: classical.Item
    answers: tuple[dict[str, tuple[float, ...]], ...]


@dataclass(frozen=True)
class Switch:
    """Exactly one of the states holds. `chances` are each expert's probabilities of them."""

    id: str
    states: tuple[str, ...]
    chances: dict[str, tuple[float, ...]]
    variables: tuple[Conditional, ...]


@dataclass(frozen=True)
class Panel:
    """`source` says where the marginals come from. The calculation does not read it."""

    marginals: Marginals
    pairs: tuple[Pair, ...] = ()
    switches: tuple[Switch, ...] = ()
    source: int | None = None


@dataclass(frozen=True, kw_only=True)
class Settings:
    copula: Family = "minimum_information"
    weights: Literal["classical", "equal"] = "classical"
    size: int = 10_000
    seed: int = 1


@dataclass(frozen=True, kw_only=True)
class Assessment:
    """One expert on one pair. `restated` is their probability at the pooled medians."""

    expert: str
    probability: float
    rank: float
    clamped: bool
    restated: float | None
    weight: float
    omitted: Omission | None


@dataclass(frozen=True, kw_only=True)
class PooledPair:
    """Where no answer counts, it has no medians, probability or rank.

    `implied` is the rank correlation in the tree, and `sampled` that in the sample.
    """

    x: str
    y: str
    experts: tuple[Assessment, ...]
    medians: tuple[float, float] | None = None
    probability: float | None = None
    rank: float | None = None
    clamped: bool = False
    kept: bool = False
    implied: float = 0.0
    sampled: float | None = None


@dataclass(frozen=True)
class Link:
    """An edge of a tree, with its copula's θ or ρ."""

    parent: str
    child: str
    parameter: float


@dataclass(frozen=True)
class PooledSwitch:
    """`curves` has each variable's distribution by state; None in a state that cannot occur."""

    id: str
    states: tuple[str, ...]
    chances: tuple[float, ...]
    curves: dict[str, tuple[Tabulated | None, ...]]


@dataclass(frozen=True, kw_only=True)
class Joint:
    """All that a sample is drawn from. A parent is linked before its children are."""

    copula: Family
    variables: tuple[str, ...]
    curves: tuple[Tabulated, ...]
    links: tuple[Link, ...] = ()
    switches: tuple[PooledSwitch, ...] = ()


@dataclass(frozen=True)
class Spread:
    """A variable's 5%, 50% and 95% quantiles."""

    id: str
    pooled: tuple[float, ...]
    sampled: tuple[float, ...]


@dataclass(frozen=True, kw_only=True)
class Result:
    """`ranks` holds the tree's rank correlations, in the order of the joint's variables, with None
    between two that share a switch. `unpooled` names each switch and variable that lacks answers.
    """

    joint: Joint
    pairs: tuple[PooledPair, ...]
    ranks: tuple[tuple[float | None, ...], ...]
    spreads: tuple[Spread, ...]
    unpooled: tuple[tuple[str, str], ...]
