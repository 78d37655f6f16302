import csv
import json
import statistics

import pytest

from elicit import stored
from elicit.studies.variables import Known, set_known_values
from scoring.methods import slim
from tests.cast import text
from tests.slim.by_hand import CODES, FACTORS, POINTS, heps, indices

OTHER_POINTS = (20, 100, 10)


def rows(session, analysis, name):
    response = session.client.get(session.cast.url("analysis_table", analysis.number, name))
    return list(csv.DictReader(response.content.decode("utf-8-sig").splitlines()))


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
    assert {row["HEP"] for row in rows(session, analysis, "heps")} == {""}


def test_a_scenario_is_saved_by_name_and_leaves_the_session_alone(session):
    analysis = session.start().finish()
    save = session.cast.url("analysis_act", analysis.number, "scenario")
    page = text(session.client.post(save, {"name": "New procedure", "r-3-1": 8}, follow=True))

    [row] = rows(session, analysis, "scenarios")
    changed = {**FACTORS, "Procedures": ((8, 3, 7, 8, 8, 5), 9)}
    assert float(row["HEP then"]) == pytest.approx(heps(changed)["T2"])
    assert "was 4" in page
    assert "stale" not in page
    session.client.post(save, {"delete": "scenario-1"})
    assert rows(session, analysis, "scenarios") == []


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
    [pair] = rows(session, analysis, "reliability")
    assert (float(pair["Correlation"]), pair["Tasks"]) == (
        pytest.approx(statistics.correlation(first, second)),
        "6",
    )
    convergence = rows(session, analysis, "convergence")[0]
    assert float(convergence["Correlation"]) == pytest.approx(
        statistics.correlation(first[2:], [2, 1, 3, 2])
    )
    means = {row["Task"]: float(row["Geometric mean"]) for row in rows(session, analysis, "groups")}
    assert means == pytest.approx(
        {c: (heps()[c] * heps(points=OTHER_POINTS)[c]) ** 0.5 for c in CODES[2:]}
    )
    assert "correlate at" in session.section(analysis, "groups")
