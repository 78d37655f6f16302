"""SLIM-MAUD: from ratings on performance shaping factors (PSFs) to human error probabilities.

>>> session = Session(
...     tasks=("good", "poor", "asked"),
...     factors=(Factor("time", (9, 1, 7), 9, 100), Factor("noise", (1, 9, 7), 1, 100)),
...     anchors=(Anchor("good", 0.001), Anchor("poor", 0.1)),
... )
>>> asked = score(session).tasks[2]
>>> asked.sli, round(asked.hep, 6)
(0.5, 0.01)

Procedure: Rosa, Humphreys, Spettell and Embrey (1985), NUREG/CR-4016, volume 1. It prints no
formulas, so these are our own and need not match the MAUD program's numbers.
"""

from scoring.methods.anchoring import Anchor

from ._agreement import (
    Agreement,
    Convergence,
    Omitted,
    Pair,
    Reliability,
    Spread,
    convergence,
    reliability,
    spread,
)
from ._calibration import calibrate, estimate
from ._data import (
    Calibration,
    Change,
    Estimate,
    Factor,
    Improvement,
    Indices,
    Link,
    Mode,
    Notice,
    Outcome,
    Refusal,
    Result,
    Session,
    Settings,
    TaskResult,
    Variant,
)
from ._indices import indices
from ._model import score
from ._ratings import correlation, distances, is_suspect, next_triad, utilities
from ._scenarios import what_if
from ._weights import TradeOff, is_additive, normalise, pool_weights, trade_off_weights

__all__ = [
    "Agreement",
    "Anchor",
    "Calibration",
    "Change",
    "Convergence",
    "Estimate",
    "Factor",
    "Improvement",
    "Indices",
    "Link",
    "Mode",
    "Notice",
    "Omitted",
    "Outcome",
    "Pair",
    "Refusal",
    "Reliability",
    "Result",
    "Session",
    "Settings",
    "Spread",
    "TaskResult",
    "TradeOff",
    "Variant",
    "calibrate",
    "convergence",
    "correlation",
    "distances",
    "estimate",
    "indices",
    "is_additive",
    "is_suspect",
    "next_triad",
    "normalise",
    "pool_weights",
    "reliability",
    "score",
    "spread",
    "trade_off_weights",
    "utilities",
    "what_if",
]
