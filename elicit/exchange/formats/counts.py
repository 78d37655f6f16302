"""Observed counts: simulator trials, and occasions of a repeated action."""

from collections.abc import Iterator
from typing import Any

from elicit.errors import Refused
from elicit.text.columns import Columns
from elicit.text.display import count, listing
from elicit.text.reading import heading, is_summary
from elicit.text.records import Record
from elicit.text.sources import Source
from elicit.text.tables import Table
from scoring.methods import bayes
from scoring.methods.msf import MOST_UNITS

USUAL_ERROR_FACTOR = 5
_WORDS = ("task", "context", "crew", "plant", "source")
_NUMBERS = ("failures", "trials", "estimate", "error_factor")
_OPTIONAL = (*_WORDS[1:], *_NUMBERS[2:])
_SYNONYMS = {"group": "task", "ef": "error_factor"}
COLUMNS = frozenset(map(heading, (*_WORDS, *_NUMBERS, *_SYNONYMS)))
_YES, _NO = ("yes", "y", "true", "x", "1"), ("no", "n", "false", "0")


def trial_columns(*, tags: bool) -> Columns:
    """With `tags`, each further column is a dimension of behaviour."""
    return Columns(_WORDS, _NUMBERS, _OPTIONAL, _SYNONYMS, takes_others=tags)


def read_trials(source: Source, *, tags: bool) -> tuple[bayes.Evidence, list[str]]:
    """Also returns notes."""
    rows, notes = trial_columns(tags=tags).read(source)
    dimensions = [name for name in rows[0].cells if name not in (*_WORDS, *_NUMBERS)]
    records, problems = [], list[str]()
    judgments: dict[tuple[str, str, bool], bayes.Judgment] = {}
    for row in rows:
        try:
            for found in _read_row(row, dimensions):
                if isinstance(found, bayes.Record):
                    records.append(found)
                elif judgments.setdefault(place_of(found), found) != found:
                    raise Refused(
                        f"{row.place}: this is a second estimate for "
                        f"{'the plant' if found.at_plant else found.task}. "
                        "Pool the experts first: two would count as independent."
                    )
        except Refused as refusal:
            problems += refusal.problems
    if problems:
        raise Refused(*problems)
    if empty := sum(row.is_missing("estimate") and not row.count("trials") for row in rows):
        notes.append(f"Left out for having no trials: {count(empty, 'row')}.")
    if dimensions:
        notes.append(f"Read as dimensions of behaviour: {listing(dimensions, 12)}.")
    if bare := sum(row.is_missing("error_factor") > row.is_missing("estimate") for row in rows):
        notes.append(
            f"{count(bare, 'estimate')} had no error factor, and got {USUAL_ERROR_FACTOR}."
        )
    return bayes.Evidence(tuple(records), tuple(judgments.values())), notes


def place_of(found: bayes.Judgment | bayes.Record) -> tuple[str, str, bool]:
    """Each place has one estimate at most. The plant is one place."""
    return ("", "", True) if found.at_plant else (found.task, found.context, False)


def trials_table(evidence: bayes.Evidence, dimensions: tuple[str, ...]) -> Table:
    """In the layout that `read_trials` reads."""
    counted = (
        [r.task, r.context, r.crew, "yes" * r.at_plant, "", r.failures, r.trials, None, None]
        + [dict(r.tags).get(name, "") for name in dimensions]
        for r in evidence.records
    )
    judged = (
        [
            j.task,
            j.context,
            "",
            "yes" * j.at_plant,
            j.source,
            None,
            None,
            j.estimate,
            j.error_factor,
        ]
        + [""] * len(dimensions)
        for j in evidence.judgments
    )
    rows: list[list[Any]] = [*counted, *judged]
    return Table.of("Evidence", [*_WORDS, *_NUMBERS, *dimensions], rows)


def read_occasions(source: Source) -> tuple[tuple[int, ...], list[str]]:
    """How often there were 0, 1, ... errors. Also returns notes."""
    rows, notes = Columns((), ("errors", "occasions")).read(source)
    found: dict[int, int] = {}
    for row in rows:
        errors = row.count("errors")
        if errors > MOST_UNITS:
            raise Refused(f"{row.place}: the model takes up to {MOST_UNITS} units.")
        if errors in found:
            raise Refused(f"{row.place}: {count(errors, 'error')} already has a row.")
        found[errors] = row.count("occasions")
    if gaps := [str(n) for n in range(max(*found, 1) + 1) if n not in found]:
        raise Refused(
            f"{source.name} has no row for {listing(gaps)} errors. Give one for each of 0 to n."
        )
    return tuple(found[n] for n in sorted(found)), notes


def _read_row(row: Record, dimensions: list[str]) -> Iterator[bayes.Record | bayes.Judgment]:
    task, context, mark = row.text("task"), row.cells["context"], row.cells["plant"].casefold()
    if is_summary(task) and not row.is_missing("trials"):
        raise Refused(f"{row.place}: a row of totals would count the trials twice. Remove it.")
    if mark not in (*_YES, *_NO) and not row.is_missing("plant"):
        raise Refused(f"{row.place}, column plant: write yes or no.")
    if not (row.is_missing("failures") and row.is_missing("trials")):
        failures, trials = row.count("failures"), row.count("trials")
        if failures > trials:
            raise Refused(
                f"{row.place}: {count(failures, 'failure')} in {count(trials, 'trial')} is "
                "impossible."
            )
        record = bayes.Record(
            task,
            context,
            row.cells["crew"],
            failures=failures,
            trials=trials,
            tags=tuple((name, row.cells[name]) for name in dimensions if row.cells[name]),
            at_plant=mark in _YES,
        )
        yield from [record] * bool(trials)
    elif row.is_missing("estimate"):
        raise Refused(f"{row.place}: it has neither counts nor an estimate.")
    if row.is_missing("estimate"):
        if not row.is_missing("error_factor"):
            raise Refused(f"{row.place}: it has an error factor and no estimate.")
        return
    estimate = row.number("estimate", probability=True)
    factor = USUAL_ERROR_FACTOR if row.is_missing("error_factor") else row.number("error_factor")
    if not 0 < estimate <= 1:
        raise Refused(f"{row.place}, column estimate: it must be above 0 and at most 1.")
    if factor < 1:
        raise Refused(f"{row.place}, column error_factor: it must be 1 or more.")
    yield bayes.Judgment(
        task,
        context,
        estimate=estimate,
        error_factor=factor,
        source=row.cells["source"],
        at_plant=mark in _YES,
    )
