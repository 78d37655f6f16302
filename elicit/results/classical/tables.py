"""The dashboard's tables. Each shows on a page and downloads as CSV."""

from collections.abc import Iterable, Sequence

from elicit.results.classical.reading import Reading, Subject, cutoff_of, scheme_name
from elicit.results.provenance import answer_cell, rationale_cell
from elicit.text.display import (
    NO_VALUE,
    digits_to_tell_apart,
    figure,
    given,
    one_in,
    percent,
    share,
)
from elicit.text.tables import Cell, Column, Line, Table
from scoring.methods.classical import Alternative, DecisionMaker, ExpertScore, Result

SCORE_COLUMNS = (
    Column("Calibration", numeric=True),
    Column("Information, seeds", numeric=True),
    Column("Information, all", numeric=True),
    Column("Combined score", numeric=True),
)


def pooled(reading: Reading, subjects: Sequence[Subject], title: str) -> Table:
    levels = _levels(subjects)
    seeds = any(subject.is_seed for subject in subjects)
    columns = [
        Column("Variable"),
        Column("Question", on_page=False),
        Column("Unit", on_page=any(subject.asked.unit for subject in subjects)),
        *(Column(percent(level), numeric=True) for level in levels),
        *([Column("True value", numeric=True)] if seeds else []),
    ]
    lines = [
        Line(
            [
                _variable(reading, subject),
                Cell(subject.asked.text),
                Cell(subject.asked.unit),
                *_quantiles(subject, subject.pooled(reading.result), levels),
                *(
                    [Cell(subject.item.realization, given(subject.item.realization))]
                    if seeds
                    else []
                ),
            ]
        )
        for subject in subjects
    ]
    return Table(title, columns, lines)


def scores(reading: Reading) -> Table:
    pool = reading.pool
    weight = "Mean weight" if reading.settings.weights == "item" else "Weight"
    ranked = sorted(
        zip(reading.result.experts, pool.weights, strict=True),
        key=lambda pair: (-pair[1], -(pair[0].combined or 0)),
    )
    lines = [
        Line(
            [
                Cell(reading.label(expert.id)),
                *_scores(expert),
                _bins(expert),
                Cell(value, share(value)),
            ]
        )
        for expert, value in ranked
    ]
    pooled = Line([Cell("Decision maker"), *_scores(pool), _bins(pool), Cell(None)], marked=True)
    columns = [
        Column("Expert"),
        *SCORE_COLUMNS,
        Column("True values per bin", numeric=True),
        Column(weight, numeric=True),
    ]
    return Table("Scores and weights", columns, [pooled, *lines])


def alternatives(reading: Reading, *, groups: bool) -> Table:
    lines = []
    for name, other in named_alternatives(reading, groups=groups):
        cells = [Cell(None)] * 6
        if other.result:
            pool = other.result.decision_maker
            weighted = f"{sum(weight > 0 for weight in pool.weights)} of {len(pool.weights)}"
            cells = [
                Cell(pool.alpha, given(cutoff_of(other.result)))
                if other.settings.by_performance
                else Cell(None),
                Cell(weighted),
                *_scores(pool),
            ]
        chosen = other.settings == reading.settings
        note = other.problem or ("This analysis" if chosen else "")
        lines.append(Line([Cell(name, note=note), *cells], marked=chosen))
    columns = [
        Column("Group" if groups else "Scheme"),
        Column("Cutoff", numeric=True),
        Column("Experts weighted", numeric=True),
        *SCORE_COLUMNS,
    ]
    return Table("Groups" if groups else "Weighting schemes", columns, lines)


def alternative_quantiles(reading: Reading, *, groups: bool) -> Table:
    others = [
        (name, other.result)
        for name, other in named_alternatives(reading, groups=groups)
        if other.result
    ]
    return Table(
        f"Pooled quantiles by {'group' if groups else 'scheme'}",
        [Column("Variable"), *(Column(name, numeric=True) for name, _ in others)],
        [
            Line(
                [
                    _variable(reading, subject, with_text=False),
                    *(interval(subject, result) for _, result in others),
                ]
            )
            for subject in reading.headline
        ],
    )


def alternative_quantiles_long(reading: Reading) -> Table:
    """Every pool's quantiles at full precision, a row each."""
    levels = _levels(reading.subjects)
    return Table(
        "Pooled quantiles of every scheme and group",
        [
            Column("Variable"),
            Column("Scheme"),
            Column("Group"),
            *(Column(percent(level)) for level in levels),
        ],
        [
            Line(
                [
                    Cell(subject.item.id),
                    Cell(scheme_name(other.settings)),
                    Cell(other.settings.group),
                    *map(Cell, map(subject.pooled(other.result).get, levels)),
                ]
            )
            for subject in reading.subjects
            for other in (
                *(each for _, each in named_alternatives(reading, groups=False)),
                *reading.comparison.groups,
            )
            if other.result
        ],
    )


def answers(reading: Reading, subject: Subject) -> Table:
    levels = subject.item.levels
    shares = dict(
        zip((e.id for e in reading.scored), reading.pool.item_weights[subject.index], strict=True)
    )
    pooled = _quantiles(subject, subject.pooled(reading.result), levels)
    lines = [Line([Cell("Decision maker"), *pooled, Cell(None), Cell(""), Cell("")], marked=True)]
    for expert in reading.panel.experts:
        member, own, weight = (
            reading.members[expert.id],
            subject.answer(expert),
            shares.get(expert.id),
        )
        who = answer_cell(reading.dashboard, subject.asking, member)
        stated = (Cell(own.get(level), given(own.get(level))) for level in levels)
        counted = Cell(weight, "left out" if weight is None else share(weight))
        lines.append(
            Line([who, *stated, counted, rationale_cell(subject.asking, member), Cell(who.note)])
        )
    columns = [
        Column("Expert"),
        *(Column(percent(level), numeric=True) for level in levels),
        Column("Weight", numeric=True),
        Column("Rationale"),
        Column("Note", on_page=False),
    ]
    return Table(f"Answers to {subject.item.id}", columns, lines)


def all_answers(reading: Reading) -> Table:
    """The frozen input, in the long layout that the importer and `elicit score` read."""
    levels = _levels(reading.subjects)
    names = ["expert", "variable", "scale", "realization", *(f"q{100 * p:.12g}" for p in levels)]
    names += [
        "lower_bound",
        "upper_bound",
        "overshoot_below",
        "overshoot_above",
        "unit",
        "group",
        "question",
    ]
    words = {"uniform": "uni", "log": "log", "task": "hep"}
    lines = [
        (
            expert.id,
            subject.item.id,
            words[subject.asked.scale],
            subject.item.realization,
            *map(subject.answer(expert).get, levels),
            subject.item.lower,
            subject.item.upper,
            subject.item.overshoot_below,
            subject.item.overshoot_above,
            subject.asked.unit,
            "; ".join(expert.groups),
            subject.asked.text,
        )
        for expert in reading.panel.experts
        for subject in reading.subjects
    ]
    return Table.of("Answers", names, lines)


def curves(reading: Reading, subjects: Sequence[Subject]) -> Table:
    lines = [
        Line([Cell(subject.item.id), Cell(value), Cell(probability)])
        for subject in subjects
        if (curve := reading.pool.curves[subject.index])
        for value, probability in zip(curve.values, curve.probabilities, strict=True)
    ]
    columns = [
        Column("Variable"),
        Column("Value", numeric=True),
        Column("Cumulative probability", numeric=True),
    ]
    return Table("Pooled curves", columns, lines)


def named_alternatives(reading: Reading, *, groups: bool) -> list[tuple[str, Alternative]]:
    chosen = Alternative(settings=reading.settings, result=reading.result)
    if groups:
        return [
            ("Whole panel", chosen),
            *((str(g.settings.group), g) for g in reading.comparison.groups),
        ]
    schemes = list(reading.comparison.schemes)
    if all(scheme.settings != reading.settings for scheme in schemes):
        schemes.append(chosen)
    return [(scheme_name(scheme.settings), scheme) for scheme in schemes]


def interval(subject: Subject, result: Result) -> Cell:
    """The median, over the outer quantiles in small type."""
    quantiles = subject.pooled(result)
    if not quantiles:
        return Cell(None)
    values = list(quantiles.values())
    digits = digits_to_tell_apart(values)
    return Cell(
        " / ".join(map(repr, values)),
        figure(quantiles.get(0.5), digits),
        f"{figure(values[0], digits)} to {figure(values[-1], digits)}",
    )


def _levels(subjects: Iterable[Subject]) -> list[float]:
    return sorted({level for subject in subjects for level in subject.item.levels})


def _variable(reading: Reading, subject: Subject, *, with_text: bool = True) -> Cell:
    text = subject.caption if with_text else ""
    return Cell(subject.item.id, note=text, link=reading.link(subject))


def _quantiles(subject: Subject, values: dict[float, float], levels: Sequence[float]) -> list[Cell]:
    digits = digits_to_tell_apart(values.values())
    return [
        Cell(value, figure(value, digits), one_in(value) if subject.asked.is_task else "")
        for value in map(values.get, levels)
    ]


def _scores(scored: ExpertScore | DecisionMaker) -> list[Cell]:
    return [
        Cell(scored.calibration),
        Cell(scored.info_seeds),
        Cell(scored.info_all),
        Cell(scored.combined),
    ]


def _bins(scored: ExpertScore | DecisionMaker) -> Cell:
    return Cell(" · ".join(map(str, scored.bin_counts)) or NO_VALUE)
