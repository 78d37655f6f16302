"""What a sheet of model runs holds, and what its analysis takes and gives.

The runs themselves are stored once, apart. Everything here only names them, and so stays small.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from elicit.evidence.worksheet import Content
from elicit.exchange.formats.runs import ModelRuns
from elicit.stored import Packed
from elicit.studies.data_tables import DataTable, Files
from scoring.methods import inversion


@dataclass(frozen=True)
class RunColumn:
    """`subject` is that of the study's query; a target has none."""

    name: str
    subject: str
    lowest: float
    highest: float


@dataclass(frozen=True, kw_only=True)
class Model(Content):
    """`pool` is the number of the analysis whose quantiles are to be matched."""

    pool: int = 0
    table: DataTable | None = None
    size: int = 0
    columns: tuple[RunColumn, ...] = ()

    def with_runs(self, runs: ModelRuns, table: DataTable, subjects: dict[str, str]) -> "Model":
        """`subjects` goes by the queries' codes."""
        columns = tuple(
            RunColumn(name, subjects[name] if name in runs.queries else "", *ends)
            for name, values in zip(runs.names, runs.values, strict=True)
            for ends in [(float(values.min()), float(values.max()))]
        )
        return replace(self, table=table, size=runs.values.shape[1], columns=columns)


@dataclass(frozen=True)
class InversionInput:
    pool: int
    table: DataTable
    names: tuple[str, ...]
    queries: tuple[inversion.Query, ...]


@dataclass(frozen=True)
class Inverted:
    """The weights are kept beside the rest of the result, in a form that is quick to load."""

    fit: inversion.Result
    weights: Packed


def with_files(given: InversionInput, files: Files) -> inversion.Runs:
    columns = dict(zip(given.names, given.table.read(files), strict=True))
    return inversion.Runs(given.queries, columns)


def calculate(
    runs: inversion.Runs, settings: inversion.Settings, progress: Callable[[float], None]
) -> Inverted:
    fit = inversion.analyse(runs, settings, progress)
    return Inverted(replace(fit, weights=()), Packed.of(np.array(fit.weights)))
