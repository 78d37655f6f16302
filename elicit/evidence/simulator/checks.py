"""The checks of a simulator analysis: a verdict in words, a table and a chart for each."""

from collections.abc import Sequence

from elicit.charts.drawing import Drawing
from elicit.charts.ranges import Range, range_graph
from elicit.text.display import count, figure
from elicit.text.tables import Cell, Column, Line, Table
from scoring.methods import bayes
from scoring.methods.distributions import Summary

FIGURES = [
    Column(name, numeric=True)
    for name in ("Mean", "Median", "5th percentile", "95th percentile", "Error factor")
]
NOTABLE_FACTOR = 2
STATISTICS = {"error_factor": "Error factor", "median": "Median", "mean": "Mean"}


def figures(found: Summary | None) -> list[Cell]:
    if not found:
        return [Cell(None)] * len(FIGURES)
    return list(map(Cell, (found.mean, found.p50, found.p05, found.p95, found.error_factor)))


def as_range(label: str, found: Summary | None, look: str = "plain") -> Range:
    values = {0.05: found.p05, 0.5: found.p50, 0.95: found.p95} if found else {}
    return Range(label, values, look, "no value")


def variants_table(title: str, main: Summary, variants: Sequence[bayes.Compared]) -> Table:
    has_priors = any(each.prior for each in variants)
    columns = [
        Column("Variant"),
        *FIGURES,
        Column("Median over the main one", numeric=True),
        *(
            Column(name, numeric=True, on_page=has_priors)
            for name in ("Prior's median", "Shift from the prior")
        ),
    ]
    lines = []
    for each in variants:
        found, prior = each.summary, each.prior
        shift = found.p50 / prior.p50 - 1 if found and prior else None
        cells = [
            Cell(each.label, note=each.note),
            *figures(found),
            Cell(found.p50 / main.p50 if found else None),
            Cell(prior.p50 if prior else None),
            Cell(shift, "" if shift is None else f"{shift:+.0%}".replace("-", "−")),
        ]
        lines.append(Line(cells))
    return Table(title, columns, lines)


def variants_chart(title: str, main: Summary, variants: Sequence[bayes.Compared]) -> Drawing | None:
    groups = [
        [as_range("Main result", main, "accent")],
        [as_range(e.label, e.summary) for e in variants],
    ]
    return (
        range_graph(title, groups, log=True, unit="HEP", width=860, longest=44)
        if variants
        else None
    )


def variants_verdict(main: Summary, variants: Sequence[bayes.Compared]) -> str:
    moves = [
        (max(e.summary.p50 / main.p50, main.p50 / e.summary.p50), e.label)
        for e in variants
        if e.summary
    ]
    if not moves:
        return variants[0].note
    factor, label = max(moves)
    if factor < NOTABLE_FACTOR:
        return (
            "The result holds: no variant moves the median by more than a factor of "
            f"{figure(factor, 2)}."
        )
    return (
        f"The result depends on this. The median moves most, by a factor of {figure(factor, 2)}, "
        f"under “{label}”."
    )


def bias_verdict(found: bayes.Bias) -> str:
    if found.p_population is None:
        return found.note
    told = (
        f"Were the estimates right, {found.failures} or more failures in "
        f"{count(found.trials, 'trial')} "
        f"would have a probability of {figure(found.p_population, 2)}."
    )
    if 0.2 <= found.p_population <= 0.8:
        return f"No bias shows. {told}"
    leaning = "pessimistic" if found.p_population > 0.8 else "optimistic"
    return f"The estimates look {leaning}. {told} Give them error factors of 5 to 7."


def requirement_verdict(requirements: Sequence[bayes.Requirement]) -> str:
    told = (
        f"{_kind(each)}, the error factor "
        + (
            f"falls to 5 at about {each.needed} rows."
            if each.needed and each.needed > each.sizes[0].rows
            else f"is under 5 already at {each.needed} rows."
            if each.needed
            else (
                f"is still {figure(each.sizes[-1].error_factor[0], 2)} at {each.sizes[-1].rows} "
                "rows."
            )
        )
        for each in requirements
    )
    return " ".join(told)


def requirement_table(requirements: Sequence[bayes.Requirement]) -> Table:
    parts = ("average", "5%", "25%", "75%", "95%")
    columns = [
        Column(f"{title}, {part}", numeric=True, on_page=part == "average")
        for title in STATISTICS.values()
        for part in parts
    ]
    lines = [
        Line(
            [
                Cell(_kind(each)),
                Cell(size.rows),
                *(Cell(v) for name in STATISTICS for v in getattr(size, name)),
            ]
        )
        for each in requirements
        for size in each.sizes
    ]
    return Table(
        "Data requirement", [Column("Evidence"), Column("Rows", numeric=True), *columns], lines
    )


def requirement_chart(requirements: Sequence[bayes.Requirement], statistic: str) -> Drawing | None:
    groups = [
        [
            Range(
                f"{size.rows} rows" + ", estimates" * each.with_estimates,
                dict(zip((0.5, 0.05, 0.25, 0.75, 0.95), getattr(size, statistic), strict=True)),
                "accent" if each.with_estimates else "plain",
            )
            for size in each.sizes
        ]
        for each in requirements
    ]
    title = STATISTICS[statistic]
    return range_graph(f"{title} by size", groups, log=True, unit=title) if groups else None


def _kind(requirement: bayes.Requirement) -> str:
    return "With estimates" if requirement.with_estimates else "With counts alone"
