import hashlib
import json

import pytest
from django.urls import reverse

from elicit.audit import chain
from elicit.audit.models import Content, Event
from elicit.judgments.models import Draft, Judgment
from elicit.studies.members import Person, add_experts
from elicit.studies.models import Variable
from elicit.studies.variables import Known, add_variables
from tests.audit.faults import first_fault
from tests.cast import SEED_VALUE, text


def sha256_of(value):
    compact = json.dumps(value, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(compact.encode()).hexdigest()


def test_a_whole_study_leaves_a_chain_that_an_outsider_can_rehash(cast):
    """Follows docs/access-and-record.md, with none of Elicit's own hashing."""
    cast.run_round(rationale="Because")
    cast.score()
    previous = "0" * 64
    for event in cast.study.events.all():
        particulars = {
            "at": event.at.strftime("%Y-%m-%dT%H:%M:%S.%fZ"),
            "actor": event.actor,
            "refs": event.refs,
            "digests": {
                part.name: hashlib.sha256((part.salt + part.text).encode()).hexdigest()
                for part in event.contents.all()
            },
        }
        entry = {
            "study": cast.study.key,
            "sequence": event.sequence,
            "action": event.action,
            "previous": previous,
        }
        if event.action == "terms.accepted":
            previous = sha256_of({**entry, "version": 2, "particulars": sha256_of(particulars)})
        else:
            previous = sha256_of({**entry, "version": 1, **particulars})
        assert event.hash == previous
    assert "terms.accepted" in cast.actions()
    assert cast.actions()[-3:] == ["phase.changed", "analysis.requested", "analysis.done"]
    assert first_fault(cast.study) is None


def test_events_hold_no_name_and_no_value(cast):
    cast.run_round()
    entries = json.dumps(list(Event.objects.values("actor", "refs", "digests")))
    assert str(SEED_VALUE) not in entries
    everything = entries + " ".join(Content.objects.values_list("text", flat=True))
    assert "Synthetic" not in everything
    assert "example.org" not in everything


def swap(study, one, other):
    for old, new in ((one, 999), (other, one), (999, other)):
        study.events.filter(sequence=old).update(sequence=new)


def delete(study, sequence):
    Content.objects.filter(event__sequence=sequence).delete()
    study.events.filter(sequence=sequence).delete()


def rehash(study, sequence):
    event = study.events.get(sequence=sequence)
    event.actor = "somebody"
    event.hash = chain._entry(study, event).hash()
    event.save()


@pytest.mark.parametrize(
    ("tamper", "fault"),
    [
        (lambda s: s.events.filter(sequence=3).update(actor=""), "Entry 3 was altered."),
        (lambda s: delete(s, 3), "Entry 3 is missing."),
        (lambda s: swap(s, 3, 4), "Entry 3 was altered."),
        (lambda s: rehash(s, 3), "Entry 4 does not follow from the entry before it."),
        (
            lambda s: Content.objects.filter(event__sequence=3, name="value").update(text="1"),
            "Content of entry 3 was altered.",
        ),
        (
            lambda s: Content.objects.filter(event__sequence=3).delete(),
            "Content of entry 3 was removed with no redaction on record.",
        ),
    ],
)
def test_tampering_is_found_and_placed(cast, tamper, fault):
    client = cast.client(cast.facilitator)
    tamper(cast.study)
    assert first_fault(cast.study) == fault
    assert fault in text(client.get(cast.url("record")))


def test_a_redacted_rationale_is_gone_everywhere_and_the_chain_holds(cast):
    cast.open()
    cast.submit(cast.experts[0], [(1, 2, 3)], rationale="As I told my supervisor")
    revised = cast.submit(cast.experts[0], [(1, 2, 4)], rationale="As I told my supervisor")
    cast.close()
    client = cast.client(cast.facilitator)

    page = client.post(
        cast.url("redact", revised.number, 1), {"reason": "Identifying"}, follow=True
    )

    assert "The rationale was redacted" in text(page)
    assert not Content.objects.filter(text__contains="supervisor").exists()
    assert not Draft.objects.filter(rationale__contains="supervisor").exists()
    assert [(j.rationale, bool(j.value)) for j in Judgment.objects.all()] == [("", True)] * 2
    assert cast.actions()[-2:] == ["content.redacted"] * 2
    assert first_fault(cast.study) is None


def test_a_change_whose_event_fails_is_undone(cast, monkeypatch):
    monkeypatch.setattr(Event, "save", lambda event: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        add_experts(cast.facilitator, [Person("Synthetic C")])
    assert cast.study.members.experts().count() == 2


def test_huge_and_tiny_numbers_can_be_recorded(cast):
    add_variables(
        cast.facilitator, [(Variable(code="N", text="?", role="seed", lower=1e-99), Known(6e23))]
    )
    assert first_fault(cast.study) is None


def test_the_record_reads_as_sentences_and_downloads(cast):
    cast.run_round()
    client = cast.client(cast.reviewer)
    sentence = "Expert 9 submitted answers in round 1 of “First exercise”."
    assert sentence in text(client.get(cast.url("record")))
    assert sentence in text(client.get(reverse("record", args=[cast.study.key]) + "?csv"))


def test_the_suite_notices_a_route_that_changes_a_study_without_an_event(cast, monkeypatch):
    monkeypatch.setattr("elicit.studies.variables.record", lambda *arguments, **refs: None)
    with pytest.raises(AssertionError, match=r"studies_variable.*wrote no event"):
        cast.client(cast.facilitator).post(cast.url("variable_move", 1))
