"""Repeated actions: the multiple sequential failure (MSF) model of Samanta, O'Brien and Morrison
(1985), NUREG/CR-3837.

>>> round(analyse(Actions(3, 1, "observed", counts=(98, 26, 5, 3))).estimate.k, 4)
0.2953
"""

from ._analysis import analyse
from ._data import (
    Actions,
    Compared,
    Conditional,
    Estimate,
    Level,
    Notice,
    Quantity,
    Result,
    Settings,
    Test,
)
from ._model import MOST_UNITS, count_probabilities, system_failure

__all__ = [
    "MOST_UNITS",
    "Actions",
    "Compared",
    "Conditional",
    "Estimate",
    "Level",
    "Notice",
    "Quantity",
    "Result",
    "Settings",
    "Test",
    "analyse",
    "count_probabilities",
    "system_failure",
]
