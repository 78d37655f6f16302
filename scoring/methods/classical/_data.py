"""What the classical model takes and returns. All values are in the items' own units."""

from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

Weighting = Literal["equal", "user", "global", "item"]
Accuracy = Literal["chi_square", "crps", "ks", "cvm", "ad"]
Shape = Literal["linear", "metalog"]
Answer = tuple[float | None, ...] | None


@dataclass(frozen=True)
class Item:
    """A variable. With a realization it is a seed, otherwise a target.

    `lower` and `upper` are hard bounds. An overshoot given here replaces that of the settings.
    """

    id: str
    _: KW_ONLY
    levels: tuple[float, ...] = (0.05, 0.5, 0.95)
    log: bool = False
    realization: float | None = None
    lower: float | None = None
    upper: float | None = None
    overshoot_below: float | None = None
    overshoot_above: float | None = None


@dataclass(frozen=True)
class Expert:
    """One answer per item of the panel. None, or an answer holding a None, is unanswered."""

    id: str
    answers: tuple[Answer, ...]
    _: KW_ONLY
    groups: tuple[str, ...] = ()


@dataclass(frozen=True)
class Panel:
    items: tuple[Item, ...]
    experts: tuple[Expert, ...]


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How to weigh. `alpha` is the calibration cutoff; None optimises it.

    `group` keeps that group's experts only. An expert missing from `user_weights` gets 0.
    `accuracy` names the test whose p-value serves as calibration, and `shape` how an expert's
    distribution runs between their quantiles.
    """

    weights: Weighting = "global"
    alpha: float | None = None
    power: float = 1.0
    overshoot: float = 0.1
    user_weights: dict[str, float] = field(default_factory=dict)
    excluded: tuple[str, ...] = ()
    group: str | None = None
    accuracy: Accuracy = "chi_square"
    shape: Shape = "linear"

    @property
    def by_performance(self) -> bool:
        return self.weights in ("global", "item")

    def includes(self, expert: Expert) -> bool:
        return expert.id not in self.excluded and self.group in (None, *expert.groups)


@dataclass(frozen=True, kw_only=True)
class ExpertScore:
    """Scores that need seeds are None for an expert who answered none."""

    id: str
    calibration: float | None
    info_seeds: float | None
    info_all: float
    combined: float | None
    bin_counts: tuple[int, ...]


@dataclass(frozen=True, kw_only=True)
class Curve:
    """A distribution function, linear between these points on the item's scale."""

    values: tuple[float, ...]
    probabilities: tuple[float, ...]


@dataclass(frozen=True, kw_only=True)
class DecisionMaker:
    """The pooled distribution, scored as one more expert.

    `weights` has one share per scored expert, before renormalising for missing answers; under item
    weights it is the mean over the items. `item_weights[item][expert]` is the share actually used.
    An item that no weighted expert answered has None for its quantiles and its curve.
    """

    alpha: float
    calibration: float | None
    info_seeds: float | None
    info_all: float
    combined: float | None
    virtual_weight: float | None
    bin_counts: tuple[int, ...]
    weights: tuple[float, ...]
    item_weights: tuple[tuple[float, ...], ...]
    quantiles: tuple[tuple[float, ...] | None, ...]
    curves: tuple[Curve | None, ...]


@dataclass(frozen=True, kw_only=True)
class Result:
    """`unscored` lists the experts left out for having answered nothing that could weigh them.

    `not_metalog` pairs the experts and items whose answer no metalog fits, and so stays linear.
    """

    experts: tuple[ExpertScore, ...]
    decision_maker: DecisionMaker
    effective_seeds: int
    ranges: tuple[tuple[float, float] | None, ...]
    unscored: tuple[str, ...]
    not_metalog: tuple[tuple[str, str], ...] = ()
