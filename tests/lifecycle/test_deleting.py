import pytest
from django.test import Client

from elicit.evidence.repeated.content import Job
from elicit.evidence.worksheet import create_sheet
from elicit.judgments.answers import Base, save_draft
from elicit.judgments.ideas import write_idea
from elicit.judgments.items import save_item
from elicit.judgments.sitting import Typed
from elicit.lifecycle.archiving import archive_study
from elicit.lifecycle.deleting import delete_study
from elicit.procedure.attachments import add_attachment
from elicit.review.signing import last_change, sign
from elicit.studies.models import Deleted, Study
from elicit.training.practice import answer_practice, practice_questions
from tests.api.calls import Caller
from tests.cast import ANSWERS, Cast, text
from tests.lifecycle.rows import all_rows


def test_the_page_says_what_goes_and_no_other_study_is_touched(cast):
    cast.run_round()
    before, own = all_rows(), Cast("Mistake")
    add_attachment(own.facilitator, "plan.txt", b"Plan", "A plan")
    create_sheet(own.facilitator, "msf", "Blank", Job(source="Logs", units=3))
    own.open()
    own.type(own.experts[0], [{"q5": ""}])
    link, client = own.link(own.experts[0]), own.client(own.facilitator)
    page = text(client.get(own.url("study_delete")))
    for words in ("3 variables", "2 experts", "1 attachment", "1 sheet", "about to answer"):
        assert words in page
    assert "“Mistake” is deleted" in text(client.post(own.url("study_delete"), follow=True))
    assert all_rows() == before
    assert Client().get(link).status_code == 404
    assert client.post(own.url("study_delete")).status_code == 404


def draft(cast):
    cast.open()
    cast.type(cast.experts[0], [{"q5": "half a numb"}])


def reason_alone(cast):
    cast.open()
    cast.type(cast.experts[0], [{"q5": ""}], rationale="I think")


def idea(cast):
    cast.use("ideas", "ideas", prompt="What?")
    cast.advance()
    write_idea(cast.experts[0], cast.exercise, "A private idea")


def agreement(cast):
    save_item(cast.facilitator, cast.use("consensus", "slim"), "weights", {"agreed": 1})


def evidence(cast):
    """In an earlier revision, which can be restored."""
    sheet = create_sheet(cast.facilitator, "msf", "Counts", Job(numbers={"total": 9}))
    sheet.method.worksheet(cast.facilitator, sheet).save(Job())


def practice(cast):
    answer_practice(cast.experts[0], practice_questions(cast.study)[0], {"values": [1, 2, 3]})


def signature(cast):
    sign(cast.facilitator, "prepared", "", seen=last_change(cast.study))


@pytest.mark.parametrize(
    ("work", "words"),
    [
        (Cast.run_round, "holds submitted answers"),
        (draft, "holds unsubmitted drafts"),
        (reason_alone, "holds unsubmitted drafts"),
        (idea, "holds ideas"),
        (agreement, "what the group agreed"),
        (evidence, "“Counts” holds evidence"),
        (practice, "practice questions"),
        (signature, "The study is signed"),
    ],
)
def test_anybodys_work_keeps_a_study_and_archiving_is_offered(cast, work, words):
    work(cast)
    before = all_rows()
    page = text(cast.client(cast.facilitator).post(cast.url("study_delete")))
    assert words in page
    assert 'id="archive"' in page
    assert "Delete for good" not in page
    assert all_rows() == before


def test_an_answer_that_waited_for_the_lock_finds_no_study(cast):
    cast.open()
    sitting = cast.type(cast.experts[0], [])
    [first, *_] = sitting.answers()
    delete_study(cast.facilitator)
    with pytest.raises(Deleted):
        save_draft(sitting, first.question, Typed({"q5": "1"}, "", False), Base(0))


def test_the_api_copies_and_deletes_an_archived_study_but_none_with_answers(cast):
    api = Caller.of(cast, cast.facilitator)
    cast.open()
    cast.submit(cast.experts[0], ANSWERS[0])
    assert api.refused("delete", "")[0] == "refused"
    copy = Study.objects.get(key=api("post", "copy/", {"title": "Again"})["key"])
    archive_study(copy.members.get())
    assert api.send("delete", f"/api/v1/studies/{copy.key}/").status_code == 204
    assert list(Study.objects.all()) == [cast.study]
