"""Verify a bundle: its rows against its chain, fingerprints held elsewhere, and its results."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from elicit import __version__, stored
from elicit.audit.chain import REDACTION
from elicit.audit.comparing import differences
from elicit.bundle.archive import Bundle
from elicit.bundle.checking import Findings, check
from elicit.bundle.entries import DOWNLOAD, Entry, entries_in
from elicit.bundle.tables import Row
from elicit.bundle.withholding import entries_on_deleted_values, withheld_parts, wrongly_withheld
from elicit.errors import Refused
from elicit.studies.data_tables import Files
from elicit.text.display import count, listing
from scoring.models import Analysis
from scoring.registry import method_named

VERIFIED, FAILED, ENGINE_DIFFERS = "verified", "failed", "engine-differs"


@dataclass(frozen=True)
class Fingerprint:
    """An entry's number and hash, from a receipt or a report."""

    kind: str
    entry: int
    hash: str

    @classmethod
    def read(cls, kind: str, words: Sequence[str]) -> "Fingerprint":
        typed = re.fullmatch(r"(?:entry )?([0-9]{1,9})[ :,]+(.*)", " ".join(words).lower().strip())
        code = re.sub(r"[\s-]", "", typed[2]) if typed else ""
        if not typed or not re.fullmatch("[0-9a-f]{64}", code):
            raise Refused(
                f"--{kind} takes an entry's number, then all eight groups of its code, as in "
                f"--{kind} 17 3f9a01bc 77d20e4a …"
            )
        return cls(kind, int(typed[1]), code)


@dataclass
class Verification(Findings):
    withheld: list[str] = field(default_factory=list)
    matched: list[str] = field(default_factory=list)
    recomputed: list[int] = field(default_factory=list)
    engine_differences: list[str] = field(default_factory=list)

    @property
    def verdict(self) -> str:
        return FAILED if self.faults else ENGINE_DIFFERS if self.engine_differences else VERIFIED


def verify(
    bundle: Bundle, fingerprints: Sequence[Fingerprint] = (), *, recompute: bool = True
) -> Verification:
    found = Verification(**vars(check(bundle.rows, bundle.withheld)))
    entries = entries_in(bundle.rows)
    if not found.faults:
        found.faults += wrongly_withheld(bundle, entries)
        last = entries[-1]
        if (last.action, last.refs.get("level")) != (DOWNLOAD, bundle.level):
            found.faults.append(
                f"The record ends at entry {last.number}, which is not this bundle's download: "
                "its end was cut off or changed."
            )
        found.withheld = list(_withheld_in_words(bundle, entries))
    if recompute and not found.faults:
        files = {row["number"]: row["data"] for row in bundle.rows["attachments"]}
        for row in bundle.rows["analyses"]:
            if row["status"] == Analysis.Status.DONE and row["stored_settings"] is not None:
                _recompute(row, files.__getitem__, found)
    for fingerprint in fingerprints:
        _match(fingerprint, entries, found)
    return found


def _match(held: Fingerprint, entries: list[Entry], found: Verification) -> None:
    entry = next((each for each in entries if each.number == held.entry), None)
    if not entry:
        found.faults.append(
            f"The {held.kind} is for entry {held.entry}, which is not in this bundle: the record "
            "was cut off, or the bundle is older or of another study."
        )
    elif held.hash != entry.link.entry.hash():
        found.faults.append(
            f"Entry {held.entry} does not match the {held.kind}: the record was rewritten at or "
            "before it, or the code is mistyped or of another study."
        )
    else:
        found.matched.append(f"The {held.kind} matches entry {held.entry} ({entry.action}).")


def _recompute(row: Row, files: Files, found: Verification) -> None:
    number, engine = row["number"], row["engine_version"]
    try:
        places = list(differences(row["stored_result"], _result_of(row, files)))
    except Exception as error:  # An older engine may have taken what this one cannot.
        places = [f"it cannot be calculated again ({str(error)[:200]})"]
    if not places:
        found.recomputed.append(number)
        return
    others = f", and it differs in {count(len(places) - 1, 'other place')}" * (len(places) > 1)
    # With its digest withheld, nothing but recomputation vouches for a result.
    if engine == __version__ or not row["input_digest"]:
        advice = f" Verify it with Elicit {engine}, which made it." * (engine != __version__)
        found.faults.append(f"Analysis {number}: {places[0]}{others}.{advice}")
    else:
        found.engine_differences.append(
            f"Analysis {number}, made by Elicit {engine} and recomputed by {__version__}: "
            f"{places[0]}{others}."
        )


def _result_of(row: Row, files: Files) -> Any:
    scoring = method_named(row["method_name"]).scoring
    scoring = scoring and scoring.checks if row["parent"] else scoring
    assert scoring
    given: Any = stored.load(scoring.input_type, row["stored_input"])
    settings: Any = stored.load(scoring.settings_type, row["stored_settings"])
    return stored.dump(
        scoring.calculate(scoring.with_files(given, files), settings, lambda share: None)
    )


def _withheld_in_words(bundle: Bundle, entries: list[Entry]) -> Iterator[str]:
    parts = withheld_parts(bundle, entries)
    answers = {number for number, name in parts if name == "judgments"}
    if answers:
        yield (
            f"The answers to a secret round, in {_entries(answers)}. Their counts cannot "
            "be checked."
        )
    if values := entries_on_deleted_values(bundle.rows, entries) & {number for number, _ in parts}:
        yield f"The sealed values of deleted variables, in {_entries(values)}."
    if redacted := {entry.refs["event"] for entry in entries if entry.action == REDACTION}:
        yield f"Text redacted on the record, in {_entries(redacted)}."
    told = answers | values
    kinds = Counter(name.partition(" ")[0] for number, name in parts if number not in told)
    if kinds:
        tally = ", ".join(f"{kind} ({kinds[kind]})" for kind in sorted(kinds))
        yield f"Parts of entries that could tell who an expert is: {tally}."
    if veiled := sum(entry.is_veiled for entry in entries):
        yield f"Who and when, in {veiled} of the entries: those on links, consent and leaving."
    analyses = bundle.rows["analyses"]
    if whole := {row["number"] for row in analyses if row["stored_settings"] is None}:
        yield f"Analyses of a single group, whole: {_listed(whole)}."
    if ungrouped := {row["number"] for row in analyses if not row["input_digest"]} - whole:
        yield (
            f"The groups in analyses {_listed(ungrouped)}. These rest on being gathered and "
            "calculated again, and not on their digests."
        )


def _entries(numbers: set[int]) -> str:
    return f"{'entries' if len(numbers) > 1 else 'entry'} {_listed(numbers)}"


def _listed(numbers: set[int]) -> str:
    return listing([str(number) for number in sorted(numbers)], 20)
