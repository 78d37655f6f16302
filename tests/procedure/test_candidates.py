import pytest
from django.core.exceptions import PermissionDenied

from elicit.audit.models import Content
from elicit.procedure.candidates import Nomination, erase_candidate, save_candidate, seat_selected
from elicit.procedure.reading import documents
from elicit.studies.models import Study
from tests.cast import text
from tests.pages import fields_of, send


def selected(cast, name, **more):
    return save_candidate(cast.facilitator, Nomination(name=name, decision="selected", **more))


def test_from_nomination_to_the_panel(cast):
    staff, first = cast.client(cast.facilitator), selected(cast, "synthetic a")
    typed = {"name": "Ines Invented", "background": "Twenty years", "nominated_by": first.key}
    assert "Nominated by synthetic a" in text(send(staff, cast.url("candidate"), **typed))
    twice = send(staff, cast.url("candidate"), **typed)
    assert "already listed" in text(twice)
    assert fields_of(twice)["background"] == ["Twenty years"]
    page = text(staff.get(cast.url("guide_step", 6)))
    assert all(
        words in page for words in ("fewer than the four", "outside the", "No decision on 1")
    )

    ines = cast.study.candidates.get(name="Ines Invented")
    send(staff, cast.url("candidate", ines.key), decision="selected", reason="Knows the plant")
    for _ in range(2):
        page = text(staff.post(cast.url("candidates_seat"), follow=True))
    assert cast.study.members.experts().count() == 3
    assert "Is Expert 4." in page

    reviewed = text(cast.client(cast.reviewer).get(cast.url("guide_step", 6)))
    assert "Knows the plant" in reviewed
    assert "Is Expert" not in reviewed
    kept = str([*Content.objects.values_list("text"), *cast.study.events.values_list("refs")])
    for words in ("Ines", "Twenty years", "Knows the plant"):
        assert words not in kept + str(documents(cast.reviewer))


def test_two_editors_do_not_overwrite_each_other_unawares(cast):
    staff, url = cast.client(cast.facilitator), cast.url("candidate", selected(cast, "Ines").key)
    stale = fields_of(staff.get(url))
    send(staff, url, background="First")
    refused = staff.post(url, stale | {"background": "Second"})
    assert "A colleague changed this" in text(refused)
    staff.post(url, fields_of(refused))
    assert cast.study.candidates.get().background == "Second"


def test_erasure_works_in_a_signed_study_and_cuts_the_link_to_the_number(cast):
    ines = selected(cast, "Ines", affiliation="Plant", background="CV", reason="Good")
    seat_selected(cast.facilitator)
    with pytest.raises(PermissionDenied):
        erase_candidate(cast.reviewer, ines)
    Study.objects.update(is_locked=True)
    cast.client(cast.facilitator).post(cast.url("candidate_erase", ines.key))
    erase_candidate(cast.facilitator, ines)
    assert (ines.name, ines.member) == ("Erased candidate", None)
    assert not (ines.affiliation)
    assert not (ines.background)
    assert not (ines.reason)
    assert cast.actions().count("candidate.erased") == 1
    Study.objects.update(is_locked=False)
    assert seat_selected(cast.facilitator) == []
