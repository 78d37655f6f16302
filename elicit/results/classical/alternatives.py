"""The experts under other tests of accuracy, and quantile averaging beside the pool."""

from elicit.results.classical.reading import ACCURACIES, Reading
from elicit.results.classical.verdicts import POOR_CALIBRATION
from elicit.text.display import count, listing, percent
from elicit.text.tables import Cell, Column, Line, Table


def accuracy_table(reading: Reading) -> Table:
    found = reading.comparison.accuracies
    lines = [
        Line([Cell(reading.label(expert.id)), *map(Cell, scores)])
        for expert, *scores in zip(reading.scored, *found.values(), strict=True)
    ]
    columns = [Column("Expert"), *(Column(ACCURACIES[test], numeric=True) for test in found)]
    return Table("Accuracy under each test", columns, lines if found else [])


def accuracy_verdict(reading: Reading) -> str:
    scores = zip(reading.scored, *reading.comparison.accuracies.values(), strict=True)
    disputed = [
        reading.label(expert.id)
        for expert, *own in scores
        if len({score >= POOR_CALIBRATION for score in own if score is not None}) > 1
    ]
    if not disputed:
        return f"All five tests agree on who reaches {POOR_CALIBRATION}."
    return (
        f"The tests disagree on whether {count(len(disputed), 'expert')} should reach "
        f"{POOR_CALIBRATION}: {listing(disputed, 4)}."
    )


def averaging_table(reading: Reading) -> Table:
    averaged, pool = reading.comparison.averaged, reading.pool
    lines = [
        Line(
            [Cell("Calibration"), Cell(pool.calibration), Cell(averaged.calibration)], marked=True
        ),
        Line(
            [Cell("Information, seeds"), Cell(pool.info_seeds), Cell(averaged.info_seeds)],
            marked=True,
        ),
    ]
    for subject in reading.headline:
        both = subject.pooled(reading.result), subject.by_level(averaged.quantiles[subject.index])
        lines += [
            Line(
                [
                    Cell(f"{subject.item.id}, {percent(level)}"),
                    *(Cell(own.get(level)) for own in both),
                ]
            )
            for level in subject.item.levels
        ]
    columns = [
        Column("Figure"),
        Column("This pool", numeric=True),
        Column("Averaged quantiles", numeric=True),
    ]
    return Table("Quantile averaging, for comparison only", columns, lines)
