"""Human error probabilities (HEPs) by the five procedures of Seaver and Stillwell (1983),
NUREG/CR-2743. Each takes a Panel and gives a Result.

>>> experts = (Expert("1", estimates=(Estimate("A", 0.1),)),)
>>> experts += (Expert("2", estimates=(Estimate("A", 0.5),)),)
>>> round(direct(Panel(("A",), experts)).tasks[0].hep, 6)
0.25
"""

from ._chains import chain, check_pairs, discrepancies
from ._data import (
    Agreement,
    AnchorFit,
    Choice,
    Design,
    Discrepancy,
    Estimate,
    Expert,
    ExpertResult,
    Grade,
    JudgedBounds,
    Limits,
    Notice,
    Panel,
    Rating,
    Ratio,
    Result,
    Settings,
    TaskResult,
    Weight,
)
from ._designs import blocks, design_pairs, pairs_for
from ._deviates import experts_needed, planned_half_width
from ._numerical import direct, indirect
from ._ordinal import paired, rating
from ._ranks import grades_from_ranks
from ._utility import utility

__all__ = [
    "Agreement",
    "AnchorFit",
    "Choice",
    "Design",
    "Discrepancy",
    "Estimate",
    "Expert",
    "ExpertResult",
    "Grade",
    "JudgedBounds",
    "Limits",
    "Notice",
    "Panel",
    "Rating",
    "Ratio",
    "Result",
    "Settings",
    "TaskResult",
    "Weight",
    "blocks",
    "chain",
    "check_pairs",
    "design_pairs",
    "direct",
    "discrepancies",
    "experts_needed",
    "grades_from_ranks",
    "indirect",
    "paired",
    "pairs_for",
    "planned_half_width",
    "rating",
    "utility",
]
