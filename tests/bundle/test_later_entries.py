"""Anybody can add entries after a fingerprint. They must not undo what it vouches for."""

import pytest

from elicit.audit.chain import append, redact
from elicit.audit.hashing import digest
from elicit.bundle.checking import faults_in
from elicit.bundle.verifying import Fingerprint
from elicit.judgments.answers import redact_rationale
from elicit.judgments.models import Judgment
from elicit.studies.members import Person, accept_terms, add_experts, edit_member
from scoring.models import Analysis
from tests.bundle.files import Opened
from tests.cast import ANSWERS


def faults_of(bundle, fingerprint):
    bundle.append("bundle.downloaded", level=bundle.manifest["level"])
    return bundle.verified(fingerprint).faults


def test_answers_cannot_be_redacted_from_under_their_receipt(cast):
    receipt = Fingerprint("receipt", 14, cast.run_round()[0].event.hash)
    bundle = Opened.of(cast.facilitator)
    bundle["contents"].remove(bundle.part(14, "judgments"))
    del bundle["judgments"][:3]
    bundle.append("content.redacted", event=14, part="judgments")
    assert faults_of(bundle, receipt) == [
        "Entry 19 leaves out content of entry 14 that must stay on the record."
    ]


@pytest.mark.parametrize("excuse", ["redaction", "import"])
def test_a_result_cannot_be_freed_of_its_digest(scored, excuse):
    staff, done = scored.facilitator, scored.study.events.last()
    if excuse == "redaction":
        redact(staff, done, "result_digest", "")
    else:
        done.contents.get(name="result_digest").delete()
        append(
            scored.study, staff.key, "bundle.imported", {}, {"withheld": [[19, "result_digest"]]}
        )
    Analysis.objects.update(stored_result={"version": 1, "data": {}})
    assert faults_in(scored.study) == [
        "Entry 20 leaves out content of entry 19 that must stay on the record."
    ]


def test_redactions_are_listed(scored):
    redact_rationale(scored.facilitator, Judgment.objects.first(), "It names somebody")
    found = Opened.of(scored.facilitator).verified()
    assert (found.faults, found.withheld) == ([], ["Text redacted on the record, in entry 14."])


def test_an_analysis_does_not_end_twice(scored):
    fingerprint = Fingerprint("fingerprint", 19, scored.study.events.last().hash)
    bundle = Opened.of(scored.facilitator)
    [analysis] = bundle["analyses"]
    analysis["stored_result"]["data"]["chosen"]["experts"][0]["info_all"] = 9
    analysis["engine_version"] = "0.0.1"
    said = {"result_digest": digest(analysis["stored_result"]), "engine_version": "0.0.1"}
    bundle.append("analysis.done", said, analysis=1)
    assert faults_of(bundle, fingerprint) == ["Entry 21 does not fit the entries before it."]


@pytest.mark.parametrize(
    "action",
    ["study.created", "variable.added", "member.added", "round.opened", "analysis.requested"],
)
def test_nothing_is_made_twice(scored, action):
    first = scored.study.events.filter(action=action).first()
    content = Opened.of(scored.facilitator).content(first.sequence)
    append(scored.study, first.actor, action, content, first.refs)
    assert faults_in(scored.study) == ["Entry 21 does not fit the entries before it."]


def test_withholding_groups_does_not_let_a_forger_change_them(cast):
    people = [Person("Somebody", groups=(f"Group {letter}",)) for letter in "AB"]
    for expert in add_experts(cast.facilitator, people):
        accept_terms(expert, cast.study.terms_digest)
        cast.experts.append(expert)
    cast.open()
    for expert, answers in zip(cast.experts, ANSWERS * 2, strict=True):
        cast.submit(expert, answers)
    cast.close()
    cast.score(group="Group A")
    done = cast.study.events.last()
    bundle = Opened.of(cast.facilitator, "full")
    [analysis], staff = bundle["analyses"], cast.facilitator

    edit_member(staff, cast.experts[0], Person("Somebody"))
    smaller = cast.score(group="Group A")
    analysis.update(
        input_digest="", stored_input=smaller.stored_input, stored_result=smaller.stored_result
    )
    dropped = cast.experts[0].key
    next(row for row in bundle["members"] if row["key"] == dropped)["groups"] = []
    parts = [(done.sequence - 1, "input_digest"), (done.sequence, "result_digest")] + [
        (event["sequence"], "groups")
        for event in bundle["events"]
        if "groups" in event.get("digests", ()) and event["refs"]["member"] == dropped
    ]
    for part in parts:
        bundle["contents"].remove(bundle.part(*part))
        bundle.manifest["withheld"].append(part)
    found = bundle.verified(Fingerprint("fingerprint", done.sequence, done.hash))
    assert (
        f"Content of entry {done.sequence} is withheld, which this bundle may not do."
    ) in found.faults
