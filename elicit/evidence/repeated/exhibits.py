"""The tables and charts of a repeated action's dashboard."""

from elicit.charts.drawing import Drawing
from elicit.charts.ranges import Range, range_graph
from elicit.results.heps import hep_cell
from elicit.results.scaling.reading import SIGNIFICANCE, p_value
from elicit.text.display import count, figure
from elicit.text.tables import Cell, Column, Line, Table
from scoring.methods import msf

ESTIMATORS = {
    "moments": "Moments",
    "likelihood": "Maximum likelihood",
    "chi_square": "Minimum chi-square",
    "likelihood, p held": "Maximum likelihood, p held",
    "direct": "Direct, from the order of errors",
    "given": "As given",
}


def estimates(result: msf.Result) -> Table:
    def line(found: msf.Estimate) -> Line:
        name = Cell(
            ESTIMATORS[found.estimator], note="At the experts' medians" * bool(result.summary)
        )
        k = Cell(found.k, "unidentified" * (found.k is None))
        cells = [name, Cell(found.p), k, hep_cell(found.system_failure)]
        return Line(cells, marked=found == result.estimate)

    lines = list(map(line, (result.estimate, *result.others)))
    intervals = (result.p_interval, result.k_interval, result.failure_interval)
    for end, name in enumerate(("Lower", "Upper") if result.p_interval else ()):
        lines.append(
            Line(
                [
                    Cell(f"{name} 95% confidence limit"),
                    *(Cell(each and each[end]) for each in intervals),
                ]
            )
        )
    return _table("Estimates", ["Estimator", "p", "k", "System failure"], lines)


def comparisons(result: msf.Result) -> Table:
    lines = [
        Line(
            [
                Cell(each.name),
                Cell(each.system_failure),
                Cell(each.system_failure / own if own else None),
            ],
            marked=each == result.comparisons[0],
        )
        for each in result.comparisons
        for own in [result.comparisons[0].system_failure]
    ]
    return _table(
        "Other models, for one group of units at the same p",
        ["Model", "Failure", "Times this model's"],
        lines,
    )


def comparison_chart(result: msf.Result) -> Drawing | None:
    """THERP as the report has it; the table holds its other rule too."""
    rows = [
        Range(
            each.name.replace(" dependence,", ",").split(", back")[0],
            {0.5: each.system_failure},
            "plain" if place else "accent",
        )
        for place, each in enumerate(result.comparisons[:9])
        if each.system_failure
    ]
    return (
        range_graph("Beside other models", [rows[:4], rows[4:]], log=True, unit="Failure")
        if rows
        else None
    )


def logics(result: msf.Result, actions: msf.Actions) -> Table:
    lines = [
        Line(
            [Cell(f"{need} of {actions.units} must work"), hep_cell(failure)],
            marked=need == actions.need,
        )
        for need, failure in enumerate(result.by_need, 1)
    ]
    return _table("One group under each logic", ["Logic", "Failure"], lines)


def counts(result: msf.Result, actions: msf.Actions) -> Table:
    rows = zip(result.counts, result.expected, result.independent, strict=True)
    is_observed = actions.route == "observed"
    lines = [
        Line(
            [
                Cell(count(errors, "error")),
                Cell(int(seen) if is_observed else seen),
                *(Cell(v, figure(v, 4)) for v in due),
            ]
        )
        for errors, (seen, *due) in enumerate(rows)
    ]
    titles = [
        "Occasions with",
        "Observed" if is_observed else "Given or derived",
        "Expected",
        "Expected if independent",
    ]
    return _table("Observed beside expected", titles, lines)


def count_chart(result: msf.Result) -> Drawing | None:
    looks = (("", "accent"), ("expected", "other"), ("if independent", "faint"))
    groups = [
        [
            Range(
                name or count(errors, "error"), {0.5: value} if value > 1e-6 else {}, look, "none"
            )
            for (name, look), value in zip(looks, row, strict=True)
        ]
        for errors, row in enumerate(
            zip(result.counts, result.expected, result.independent, strict=True)
        )
    ]
    return (
        range_graph("Occasions, beside those expected", groups, log=True, unit="Occasions")
        if groups
        else None
    )


def tests(result: msf.Result) -> Table:
    lines = [Line(list(map(Cell, (t.name, t.chi_square, t.freedom, t.p)))) for t in result.tests]
    return _table("Tests", ["Test", "Chi-square", "Degrees of freedom", "p-value"], lines)


def conditionals(result: msf.Result) -> Table:
    lines = [
        Line(
            [
                Cell(f"{count(each.run, 'error')} in a row" if each.run else "No error"),
                Cell(each.model),
                Cell(each.given, note=f"of {count(each.trials, 'action')}" if each.trials else ""),
            ]
        )
        for each in result.conditionals
    ]
    return _table(
        "Probability of the next error",
        ["Just before it", "By the model", "Observed or judged"],
        lines,
    )


def fit_verdict(result: msf.Result) -> str:
    if not result.tests:
        return "Only observed counts with some errors and some successes can test the model."
    lack, _, gain = result.tests
    told = []
    if gain.p is not None:
        shown = "show" if gain.p <= SIGNIFICANCE else "do not show"
        told.append(
            f"The counts {shown} dependence beyond what chance could explain ({p_value(gain.p)})."
        )
    if lack.p is not None:
        told.append(
            f"The model fits them {'poorly' if lack.p < SIGNIFICANCE else 'adequately'} "
            f"({p_value(lack.p)})."
        )
    return " ".join(told)


def _table(title: str, names: list[str], lines: list[Line]) -> Table:
    return Table(
        title, [Column(name, numeric=place > 0) for place, name in enumerate(names)], lines
    )
