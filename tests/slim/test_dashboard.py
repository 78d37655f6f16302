import json
import statistics

import pytest

from elicit import stored
from elicit.judgments.discussion import add_note, record_dissent
from elicit.studies.variables import Known, edit_variable, move_variable, set_known_values
from scoring.analyses import stale_reasons
from scoring.methods import slim
from tests.cast import text
from tests.slim.by_hand import CODES, FACTORS, POINTS, TWO, heps, indices

OTHER_POINTS = (20, 100, 10)


def test_the_export_is_enough_to_calculate_it_again(session):
    analysis = session.start().finish()
    document = json.loads(
        session.client.get(session.cast.url("analysis_json", analysis.number)).content
    )
    again = slim.score(
        stored.load(slim.Session, document["input"]),
        stored.load(slim.Settings, document["settings"]),
    )
    assert stored.dump(again) == document["result"]
    assert "Synthetic" not in json.dumps(document)


@pytest.mark.parametrize(
    ("known", "words"),
    [(None, "at least two reference tasks"), (Known(0.5), "does not fall as the index rises")],
)
def test_without_a_line_there_are_indices_and_a_reason(session, known, words):
    set_known_values(session.cast.facilitator, {session.tasks[0]: known})
    analysis = session.start().finish()
    pages = [session.section(analysis, name) for name in analysis.scoring.dashboard.tabs]
    assert words in pages[0]
    assert {row["HEP"] for row in session.rows(analysis, "heps")} == {""}


def test_a_scenario_is_saved_by_name_and_leaves_the_session_alone(session):
    analysis = session.start().finish()
    save = session.cast.url("analysis_act", analysis.number, "scenario")
    page = text(session.client.post(save, {"name": "New procedure", "r-3-1": 8}, follow=True))

    [row] = session.rows(analysis, "scenarios")
    changed = {**FACTORS, "Procedures": ((8, 3, 7, 8, 8, 5), 9)}
    assert float(row["HEP then"]) == pytest.approx(heps(changed)["T2"])
    assert "was 4" in page
    assert "stale" not in page
    session.client.post(save, {"delete": "scenario-1"})
    assert session.rows(analysis, "scenarios") == []


def test_groups_are_compared_with_each_other_and_with_another_method(session):
    cast = session.cast
    session.start().finish()
    analysis = session.start(name="Second group").finish(points=OTHER_POINTS)
    cast.use("individual", "four-step", variables=session.tasks[2:])
    cast.advance()
    direct = (0.01, 0.1, 0.001, 0.01)
    cast.submit(
        cast.experts[0],
        [
            {"lowest": str(p / 2), "highest": str(p * 2), "best": str(p), "confidence": "80"}
            for p in direct
        ],
    )
    cast.advance()
    cast.score()

    first, second = indices(FACTORS, POINTS), indices(FACTORS, OTHER_POINTS)
    [pair] = session.rows(analysis, "reliability")
    assert (float(pair["Correlation"]), pair["Tasks"]) == (
        pytest.approx(statistics.correlation(first, second)),
        "6",
    )
    convergence = session.rows(analysis, "convergence")[0]
    assert float(convergence["Correlation"]) == pytest.approx(
        statistics.correlation(first[2:], [2, 1, 3, 2])
    )
    means = {row["Task"]: float(row["Geometric mean"]) for row in session.rows(analysis, "groups")}
    assert means == pytest.approx(
        {c: (heps()[c] * heps(points=OTHER_POINTS)[c]) ** 0.5 for c in CODES[2:]}
    )
    page = session.section(analysis, "groups")
    assert "correlate at" in page
    assert "share 2 members" in page
    link = page.split('">Set up direct estimation')[0].rsplit('href="', 1)[1]
    form = session.client.get(link).context["form"]
    assert (form["method"].value(), len(form["variables"].value())) == ("direct", 6)


def test_a_group_counts_once_on_a_subset_by_its_latest_session(session):
    session.start(name="Group 1").finish(TWO, (100, 10))
    session.start(name="Group 1").finish(TWO, (10, 100))
    session.exercise = session.cast.use("consensus", "slim")
    session.cast.advance()
    assert session.page("group").context["form"]["name"].value() == "Group 2"
    analysis = session.start(name="Group 2").finish(TWO, (100, 50))

    [pair] = session.rows(analysis, "reliability")
    expected = statistics.correlation(indices(TWO, (10, 100)), indices(TWO, (100, 50)))
    assert (float(pair["Correlation"]), pair["Tasks"]) == (pytest.approx(expected), "6")
    assert "analysis 2 replaces analysis 1" in session.section(analysis, "groups")


def test_constant_indices_are_named_as_the_reason_for_no_correlation(session):
    mirrored = {"A": ((9, 1, 9, 1, 9, 1), 9), "B": ((1, 9, 1, 9, 1, 9), 9)}
    session.start().finish(mirrored, (100, 100))
    analysis = session.start(name="Second group").finish(TWO, (100, 50))
    assert "all its tasks the same index" in session.section(analysis, "groups")


def test_a_scenario_keeps_its_meaning_when_poles_are_swapped(session):
    cast = session.cast
    first = session.start().finish(TWO, (100, 80))
    save = cast.url("analysis_act", first.number, "scenario")
    session.client.post(save, {"name": "New procedure", "r-3-1": 8})
    cast.advance(to="agree")
    swapped = {"name": "Procedures", "low": "Much", "high": "Little"}
    session.client.post(session.url("slim_factor", "factor-2"), swapped)
    session.answer("ratings-2", session.ratings((2, 7, 3, 6, 2, 5)))
    session.answer("ideal-2", {"rating": 1})
    session.answer("weights", {"factor-1": 100, "factor-2": 80})
    second = session.calibrate()

    [scenario] = session.client.get(cast.url("analysis_json", second.number)).json()["scenarios"]
    expected = heps({**TWO, "Procedures": ((8, 3, 7, 8, 8, 5), 9)}, (100, 80))["T2"]
    assert scenario["outcomes"][3]["hep"] == pytest.approx(expected)
    assert "Ratings are mirrored" in session.section(second, "what-if")


def test_a_frozen_summary_stays_as_it_was(session):
    cast = session.cast
    analysis = session.start().finish(TWO, (100, 80))
    move_variable(cast.facilitator, session.tasks[1], -1)
    for task in session.tasks[2:]:
        task.level = "simple"
        edit_variable(cast.facilitator, task, None)
    record_dissent(cast.facilitator, session.exercise, cast.experts[0], "weights", "Too late")
    add_note(cast.facilitator, session.exercise, "", "Too late as well")

    assert stale_reasons([analysis]) == {}
    page = session.section(analysis, "summary")
    assert "mostly complex" in page
    assert "Too late" not in page
    assert "Dissent was recorded after" in page
    document = session.client.get(cast.url("analysis_json", analysis.number)).json()
    assert (document["dissent"], document["later_dissent"][0]["text"]) == ([], "Too late")

    assert cast.url("analysis_section", analysis.number, "indices") + '">0.' in page
    assert session.url("step", "ratings-2") in session.section(analysis, "indices")
    past = text(cast.client(cast.reviewer).get(session.url("step", "ratings-2")))
    assert "Isolate a transfer line" in past
    assert "“Little”" in past


def test_the_summary_tells_of_checks_and_dissent_on_factors_that_have_changed(session):
    cast = session.cast
    session.start().add(FACTORS)
    record_dissent(cast.facilitator, session.exercise, cast.experts[0], "ratings-3", "Too calm")
    session.answer("check-1-3", {"can_differ": "yes", "ideals_unaffected": "yes"})
    session.add({"Copy": FACTORS["Procedures"]})
    doomed = {"can_differ": "no", "ideals_unaffected": "no", "outcome": "delete-second"}
    session.answer("check-2-4", doomed)
    session.client.post(session.url("slim_factor", "factor-3"), {"delete": ""})
    page = session.section(session.finish({}, (100, 80)), "summary")

    assert page.count("Outdated") == 1
    assert "In the independence check" not in page
    for shown in (page, text(session.client.get(session.url("exercise")))):
        assert "on Stress: Ratings" in shown
