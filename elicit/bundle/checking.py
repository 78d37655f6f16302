"""Check a study's rows against its chain, whether they come from a bundle or the database."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from django.db import transaction

from elicit.audit.chain import PartName, chain_faults
from elicit.bundle.agreement import altered_inputs, broken_references, disagreements
from elicit.bundle.commitments import Commitments
from elicit.bundle.database import read_rows
from elicit.bundle.entries import Entry, entries_in
from elicit.bundle.inputs import Regathering, TakesOtherResults
from elicit.bundle.replay import Replay
from elicit.bundle.tables import Row, Rows
from elicit.bundle.withholding import wrongly_erased
from elicit.errors import Refused
from elicit.studies.models import Study
from scoring.registry import method_named

# What reading rows of the wrong shape can raise. Its text may hold a value, so it is never shown.
_MALFORMED = (
    ArithmeticError,
    AssertionError,
    AttributeError,
    LookupError,
    RecursionError,
    TypeError,
    ValueError,
)


@dataclass
class Findings:
    faults: list[str] = field(default_factory=list)
    # Departures from a commitment. They are on the record, and so no faults.
    changes: list[str] = field(default_factory=list)
    # The analyses whose input was gathered again from the answers, and those where it cannot be.
    gathered: list[int] = field(default_factory=list)
    not_gathered: list[int] = field(default_factory=list)


def faults_in(study: Study) -> list[str]:
    """Each names its place and no value. Nothing is recomputed, so a page can wait for it."""
    rows = read_rows(study)
    if faults := check(rows).faults:
        # A change may have fallen between two tables' queries. Only then is the lock worth it.
        with transaction.atomic():
            study.lock()
            settled = read_rows(study)
        return faults if settled == rows else check(settled).faults
    return []


def check(rows: Rows, withheld: Collection[PartName] = ()) -> Findings:
    """It stops at a broken chain, since the tables can only be held against a sound one."""
    findings = Findings()
    try:
        entries = entries_in(rows)
        findings.faults += chain_faults([entry.link for entry in entries], withheld)
        findings.faults = findings.faults or list(broken_references(rows))
        findings.faults = findings.faults or list(wrongly_erased(rows, entries))
        if not findings.faults:
            findings.faults += _against_entries(rows, entries, findings)
    except _MALFORMED:
        findings.faults.append("A row holds what no study could, so the checks did not finish.")
    return findings


def _against_entries(rows: Rows, entries: list[Entry], findings: Findings) -> Iterator[str]:
    replay = Replay(rows["study"][0]["key"])
    commitments, regathering = Commitments(replay), Regathering(replay)
    analyses = {row["number"]: row for row in rows["analyses"]}
    for entry in entries:
        try:
            replay.apply(entry)
            yield from commitments.faults(entry)
            if entry.action == "answers.submitted":
                yield from _out_of_time(replay, entry)
            if entry.action == "analysis.requested" and entry.refs["analysis"] in analyses:
                requested = analyses[entry.refs["analysis"]]
                yield from _input_faults(replay, regathering, requested, findings)
        except _MALFORMED:
            yield f"Entry {entry.number} does not fit the entries before it."
            return
    for exercise in replay.tables["exercises"].values():
        method_named(exercise["method_name"])  # One that is not installed is no fault of the rows.
    findings.changes = commitments.changes
    yield from disagreements(rows, replay)
    yield from altered_inputs(rows)


def _out_of_time(replay: Replay, entry: Entry) -> Iterator[str]:
    if replay.tables["rounds"][replay.tables["submissions"][entry.number]["round"]]["closed_at"]:
        yield f"Entry {entry.number} submits answers after their round had closed."


def _input_faults(
    replay: Replay, regathering: Regathering, analysis: Row, findings: Findings
) -> Iterator[str]:
    number = analysis["number"]
    if replay.tables["analyses"][number]["stored_settings"] is None:
        return  # Withheld.
    try:
        agrees = regathering.agrees_with_record(analysis)
    except TakesOtherResults:
        findings.not_gathered.append(number)
        if not analysis["input_digest"]:
            yield f"Analysis {number}: its input has no digest, and cannot be gathered again."
        return
    except (Refused, *_MALFORMED):
        agrees = False
    findings.gathered.append(number)
    if not agrees:
        yield f"Analysis {number}: its input is not the answers and values on record at the time."
