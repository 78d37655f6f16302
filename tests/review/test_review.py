"""Commitments, comments, recomputation, signatures and the record's filters."""

import hashlib

import pytest

from elicit.judgments.phases import advance
from elicit.review.commitments import departures
from elicit.studies.access import Locked
from elicit.studies.variables import Known, set_known_values
from scoring.analyses import request_check
from scoring.methods.classical import Request
from scoring.models import Analysis
from tests.cast import ANSWERS, SEED_VALUE, text
from tests.pages import fields_of, rows, send


@pytest.fixture
def reviewer(cast):
    cast.run_round()
    cast.analysis = cast.score()
    return cast.client(cast.reviewer)


def test_a_round_commits_to_its_plan_and_values_and_departures_show(cast):
    client = cast.client(cast.facilitator)
    send(client, cast.url("plan", 1), weights="item", power="0.5")
    cast.run_round()
    assert "fixed when the first round opened" in text(send(client, cast.url("plan", 1)))
    event = cast.study.events.get(action="round.opened")
    salt = event.contents.get(name="known values").salt
    assert (
        event.digests["known values"]
        == hashlib.sha256(f"{salt}[[1,7391.5],[2,4.5]]".encode()).hexdigest()
    )

    send(client, cast.url("analysis_new", 1))
    assert departures(cast.reviewer) == []
    set_known_values(cast.facilitator, {cast.variables[1]: Known(5)})
    cast.score(weights="item", power=0.5, excluded=("4",))
    page = text(cast.client(cast.reviewer).get(cast.url("commitments")))
    told = (
        "Planned: Item weights, optimised, power 0.5",
        "true value of S2, or its source, was changed",
        "differs from the plan in: experts left out.",
    )
    assert all(words in page for words in told)


def test_comments_point_at_a_page_of_the_study_and_take_replies(cast, reviewer):
    url = cast.url("comments")
    send(
        reviewer, url, text="Why <b>so</b> wide?", about=cast.url("analysis", 1), title="Analysis 1"
    )
    send(reviewer, url, text="Elsewhere", about="//example.org/", title="Away")
    page = (
        cast.client(cast.facilitator)
        .post(url, {"text": "Few seeds.", "reply_to": 1}, follow=True)
        .content.decode()
    )
    assert f'<a href="{cast.url("analysis", 1)}">Analysis 1</a>' in page
    assert page.index("Why &lt;b&gt;so") < page.index("Few seeds.") < page.index("Elsewhere")
    assert "//example.org" not in page
    assert "no such comment" in text(reviewer.post(url, {"text": "Lost", "reply_to": 9}))


@pytest.mark.parametrize(
    ("engine", "factor", "verdict"),
    [
        (None, 1 + 1e-9, "Reproduced"),
        (None, 1.001, "Does not reproduce"),
        ("0.0.1", 1.001, "Differs under this engine"),
    ],
)
def test_a_recomputation_has_a_verdict_and_is_no_result(cast, reviewer, engine, factor, verdict):
    request_check(cast.facilitator, cast.analysis, Request(kind="cross_validation"))
    result = cast.analysis.stored_result
    result["data"]["chosen"]["decision_maker"]["info_all"] *= factor
    Analysis.objects.filter(number=1).update(
        stored_result=result, engine_version=engine or cast.analysis.engine_version
    )
    page = text(reviewer.post(cast.url("recompute"), {"all": ""}, follow=True))
    assert verdict in page
    assert page.count("Reproduced") == 1 + (verdict == "Reproduced")
    assert ("decision_maker.info_all" in page) == (verdict != "Reproduced")
    assert cast.url("analysis", 3) not in text(reviewer.get(cast.url("results")))
    assert [
        row["analysis"]
        for row in rows(reviewer.get(cast.url("register") + "?download=results.csv"))
    ] == ["1"]


def test_a_signature_covers_what_was_seen_and_locks_the_study(cast, reviewer):
    url, facilitator = cast.url("review"), cast.client(cast.facilitator)
    seen = fields_of(reviewer.get(url)) | {"meaning": "accepted"}
    cast.score(weights="equal")
    assert "The study changed while this page was open" in text(reviewer.post(url, seen))
    assert "State your reservations" in text(send(reviewer, url, meaning="reserved"))
    assert "In force" in text(
        send(reviewer, url, meaning="reserved", statement="Two seeds are few.")
    )
    with pytest.raises(Locked):
        advance(cast.facilitator, cast.exercise)
    assert send(facilitator, cast.url("study_edit"), title="Other").status_code == 409
    assert "Still allowed" in text(send(reviewer, cast.url("comments"), text="Still allowed"))
    assert "Ended by reopening" in text(
        send(facilitator, cast.url("reopen"), reason="A third seed")
    )
    assert "Reason: A third seed" in text(reviewer.get(cast.url("record")))
    cast.open()
    assert "is still running" in text(reviewer.get(url))


def test_the_record_is_filtered_and_a_filter_finds_nothing_sealed(cast, reviewer):
    def found(**filters):
        return [
            f"{row['What happened']} {row['Detail']}".strip()
            for row in rows(reviewer.get(cast.url("record"), {"csv": "", **filters}))
        ]

    [entered] = found(topic="True values", variable=1)
    assert entered.endswith("entered the true value of variable S1. The value: 7391.5.")
    cast.open()
    cast.submit(cast.experts[0], ANSWERS[1])
    assert found(person=cast.experts[0].key, words="SUBMITTED") == [
        "Expert 4 submitted answers in round 1 of “First exercise”."
    ]
    assert found(words=str(SEED_VALUE)) == []
    cast.close()
    page = text(reviewer.get(cast.url("submission", cast.round.submissions.get().number)))
    assert all(words in page for words in ("History of this answer", "5000", "6500"))


def test_a_rationale_can_be_redacted_in_a_signed_study(cast):
    submission, _ = cast.run_round(rationale="As my supervisor says")
    cast.score()
    send(cast.client(cast.reviewer), cast.url("review"), meaning="accepted")
    cast.study.refresh_from_db()
    assert cast.study.is_locked
    url = cast.url("redact", submission.number, 1)
    assert "was redacted" in text(send(cast.client(cast.facilitator), url, reason="Identifying"))
