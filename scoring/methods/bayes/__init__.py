"""HEPs from simulator data and judgment, by the Bayesian models of Greco (2021), ETH
dissertation 27813. All is deterministic quadrature, save the seeded data requirement.

>>> evidence = Evidence((Record("Isolate", failures=1, trials=9),))
>>> round(analyse(evidence, Settings(model="lumped")).hep.summary.mean, 6)
0.15
"""

from ._analysis import analyse, check_request
from ._data import (
    DIFFICULTIES,
    Bias,
    Compared,
    Evidence,
    Judgment,
    Model,
    Notice,
    Posterior,
    Prior,
    Record,
    Requirement,
    Result,
    Row,
    Settings,
    Size,
)

__all__ = [
    "DIFFICULTIES",
    "Bias",
    "Compared",
    "Evidence",
    "Judgment",
    "Model",
    "Notice",
    "Posterior",
    "Prior",
    "Record",
    "Requirement",
    "Result",
    "Row",
    "Settings",
    "Size",
    "analyse",
    "check_request",
]
