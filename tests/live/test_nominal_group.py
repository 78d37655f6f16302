import json
from urllib.parse import urlsplit

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from elicit.errors import Refused
from elicit.judgments.discussion import add_note, post_comment
from elicit.judgments.phases import advance, show_item
from elicit.live.following import follow_url
from elicit.studies.members import Person, add_experts
from elicit.studies.variables import Known, set_known_values
from tests.audit.faults import first_fault
from tests.cast import text

FIRST = [(100, 211.5, 300), (400, 522.5, 600), (700, 833.5, 900)]
REVISED = [(300, 444.5, 600), (400, 522.5, 600), (500, 655.5, 900)]


@pytest.fixture
def group(cast):
    """Three experts have answered the first of two batches: a seed and a query."""
    cast.enlarge_panel(3)
    query = cast.variables[1]
    set_known_values(cast.facilitator, {query: None})
    cast.study.variables.filter(pk=query.pk).update(role="query")
    cast.use("nominal", batch_size=2)
    cast.advance()
    for expert, answer in zip(cast.experts, FIRST, strict=True):
        cast.submit(expert, [answer, answer], rationale=f"Reason of {expert.number}")
    return cast


def stage(cast, expert, **query):
    return text(cast.client(expert).get(reverse("stage", args=[expert.key, 2]), query, follow=True))


def room(cast):
    return text(cast.client(cast.facilitator).get(cast.url("room", 2)))


def console(cast):
    return text(cast.client(cast.facilitator).get(cast.url("exercise", 2)))


def test_nobody_sees_an_answer_before_the_reveal_and_everybody_after(group):
    def screens():
        return [stage(group, group.experts[0]), room(group), console(group)]

    assert not any("Reason of 9" in page or "522" in page for page in screens())
    assert "3 of 3 submitted" in room(group)
    group.advance()
    own, shared, led = screens()
    assert all("Reason of 9" in page for page in (own, shared, led))
    assert (
        "median of their middle values is 522, and the central half lies from 367 to 678" in shared
    )
    assert ">You<" in own
    assert "Synthetic B" in led
    assert not any(secret in page for page in (own, shared) for secret in ("Synthetic B", "S1"))


def test_a_reveal_is_the_same_whatever_the_seeds_value(group):
    def charts():
        pages = stage(group, group.experts[0]), room(group)
        return [
            page[page.index('<div class="revealed">') : page.index("</figure>")] for page in pages
        ]

    group.advance()
    before = charts()
    set_known_values(group.facilitator, {group.variables[0]: Known(-1e9)})
    assert charts() == before


def test_comments_reach_the_panel_and_notes_do_not(group):
    expert, subject = group.experts[1], group.variables[0].subject
    group.advance()
    with pytest.raises(Refused, match="not posted"):
        post_comment(expert, group.exercise, subject, "Too early")
    group.advance()
    for _ in range(2):
        comment = post_comment(expert, group.exercise, subject, "A <b>point</b>")
    add_note(group.facilitator, group.exercise, subject, "Staff note")
    for page in (stage(group, group.experts[0]), room(group)):
        assert (page.count("A <b>point</b>"), "Staff note" in page) == (1, False)
    assert "Staff note" in text(group.client(group.reviewer).get(group.url("exercise", 2)))

    group.client(group.facilitator).post(
        group.url("staff_comment", 2), {"remove": comment.event.sequence}
    )
    assert "A <b>point" not in room(group)
    assert first_fault(group.study) is None


def test_the_facilitator_turns_every_screen_to_an_item(group):
    expert = group.experts[0]
    group.advance()
    group.exercise.refresh_from_db()
    poll = follow_url(expert, group.exercise, item=group.variables[0].subject)
    show_item(group.facilitator, group.exercise, group.variables[1].subject)
    assert "How long?" in room(group)
    assert "How long?" in text(group.client(expert).get(poll))
    with pytest.raises(Refused, match="not been revealed"):
        show_item(group.facilitator, group.exercise, group.variables[2].subject)


def test_a_double_click_or_a_colleague_advances_once(group):
    step = group.exercise.step
    advance(group.colleague, group.exercise, step=step)
    page = group.client(group.facilitator).post(
        group.url("advance", 2), {"step": step}, follow=True
    )
    assert "had already moved on, to “Reveal”" in text(page)
    group.exercise.refresh_from_db()
    assert group.exercise.phase_name == "reveal"


def test_batches_revision_a_dropout_and_a_latecomer_through_to_the_analysis(group):
    stayers, dropout = group.experts[:2], group.experts[2]
    group.advance(3)
    group.enlarge_panel(4)
    latecomer = group.experts[3]
    assert "Reason of 9" in stage(group, latecomer)
    for expert, answer in zip([*stayers, latecomer], REVISED, strict=True):
        group.submit(expert, [answer, answer])
    group.advance()
    assert "1 of 2 who answered again moved their middle value" in room(group)
    assert [q.definition.code for q in group.advance().questions.all()] == ["T1"]
    group.submit(dropout, [(0.001, 0.01, 0.1)])
    group.advance(5)
    assert not group.exercise.is_running

    def answers(basis):
        return [expert.answers[:2] for expert in group.score(basis).input.experts]

    assert answers("usual") == [
        (FIRST[0], REVISED[0]),
        (FIRST[1], REVISED[1]),
        (FIRST[2], FIRST[2]),
        (None, REVISED[2]),
    ]
    assert answers("revised")[0] == (REVISED[0], REVISED[0])
    assert answers("private")[0] == (FIRST[0], FIRST[0])
    client = group.client(group.facilitator)
    page = text(client.get(group.url("analysis", 1)))
    assert (
        "revised answers of rounds 2 and 4, and seeds on the first, private answers of round 1"
        in page
    )
    assert "Answers from an earlier round stand for Expert 12" in page
    assert "1 of 2 who answered again" in text(
        client.get(group.url("analysis_section", 1, "rounds"))
    )
    assert "S1,2,Expert 4 · Synthetic A,0.5,444.5," in text(
        client.get(group.url("movement", 2, 4), {"table": "answers"})
    )
    assert client.get(group.url("movement", 2, 4), {"chart": "variable-1"})[
        "Content-Type"
    ].startswith("image/svg")
    assert client.get(group.url("record")).status_code == 200


def test_seed_values_stay_sealed_from_reviewers_between_rounds(group):
    group.advance()
    assert "7391" not in text(group.client(group.reviewer).get(group.url("variables")))


def test_an_expert_off_the_panel_sees_and_says_nothing(group):
    group.exercise.every_expert = False
    group.exercise.save()
    group.exercise.chosen_experts.set(group.experts)
    [outsider] = add_experts(group.facilitator, [Person("Synthetic Z")])
    group.advance(2)
    client = group.client(outsider)
    for name in ("stage", "follow"):
        assert client.get(reverse(name, args=[outsider.key, 2])).status_code == 404
    assert (
        client.post(reverse("comment", args=[outsider.key, 2]), {"text": "Hello"}).status_code
        == 404
    )


def test_a_page_that_slept_through_phases_is_sent_to_the_current_one(group):
    expert = group.experts[0]
    polls = [follow_url(expert, group.exercise), follow_url(expert, None)]
    group.advance(3)
    for poll in polls:
        moved = json.loads(group.client(expert).get(poll)["HX-Trigger"])["moved"]
        assert moved == {"url": reverse("stage", args=[expert.key, 2]), "phase": "Private revision"}


def test_a_poll_with_nothing_new_has_no_body_and_its_queries_do_not_grow(group):
    def queries():
        group.exercise.refresh_from_db()
        expert, leader = group.experts[0], group.client(group.facilitator)
        polls = [(group.client(expert), follow_url(expert, group.exercise, item=""))]
        polls[0][0].get(polls[0][1])
        for name in ("room", "exercise"):
            state = leader.get(group.url(name, 2)).context["state"]
            polls.append((leader, f"{group.url(name, 2)}?state={state}"))
        counts = {}
        for client, url in polls:
            with CaptureQueriesContext(connection) as made:
                response = client.get(url)
            assert (response.status_code, response.content) == (204, b"")
            counts[urlsplit(url).path] = len(made)
        return counts

    few = queries()
    group.enlarge_panel(20)
    for expert in group.experts[3:]:
        group.submit(expert, FIRST[:1])
    assert queries() == few
    assert "1 here" in console(group)
