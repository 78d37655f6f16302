"""The guided session: its steps, going back, and what the group may see."""

import pytest
from django.urls import reverse

from elicit.judgments.phases import exits
from scoring.analyses import stale_reasons
from tests.audit.faults import first_fault
from tests.cast import text
from tests.slim.by_hand import FACTORS, TWINS, TWO, heps


def shares(session):
    return [each for each in session.exercise.guide.shares if each is not None]


def test_a_session_ends_in_the_heps_worked_out_by_hand(session):
    analysis = session.start().finish()
    assert {task.id: task.hep for task in analysis.result.tasks} == pytest.approx(heps())
    assert not session.exercise.is_running
    assert first_fault(session.cast.study) is None
    assert "saved “Procedures: Ratings” in" in text(session.client.get(session.cast.url("record")))


@pytest.mark.parametrize("rating", ["", "10", "4.5"])
def test_a_missing_or_odd_rating_blocks_and_keeps_the_rest(session, rating):
    session.start().answer("factors", {"name": "Time", "low": "None", "high": "Ample"})
    page = session.answer(
        "ratings-1", {**session.ratings([rating, 2, 3, 4, 5, 6]), "rationale": "Kept"}
    )
    assert "never guessed" in page or "whole number from 1 to 9" in page
    assert page.count(" checked") == 5
    assert "Kept" in page
    assert session.states()["ratings-1"] == "due"


def test_only_a_changed_extreme_makes_the_weights_stale(session):
    analysis = session.start().finish(TWO, (100, 65))
    session.cast.advance(to="agree")
    session.answer("ratings-1", session.ratings((8, 2, 5, 7, 3, 5)))
    assert [session.states()[step] for step in ("weights", "indices")] == ["done", "stale"]
    assert "what the group agreed" in stale_reasons([analysis])[analysis.number]

    session.answer("ratings-1", session.ratings((8, 1, 5, 7, 3, 5)))
    assert session.states()["weights"] == "stale"
    assert 'value="65"' in text(session.page("weights"))
    assert "T1" in session.section(analysis, "summary")
    assert analysis.input.factors[0].ratings == FACTORS["Time available"][0]


@pytest.mark.parametrize(
    ("subject", "data"), [("ideal-2", {"rating": 7}), ("group", {"name": "A", "mode": "scale"})]
)
def test_a_new_ideal_point_or_mode_makes_the_weights_stale(session, subject, data):
    session.start().finish(TWO, (100, 65))
    session.cast.advance(to="agree")
    session.answer(subject, data)
    assert session.states()["weights"] == "stale"


def test_an_answer_to_a_changed_question_or_over_a_colleague_is_refused(session):
    session.start().up_to_weights(TWO)
    weights, ideal = session.page("weights"), session.page("ideal-2")
    session.answer("ideal-2", {"rating": 8})
    assert "An earlier step has changed" in session.answer(
        "weights", {"factor-1": 100, "factor-2": 5}, shown=weights
    )
    assert "A colleague changed this" in session.answer("ideal-2", {"rating": 1}, shown=ideal)
    assert session.exercise.guide.columns[1].ideal == 8


def test_an_open_flag_blocks_weighting_and_one_no_forbids_keeping_both(session):
    session.start().add(TWINS)
    assert session.states()["check-1-2"] == "due"
    session.answer("factors", {}, session.url("slim_enough"))
    assert "This step waits for" in text(session.page("weights"))
    assert "only after two yeses" in session.answer(
        "check-1-2", {"can_differ": "no", "ideals_unaffected": "yes"}
    )


@pytest.mark.parametrize(
    ("outcome", "left"), [("merge", ["Pressure"]), ("delete-first", ["Stress"])]
)
def test_suspects_are_merged_or_deleted(session, outcome, left):
    session.start().add(TWINS)
    merged = {"name": "Pressure", "low": "Calm", "high": "Frantic"}
    session.answer(
        "check-1-2", {"can_differ": "no", "ideals_unaffected": "no", "outcome": outcome, **merged}
    )
    assert [column.factor.name for column in session.exercise.guide.columns] == left
    assert session.exercise.guide.next_step.subject == (
        "ratings-3" if outcome == "merge" else "factors"
    )


def test_a_factor_that_tells_no_tasks_apart_is_left_out_visibly(session):
    session.start().up_to_weights({**TWO, "Noise": ((3, 7, 3, 7, 3, 3), 5)})
    assert "Left out" in text(session.page("factors"))
    session.answer("weights", {"factor-1": 100, "factor-2": 50})
    assert "Noise is left out" in session.section(session.calibrate(), "answer")


@pytest.mark.parametrize(
    ("technique", "entries", "expected"),
    [
        ("swing", {"factor-1": 50, "factor-2": 100, "factor-3": 0}, (1 / 3, 2 / 3, 0)),
        ("lottery", {"factor-1": "60%", "factor-2": 50, "factor-3": 40}, (0.4, 1 / 3, 4 / 15)),
        (
            "trade-off",
            {
                "likelier-factor-1-factor-2": "y",
                "tie-y-factor-1-factor-2": "5,5",
                "tie-x-factor-1-factor-2": "left over",
                "likelier-factor-2-factor-3": "tie",
            },
            (0.2, 0.4, 0.4),
        ),
    ],
)
def test_three_ways_to_weigh(session, technique, entries, expected):
    session.start().up_to_weights()
    session.client.post(session.url("slim_technique"), {"technique": technique})
    session.answer("weights", entries)
    assert shares(session) == pytest.approx(expected)
    assert ("add up to 150%" in session.section(session.calibrate(), "answer")) == (
        technique == "lottery"
    )


@pytest.mark.parametrize(
    ("points", "error"), [((0, 0), "gets 100 points"), ((100, -5), "from 0 to 100")]
)
def test_negative_or_no_weights_are_refused(session, points, error):
    session.start().up_to_weights(TWO)
    assert error in session.answer(
        "weights", dict(zip(("factor-1", "factor-2"), points, strict=True))
    )


def test_triads_start_with_the_first_three_tasks_and_move_on(session):
    assert [task.code for task in session.start().exercise.guide.triad()] == ["GOOD", "POOR", "T1"]
    session.add({"Time": ((9, 1, 5, 4, 4, 8), 9)})
    assert [task.code for task in session.exercise.guide.triad()] == ["T1", "T2", "T3"]


def test_private_ratings_and_weights_are_pooled_for_the_group_to_confirm(session):
    session.start("private-first").add({"Procedures": FACTORS["Procedures"]})
    session.answer("factors", {"name": "Time", "low": "None", "high": "Ample"})

    session.ask_in_private(session.ratings((9, 1, 5, 7, 3, 5)), session.ratings((7, 3, 7, 7, 3, 4)))
    page = text(session.page("ratings-2"))
    assert "T4 (4 or 5)" in page
    assert "Confirm these" not in page
    session.answer("ratings-2", session.ratings(FACTORS["Time available"][0]))
    assert exits(session.exercise) == []
    session.answer("ideal-2", {"rating": 9})
    session.answer("factors", {}, session.url("slim_enough"))

    session.ask_in_private(
        {"factor-1": "100", "factor-2": "25"}, {"factor-1": "100", "factor-2": "100"}
    )
    session.answer("weights", {"confirm": ""})
    assert shares(session) == pytest.approx([2 / 3, 1 / 3])


def test_anchors_stay_hidden_from_the_group_until_the_results_are_shared(session):
    cast, secrets = session.cast, ("0.137", "1.37", "Sealed r")
    expert, reviewer = cast.client(cast.experts[0]), cast.client(cast.reviewer)
    stage = reverse("stage", args=[cast.experts[0].key, 2])
    session.start().up_to_weights()
    session.answer("weights", {"factor-1": 100, "factor-2": 80, "factor-3": 40})
    pages = [session.page(subject) for subject in session.states()]
    pages += [session.client.get(session.url(name)) for name in ("room", "exercise")]
    pages += [
        expert.get(stage),
        reviewer.get(cast.url("variables")),
        reviewer.get(session.url("step", "tasks")),
    ]
    assert not [
        secret
        for page in pages
        for secret in secrets
        if secret in text(page).split("<main")[1].split("<time")[0]
    ]

    analysis = session.calibrate()
    results = reverse("feedback", args=[cast.experts[0].key, analysis.number])
    assert expert.get(results).status_code == 404
    assert "0.137" in session.section(analysis, "answer", reviewer)

    first = session.exercise
    session.start(name="Second group")
    assert "would give away" in session.section(analysis, "answer", reviewer)
    assert reviewer.get(cast.url("analysis_table", analysis.number, "heps")).status_code == 404
    assert reviewer.get(cast.url("analysis_json", analysis.number)).status_code == 302
    session.client.post(cast.url("feedback_release", analysis.number))
    assert expert.get(results).status_code == 404

    session.finish()
    session.client.post(cast.url("feedback_release", first.analyses.get().number))
    assert "0.137" in text(expert.get(results))


def test_dissent_and_notes_reach_the_summary(session):
    cast = session.cast
    analysis = session.start().finish()
    own = reverse("dissent", args=[cast.experts[0].key, 2])
    cast.client(cast.experts[0]).post(
        own, {"subject": "weights", "text": "<b>Stress</b> matters more"}
    )
    session.client.post(
        session.url("staff_dissent"),
        {"member": cast.experts[1].key, "subject": "ideal-3", "text": "Calm is best"},
    )
    cast.advance(to="agree")
    session.answer("ideal-3", {"rating": 4, "rationale": "Confirmed after lunch"})

    assert "Confirmed after lunch" not in session.section(analysis, "summary")
    page = session.client.get(
        cast.url("analysis_section", session.calibrate().number, "summary")
    ).content.decode()
    for words in (
        "&lt;b&gt;Stress",
        "Synthetic B, on Stress: Ideal point",
        "Confirmed after lunch",
        "Both kept",
    ):
        assert words in page


def test_the_questionnaire_is_reported_as_counts_once_three_have_answered(session):
    cast = session.cast
    cast.enlarge_panel(3)
    session.start().finish()

    def reply(expert, level):
        return cast.submit(
            expert, [{f"statement{n}": level for n in range(1, 6)}], rationale=f"{level}, I say"
        )

    cast.advance(to="questionnaire")
    submission = reply(cast.experts[0], "Disagree")
    reply(cast.experts[1], "Agree")
    cast.advance()
    assert "I say" not in text(session.client.get(session.url("exercise")))
    assert session.client.get(cast.url("submission", submission.number)).status_code == 404

    cast.advance(to="questionnaire")
    reply(cast.experts[2], "Strongly agree")
    cast.advance()
    page = text(session.client.get(session.url("exercise")))
    assert "66.7%" in page
    assert "Disagree, I say" in page
    assert [way.to for way in exits(session.exercise)] == ["agree"]
