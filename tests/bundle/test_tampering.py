"""Each change is made once in the database and once in a bundle, and is found at its place."""

import json
import re

import pytest

from elicit.audit.hashing import digest
from elicit.audit.models import Content
from elicit.bundle.checking import faults_in
from elicit.bundle.verifying import Fingerprint
from elicit.judgments.discussion import moderate_reasons
from elicit.judgments.models import Judgment, Question
from elicit.studies.models import KnownValue
from elicit.studies.variables import Known, set_known_values
from scoring.models import Analysis
from tests.bundle.files import Opened, undone
from tests.cast import ANSWERS, SEED_VALUE

JUDGMENT = "The judgment of entry 14 on question 1 in round 1 of exercise 1"


def forged(document, old, new):
    assert old in json.dumps(document)
    return json.loads(json.dumps(document).replace(old, new))


def forge(rows, field, old, new):
    rows.update(**{field: forged(getattr(rows.get(), field), old, new)})


def forge_row(row, field, old, new):
    row[field] = forged(row[field], old, new)


def first_judgment():
    return Judgment.objects.filter(submission__event__sequence=14, question__position=1)


def delete_entry(study):
    Content.objects.filter(event__sequence=5).delete()
    study.events.filter(sequence=5).delete()


def swap_entries(study):
    for old, new in ((5, 999), (6, 5), (999, 6)):
        study.events.filter(sequence=old).update(sequence=new)


def swap_rows(bundle):
    bundle["events"][4:6] = bundle["events"][5], bundle["events"][4]


CASES = {
    "altered event": (
        lambda study: study.events.filter(sequence=5).update(actor="somebody"),
        lambda bundle: bundle["events"][4].update(actor="somebody"),
        "Entry 5 was altered.",
    ),
    "deleted event": (delete_entry, lambda bundle: bundle["events"].pop(4), "Entry 5 is missing."),
    "reordered events": (swap_entries, swap_rows, "Entry 5 "),
    "judgment": (
        lambda study: forge(first_judgment(), "value", "5000.0", "5001.0"),
        lambda bundle: forge_row(bundle["judgments"][0], "value", "5000.0", "5001.0"),
        f"{JUDGMENT} differs from entry 14 in: value.",
    ),
    "deleted judgment": (
        lambda study: first_judgment().delete(),
        lambda bundle: bundle["judgments"].pop(0),
        f"{JUDGMENT} is missing, though entry 14 has it.",
    ),
    "rationale": (
        lambda study: first_judgment().update(rationale="No reason"),
        lambda bundle: bundle["judgments"][0].update(rationale="No reason"),
        f"{JUDGMENT} differs from entry 14 in: rationale.",
    ),
    "rationale hidden as if moderated": (
        lambda study: first_judgment().update(was_moderated=True),
        lambda bundle: bundle["judgments"][0].update(was_moderated=True),
        f"{JUDGMENT} differs from entry 14 in: moderation.",
    ),
    "seed value": (
        lambda study: KnownValue.objects.filter(variable__code="S1").update(value=6400),
        lambda bundle: bundle["known_values"][0].update(value=6400),
        "The known value of variable 1 (S1) differs from entry 3 in: value.",
    ),
    "question": (
        lambda study: forge(Question.objects.filter(position=2), "stored_definition", "long", "x"),
        lambda bundle: forge_row(bundle["questions"][1], "stored_definition", "long", "x"),
        "Question 2 in round 1 of exercise 1 differs from entry 13 in: wording.",
    ),
    "input": (
        lambda study: forge(Analysis.objects.all(), "stored_input", "5000.0", "5001.0"),
        lambda bundle: forge_row(bundle["analyses"][0], "stored_input", "5000.0", "5001.0"),
        "Analysis 1: its input is not the answers and values on record at the time.",
    ),
    "result": (
        lambda study: forge(Analysis.objects.all(), "stored_result", '"id": "4"', '"id": "5"'),
        lambda bundle: forge_row(bundle["analyses"][0], "stored_result", '"id": "4"', '"id": "5"'),
        "Analysis 1 differs from entry 19 in: result.",
    ),
    "engine version": (
        lambda study: Analysis.objects.update(engine_version="0.0.1"),
        lambda bundle: bundle["analyses"][0].update(engine_version="0.0.1"),
        "Analysis 1 differs from entry 19 in: engine version.",
    ),
}


def test_tampering_is_found_at_its_place(scored):
    whole = Opened.of(scored.facilitator).packed()
    for case, (in_database, in_bundle, fault) in CASES.items():
        in_bundle(bundle := Opened(whole))
        found = bundle.verified()
        assert found.verdict == "failed", case
        with undone():
            in_database(scored.study)
            for faults in (found.faults, faults_in(scored.study)):
                assert faults[0].startswith(fault), case
                assert not re.search("7391|6400|500[01]", " ".join(faults)), case


def test_an_open_round_is_checked_too(cast):
    cast.open()
    cast.submit(cast.experts[0], ANSWERS[0])
    assert faults_in(cast.study) == []
    first_judgment().update(abstained=True)
    assert faults_in(cast.study) == [f"{JUDGMENT} differs from entry 14 in: abstention."]


def test_revised_carried_and_moderated_answers_are_no_faults(cast):
    cast.use("delphi")
    cast.run_round(rationale="Because")
    moderate_reasons(cast.facilitator, cast.round, {Judgment.objects.first(): "Reworded"})
    while not cast.exercise.open_round:
        cast.advance()
    cast.submit(cast.experts[0], [(2000, 5500, 8000)], rationale="Because")
    cast.close()
    for basis in ("usual", "revised", "private"):
        cast.score(basis)
    assert Judgment.objects.filter(moderated="Reworded").count() == 2
    assert faults_in(cast.study) == []


def test_a_value_that_was_swapped_only_while_scoring_is_found(cast):
    cast.run_round()
    seed = KnownValue.objects.filter(variable__code="S1")
    seed.update(value=6400)
    cast.score()
    seed.update(value=SEED_VALUE)
    assert faults_in(cast.study) == [
        "Analysis 1: its input is not the answers and values on record at the time."
    ]


def test_a_value_that_was_swapped_while_a_round_opened_breaks_the_commitment(cast):
    seed = KnownValue.objects.filter(variable__code="S1")
    seed.update(value=6400)
    cast.open()
    seed.update(value=SEED_VALUE)
    assert faults_in(cast.study) == [
        "Round 1 of exercise 1 commits, in entry 13, to other values than were known."
    ]


def test_changes_on_the_record_are_listed_and_are_no_faults(scored):
    set_known_values(scored.facilitator, {scored.variables[0]: Known(6400)})
    scored.score(weights="equal")
    found = Opened.of(scored.facilitator).verified()
    assert (found.verdict, found.recomputed) == ("verified", [1, 2])
    assert found.changes == [
        "Entry 20: the known value of S1, or its source, was changed after round 1 of exercise 1 "
        "opened.",
        "Entry 21: analysis 2 differs from the plan in: weights.",
    ]


def test_a_rehashed_chain_fails_only_against_a_receipt(scored):
    receipt = Fingerprint("receipt", 14, scored.submissions[0].event.hash)
    bundle = Opened.of(scored.facilitator)
    assert bundle.verified(receipt).matched == ["The receipt matches entry 14 (answers.submitted)."]
    bundle["judgments"][0]["rationale"] = "No reason"
    bundle.rewrite(14, "rationale 1", '"No reason"')
    assert bundle.verified().verdict == "verified"
    [fault] = bundle.verified(receipt).faults
    assert fault.startswith("Entry 14 does not match the receipt: the record was rewritten")


def test_a_chain_cut_short_fails_against_a_receipt(cast):
    earlier = Opened.of(cast.facilitator)
    event = cast.run_round()[1].event
    assert earlier.verified().verdict == "verified"
    [fault] = earlier.verified(Fingerprint("receipt", 16, event.hash)).faults
    assert fault.startswith("The receipt is for entry 16, which is not in this bundle")

    later = Opened.of(cast.facilitator)
    later["events"].pop()
    assert "ends at entry 18, which is not this bundle's download" in later.verified().faults[0]


@pytest.mark.parametrize(("engine", "verdict"), [(None, "failed"), ("0.0.1", "engine-differs")])
def test_a_result_that_does_not_recompute_is_told_apart_by_its_engine(scored, engine, verdict):
    bundle = Opened.of(scored.facilitator)
    [analysis] = bundle["analyses"]
    analysis["stored_result"]["data"]["chosen"]["experts"][0]["info_all"] *= 1.001
    bundle.rewrite(19, "result_digest", json.dumps(digest(analysis["stored_result"])))
    if engine:
        analysis["engine_version"] = engine
        bundle.rewrite(19, "engine_version", json.dumps(engine))
    found = bundle.verified()
    assert found.verdict == verdict
    [difference] = found.faults + found.engine_differences
    assert difference.startswith("Analysis 1")
    assert "experts[0].info_all" in difference


@pytest.mark.parametrize(("level", "part"), [("review", "rationale 1"), ("full", "judgments")])
def test_declaring_something_withheld_does_not_excuse_it(cast, level, part):
    cast.run_round(rationale="Because")
    bundle = Opened.of(cast.facilitator, level)
    bundle["contents"].remove(bundle.part(14, part))
    bundle.manifest["withheld"].append([14, part])
    bundle["judgments"][0]["rationale"] = ""
    if part == "judgments":
        del bundle["judgments"][:3]
    assert "Content of entry 14 is withheld, which this bundle may not do." in (
        bundle.verified().faults
    )
