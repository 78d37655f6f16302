"""Dependence between uncertain quantities: copulas, their pooling, trees and joint samples.

An expert gives p = P(X above its median | Y above its median). The same p means another rank
correlation under each copula:

>>> round(from_exceedance("minimum_information", 0.75).rank, 3)
0.626
>>> round(from_exceedance("gaussian", 0.75).rank, 3)
0.69

Reference: Cooke and Goossens (2000), Procedures Guide for Structured Expert Judgment, EUR 18820.
"""

from ._analysis import analyse, marginals_of
from ._copulas import Copula, from_exceedance, from_rank, is_clamped
from ._data import (
    COPULAS,
    FEWEST_ROWS,
    LARGEST_SEED,
    LEVELS,
    MOST_ROWS,
    OMISSIONS,
    Assessment,
    Conditional,
    Family,
    Joint,
    Link,
    Marginals,
    Pair,
    Panel,
    PooledPair,
    PooledSwitch,
    Result,
    Settings,
    Spread,
    Switch,
)
from ._sampling import Sample, draw
from ._trees import implied_ranks, spanning_tree

__all__ = [
    "COPULAS",
    "FEWEST_ROWS",
    "LARGEST_SEED",
    "LEVELS",
    "MOST_ROWS",
    "OMISSIONS",
    "Assessment",
    "Conditional",
    "Copula",
    "Family",
    "Joint",
    "Link",
    "Marginals",
    "Pair",
    "Panel",
    "PooledPair",
    "PooledSwitch",
    "Result",
    "Sample",
    "Settings",
    "Spread",
    "Switch",
    "analyse",
    "draw",
    "from_exceedance",
    "from_rank",
    "implied_ranks",
    "is_clamped",
    "marginals_of",
    "spanning_tree",
]
