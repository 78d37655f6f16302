"""Several analyses in one table, by their dashboards' summaries."""

from elicit.results.dashboard import Dashboard
from elicit.results.provenance import rounds_scored
from elicit.text.tables import Cell, Column, Line, Table
from scoring.analyses import (
    stale_reasons,
)


def side_by_side(dashboards: list[Dashboard]) -> Table:
    runs = [dashboard.analysis for dashboard in dashboards]
    stale = stale_reasons(runs)
    summaries = [
        {
            "Answers": Cell(f"{run.exercise.title}. {rounds_scored(run.standing)}"),
            "Settings": Cell(run.description),
            **dashboard.summary(),
        }
        for run, dashboard in zip(runs, dashboards, strict=True)
    ]
    figures = dict.fromkeys(name for summary in summaries for name in summary)
    titles = (f"Analysis {run.number}{' (stale)' if run.number in stale else ''}" for run in runs)
    return Table(
        "Analyses side by side",
        [Column("Figure"), *(Column(title, numeric=True) for title in titles)],
        [Line([Cell(name), *(s.get(name, Cell(None)) for s in summaries)]) for name in figures],
    )
