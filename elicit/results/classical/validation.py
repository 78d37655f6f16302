"""Out-of-sample validation and the random-expert test, in words, charts and tables."""

from collections.abc import Sequence

from elicit.charts.drawing import Drawing
from elicit.charts.lines import Trace, line_chart
from elicit.charts.ranges import Range, range_graph
from elicit.text.display import count, figure, share
from elicit.text.tables import Cell, Column, Line, Table
from scoring.methods.classical import Located, Scores, TrainingSize

SCORES = {"combined": "Combined score", "calibration": "Calibration", "information": "Information"}
USUAL_TRAINING_SHARE = 0.8
SIGNIFICANCE = 0.05
_LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)


def validation_verdict(sizes: Sequence[TrainingSize]) -> str:
    """At the size nearest 80%, which is the one that Colson and Cooke report."""
    seeds = len(sizes) + 1
    scored = [(each, each.weighted, each.equal) for each in sizes if each.weighted and each.equal]
    if not scored:
        return "No split gave a pool, since nobody reached the cutoff on the training seeds."
    row, ours, equal = min(
        scored, key=lambda each: abs(each[0].training_size - USUAL_TRAINING_SHARE * seeds)
    )
    gain = ours.combined - equal.combined
    if abs(gain) <= max(2 * (row.difference_error or 0), 0.01 * equal.combined):
        outcome = "cannot be told from"
    else:
        outcome = "beat" if gain > 0 else "do worse than"
    better = sum(a.combined > b.combined * (1 + 1e-9) for _, a, b in scored)
    lacking = sum(each.unscored for each in sizes)
    caveat = (
        f" That leaves out {lacking} of {lacking + sum(each.splits for each in sizes)} splits, in "
        "which nobody who reached the cutoff answered a test seed."
    )
    told = (
        f"Out of sample, these weights {outcome} equal weights. Trained on {row.training_size} of "
        f"{seeds} seeds, "
        f"their mean combined score on the others is {figure(ours.combined)} against "
        f"{figure(equal.combined)}, and they win "
        f"{share(row.wins)} of the splits. They are ahead at {better} of "
        f"{count(len(scored), 'training size')}."
    )
    return told + caveat * bool(lacking)


def validation_chart(sizes: Sequence[TrainingSize], score: str) -> Drawing | None:
    def points(pool: str) -> list[tuple[int, float, float]]:
        return [
            (
                each.training_size,
                getattr(means, score),
                2 * getattr(getattr(each, f"{pool}_error"), score, 0),
            )
            for each in sizes
            if (means := getattr(each, pool))
        ]

    traces = [
        Trace("These weights", points("weighted"), "accent"),
        Trace("Equal weights", points("equal"), "other"),
    ]
    return (
        line_chart(f"{SCORES[score]} on the test seeds", traces, "Seeds used for training")
        if traces[0].points
        else None
    )


def validation_table(sizes: Sequence[TrainingSize]) -> Table:
    def cells(means: Scores | None, errors: Scores | None, score: str) -> list[Cell]:
        error = getattr(errors, score, None)
        return [
            Cell(
                getattr(means, score, None), note="" if error is None else f"± {figure(error, 2)}"
            ),
            Cell(error),
        ]

    columns = [
        Column("Training seeds"),
        Column("Splits", numeric=True),
        Column("Splits with no pool", on_page=False),
    ]
    for title in (f"{name}, {pool}" for name in SCORES.values() for pool in ("weighted", "equal")):
        columns += [Column(title, numeric=True), Column(f"{title}, standard error", on_page=False)]
    lines = []
    for each in sizes:
        notes = [
            "sampled" * (each.splits + each.unscored < each.possible),
            f"{each.unscored} gave no pool" * bool(each.unscored),
        ]
        pools = ((each.weighted, each.weighted_error), (each.equal, each.equal_error))
        figures = (cell for score in SCORES for pool in pools for cell in cells(*pool, score))
        splits = Cell(each.splits, note=", ".join(filter(None, notes)))
        lines.append(
            Line(
                [
                    Cell(each.training_size),
                    splits,
                    Cell(each.unscored),
                    *figures,
                    Cell(each.wins, share(each.wins)),
                ]
            )
        )
    return Table("Means by training size", [*columns, Column("Wins", numeric=True)], lines)


def shuffling_verdict(found: Sequence[Located]) -> str:
    """On the best and the spread of the combined scores, with the level shared between them."""
    best, _, spread = (each for each in found if each.score == "combined")
    outcome = (
        "The experts differ by more than luck would explain."
        if min(best.p, spread.p) <= SIGNIFICANCE / 2
        else "Luck could explain the differences between the experts."
    )
    return (
        f"{outcome} With the answers shuffled, {share(best.p)} of the panels have as good a best "
        "expert, "
        f"and {share(spread.p)} have as wide a spread of combined scores."
    )


def shuffling_chart(found: Sequence[Located], score: str) -> Drawing | None:
    groups = [
        [
            Range(f"{each.statistic.capitalize()}, real", {0.5: each.real}, "accent"),
            Range("shuffled", dict(zip(_LEVELS, each.shuffled, strict=True)), "other"),
        ]
        for each in found
        if each.score == score
    ]
    return (
        range_graph(f"{SCORES[score]}, real and shuffled", groups, log=False, unit=SCORES[score])
        if groups
        else None
    )


def shuffling_table(found: Sequence[Located]) -> Table:
    titles = ("Real panel", *(f"Shuffled, {level:.0%}" for level in _LEVELS), "Share that reach it")
    lines = [
        Line(
            [
                Cell(f"{SCORES[each.score]}: {each.statistic}"),
                *map(Cell, (each.real, *each.shuffled)),
                Cell(each.p, share(each.p)),
            ]
        )
        for each in found
    ]
    return Table(
        "The real panel among the shuffled",
        [Column("Figure"), *(Column(t, numeric=True) for t in titles)],
        lines,
    )
