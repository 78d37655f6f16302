import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from elicit.bundle.importing import import_bundle
from elicit.errors import Refused
from elicit.judgments.answers import redact_rationale
from elicit.lifecycle.archiving import archive_study, unarchive_study
from elicit.review.comments import add_comment
from elicit.review.guarding import erase_member
from elicit.review.signing import last_change, reopen, sign, signatures
from elicit.studies.access import Archived, Signed
from elicit.studies.studies import Brief, create_study, edit_study
from scoring.analyses import request_recomputation, stale_reasons
from tests.api.calls import Caller
from tests.bundle.files import Opened, undone
from tests.cast import Cast, account, text
from tests.lifecycle.rows import all_rows
from tests.pages import send


def test_it_moves_to_the_archived_section_and_back_and_loses_nothing(cast):
    cast.run_round()
    cast.score()
    client, before = cast.client(cast.facilitator), all_rows()
    page = text(client.post(cast.url("study_archive"), follow=True))
    current, archived = page.split('<h2 id="archived"')
    assert (cast.url("overview") in current, cast.url("overview") in archived) == (False, True)
    variables = text(client.get(cast.url("variables")))
    assert "archived, and so read-only" in variables
    assert cast.url("variable_add") not in variables
    assert cast.url("advance", 1) not in text(client.get(cast.exercise.page))
    assert stale_reasons(cast.study.analyses.all()) == {}

    for _ in range(2):
        client.post(cast.url("study_unarchive"))
    assert 'id="archived"' not in text(client.get("/"))
    assert [name for name, rows in all_rows().items() if rows != before[name]] == ["Event"]
    assert cast.actions()[-3:] == ["analysis.done", "study.archived", "study.unarchived"]
    assert "brought the study back" in text(client.get(cast.url("record")))


def test_open_rounds_and_unfinished_analyses_block_it_each_with_a_link(cast):
    cast.run_round()
    cast.score()
    cast.study.analyses.update(status="running", lease_until="2999-01-01T00:00Z")
    cast.open()
    page = text(cast.client(cast.facilitator).post(cast.url("study_archive"), follow=True))
    assert f'<a href="{cast.exercise.page}">Close round 2 of “First exercise”' in page
    assert f'<a href="{cast.url("analysis", 1)}">Let analysis 1 finish' in page
    assert "study.archived" not in cast.actions()


def test_it_refuses_changes_and_review_but_not_erasure(cast):
    [own, _] = cast.run_round(rationale="Because")
    analysis, staff, reviewer = cast.score(), cast.facilitator, cast.reviewer
    archive_study(staff)
    before = cast.actions()
    for change in (
        cast.open,
        cast.score,
        lambda: add_comment(reviewer, "Late"),
        lambda: request_recomputation(reviewer, analysis),
        lambda: sign(reviewer, "accepted", "", seen=last_change(cast.study)),
        lambda: redact_rationale(own.expert, own.judgments.first(), "Mine"),
    ):
        with pytest.raises(Archived):
            change()
    page = send(cast.client(staff), cast.url("study_edit"), title="Other")
    assert (page.status_code, cast.url("study_settings") in text(page)) == (409, True)
    assert cast.actions() == before
    erase_member(staff, cast.experts[1])
    assert cast.actions()[-1] == "member.erased"


def test_it_can_be_exported_verified_and_imported_as_archived(cast):
    with undone():
        other = Cast("Elsewhere")
        other.run_round()
        other.score()
        archive_study(other.facilitator)
        report = Caller.of(other, other.facilitator)
        assert report.send("post", "export/", {"format": "bundle"}).status_code == 200
        client = other.client(other.reviewer)
        assert send(client, other.url("report")).status_code == 200
        assert other.actions()[-1] == "report.downloaded"
        bundle = Opened.of(other.reviewer)
    assert bundle.verified().verdict == "verified"
    assert import_bundle(account("Importer"), bundle.read()).study.is_archived
    bundle["study"][0]["is_archived"] = False
    assert "is archived" in bundle.verified().faults[0]


def test_a_signature_stays_in_force_and_one_in_hand_is_not_made_stale(cast):
    cast.run_round()
    staff, reviewer = cast.facilitator, cast.reviewer
    seen = last_change(cast.study)
    sign(staff, "prepared", "", seen=seen)
    archive_study(staff)
    with pytest.raises(Archived):
        reopen(staff, "To change it")
    unarchive_study(staff)
    sign(reviewer, "accepted", "", seen=seen)
    assert [each.is_in_force for each in signatures(cast.study)] == [True, True]
    with pytest.raises(Signed):
        edit_study(staff, Brief(title="Other"))


def test_an_experts_link_says_so_and_still_leads_to_their_receipt(cast):
    [own, _] = cast.run_round()
    link, client = cast.link(own.expert), Client()
    archive_study(cast.facilitator)
    assert "archived and takes no more answers" in text(client.get(link))
    page = text(send(client, link))
    assert reverse("receipt", args=[own.expert.key, own.number]) in page


def test_the_api_archives_refuses_and_brings_back(cast):
    api = Caller.of(cast, cast.facilitator)
    assert api("post", "archive/")["is_archived"]
    code, causes = api.refused("patch", "", {"title": "Other"})
    assert (code, "bring it back" in causes["path"]) == ("locked", True)
    assert not api("delete", "archive/")["is_archived"]
    assert api("patch", "", {"title": "Other"})["title"] == "Other"
    cast.open()
    with pytest.raises(Refused, match="Close round 1"):
        archive_study(cast.facilitator)


def test_the_list_says_where_each_study_stands_in_a_fixed_number_of_queries(cast):
    client = cast.client(cast.facilitator)
    assert "Not started" in text(client.get("/"))
    cast.open()
    assert "Round 1 of “First exercise”" in text(client.get("/"))
    cast.close()
    assert "Answers in" in text(client.get("/"))
    cast.run_round()
    cast.score()
    with CaptureQueriesContext(connection) as one:
        assert "Has results" in text(client.get("/"))
    few = len(one)
    for title in "AB":
        create_study(cast.facilitator.user, Brief(title=title))
    with CaptureQueriesContext(connection) as three:
        client.get("/")
    assert len(three) == few
