"""Probabilistic inversion: weigh a model's runs so that its outputs have the experts' quantiles.

The purpose is that of EUR 18820. The fit is iterative proportional fitting (IPF), and PARFUM
where that fails. See docs/methods/inversion.md.
"""

from scoring.methods.inversion._analysis import LEVELS, Result, Settings, analyse
from scoring.methods.inversion._runs import Cell, Query, Runs, empty_cells

__all__ = ["LEVELS", "Cell", "Query", "Result", "Runs", "Settings", "analyse", "empty_cells"]
