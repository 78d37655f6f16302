"""Cooke's classical model: score experts on seed variables and pool their distributions.

>>> panel = Panel(
...     items=(Item("seed", realization=4.0), Item("query")),
...     experts=(Expert("A", ((1.0, 3.0, 9.0), (10.0, 20.0, 40.0))),),
... )
>>> score(panel).decision_maker.quantiles[1]
(10.0, 20.0, 40.0)

Reference: Cooke and Goossens (2000), Procedures Guide for Structured Expert Judgment, EUR 18820.
"""

from ._checks import check_panel
from ._comparison import Alternative, Averaged, Comparison, compare, seconds_to_compare
from ._data import Curve, DecisionMaker, Expert, ExpertScore, Item, Panel, Result, Settings
from ._model import score
from ._robustness import Omission, Robustness
from ._runs import Checked, Part, Request, Run, Size, check
from ._shuffling import Located
from ._validation import Scores, TrainingSize

__all__ = [
    "Alternative",
    "Averaged",
    "Checked",
    "Comparison",
    "Curve",
    "DecisionMaker",
    "Expert",
    "ExpertScore",
    "Item",
    "Located",
    "Omission",
    "Panel",
    "Part",
    "Request",
    "Result",
    "Robustness",
    "Run",
    "Scores",
    "Settings",
    "Size",
    "TrainingSize",
    "check",
    "check_panel",
    "compare",
    "score",
    "seconds_to_compare",
]
