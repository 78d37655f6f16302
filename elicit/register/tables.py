"""The register's tables, on its pages."""

from collections import defaultdict
from itertools import combinations

from django.urls import reverse

from elicit.register.exports import form_name
from elicit.register.reading import Entry, Register
from elicit.results.heps import hep_cell, scale_cell
from elicit.text.display import figure
from elicit.text.tables import Cell, Column, Line, Table
from scoring.methods.convergence import compare
from scoring.methods.distributions import Lognormal, stand_in
from scoring.models import Adoption, Analysis

_FIGURES = {
    "mean": "Mean",
    "p50": "Median",
    "p05": "5th percentile",
    "p95": "95th percentile",
    "error_factor": "Error factor",
}


def overview(register: Register) -> Table:
    columns = [
        Column("Task"),
        *(Column(name, numeric=True, on_page=bool(register.adopted)) for name in _FIGURES.values()),
        Column("Results", numeric=True),
        Column("Adopted from"),
    ]
    lines = []
    for entry in register.entries:
        task, adoption = entry.task, entry.adoption
        figures = [Cell(getattr(adoption.summary, name) if adoption else None) for name in _FIGURES]
        source = Cell("Not\u00a0adopted")
        if adoption:
            figures[0] = hep_cell(adoption.summary.mean)
            source = Cell(
                f"Analysis {adoption.analysis.number}",
                note=entry.doubt or adoption.analysis.exercise.method.title,
                link=_url(adoption.analysis),
            )
        apart = f"within a factor of {figure(entry.factor, 2)}" if entry.factor else ""
        name = Cell(task.code, note=task.text * (task.text != task.code), link=entry.url)
        lines.append(Line([name, *figures, Cell(len(entry.results), note=apart), source]))
    return Table("Tasks", columns, lines)


def agreement(register: Register) -> Table:
    """Each two exercises' latest results, over the tasks that both give one HEP for."""
    heps: dict[Analysis, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for result in register.results:
        if result.finding.value and result.analysis in register.latest.values():
            heps[result.analysis][result.finding.subject].append(result.finding.value)
    single = {
        run: {task: values[0] for task, values in own.items() if len(values) == 1}
        for run, own in heps.items()
    }
    lines = [
        Line(
            [
                *(
                    Cell(f"{run.exercise.method.title} ({run.number})", link=_url(run))
                    for run in pair
                ),
                Cell(found.tasks),
                Cell(found.ratio, figure(found.ratio, 2)),
                Cell(found.widest, figure(found.widest, 2)),
                scale_cell(found.log_correlation),
                scale_cell(found.rank_correlation),
            ]
        )
        for pair in combinations(single, 2)
        if (found := compare(single[pair[0]], single[pair[1]]))
    ]
    numbers = (
        "Shared tasks",
        "First over second",
        "Widest factor",
        "Correlation of logs",
        "Correlation of ranks",
    )
    columns = [Column("First"), Column("Second"), *(Column(name, numeric=True) for name in numbers)]
    return Table("Agreement between methods", columns, lines)


def agreement_verdict(table: Table) -> str:
    pairs = [(line.cells[4].value or 0, line.cells) for line in table.lines]
    if not pairs:
        return ""
    _, (first, second, _, _, widest, *_) = max(pairs, key=lambda pair: pair[0])
    return (
        f"The widest difference on any task is a factor of {widest.shown}, between "
        f"“{first.shown}” and “{second.shown}”."
    )


def figures(entry: Entry, adoption: Adoption) -> Table:
    """Each adopted figure, where it came from, and what the export makes of it."""
    run, exported = adoption.analysis, stand_in(adoption.distribution)
    link = entry.adopted_result.url if entry.adopted_result else _url(run)
    given = Cell(f"Analysis {run.number}", link=link)
    chosen = Cell("The facilitator's choice", link="#reason")
    derived = Cell("The lognormal", link="#reason")
    lines = []
    for name, title in _FIGURES.items():
        source = given
        if isinstance(adoption.distribution, Lognormal):
            sources = {"given": given, "chosen": chosen}
            source = sources.get(adoption.origins.get(name, ""), derived)
        cell = Cell if name == "error_factor" else hep_cell
        values = cell(getattr(adoption.summary, name)), Cell(getattr(exported.summary, name))
        lines.append(Line([Cell(title), values[0], source, values[1]]))
    columns = [
        Column("Figure"),
        Column("Adopted", numeric=True),
        Column("Comes from"),
        Column(f"Exported {form_name(exported)}", numeric=True),
    ]
    return Table("Adopted figures", columns, lines)


def _url(analysis: Analysis) -> str:
    return reverse("analysis", args=[analysis.exercise.study.key, analysis.number])
