import csv
import io
import json
import re
import shlex
from xml.etree import ElementTree

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from elicit.charts.ranges import Range, range_graph
from elicit.cli import main
from elicit.studies.members import Person, accept_terms, add_experts, edit_member
from elicit.studies.models import Variable
from elicit.studies.variables import Known, add_variables, edit_variable, set_known_values
from scoring.methods.classical import Settings
from scoring.models import Analysis
from tests.cast import ANSWERS, SEED_VALUE, text
from tests.methods.plain_model import PlainModel

ITEMS = [(False, SEED_VALUE, None), (True, 4.5, None), (True, None, 1)]
SECTIONS = ["answer", "ranges", "weights", "curves", "schemes", "inputs", "variable"]
SETTINGS = {"weights": "global", "power": "1", "overshoot": "0.1"}


def get(cast, route, name, **query):
    response = cast.client(cast.facilitator).get(cast.url(route, 1, name), query)
    assert response.status_code == 200
    return response


def table(cast, name, **query):
    content = get(cast, "analysis_table", name, **query).content.decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(content)))


def test_schemes_and_groups_side_by_side_match_the_plain_model(cast):
    cast.run_round()
    cast.score()
    plain = PlainModel(ITEMS, ANSWERS)
    expected = {
        ("Equal weights", ""): plain.in_units(plain.pool("equal", 0))[2],
        ("Global weights, no cutoff", ""): plain.in_units(plain.pool("global", 0))[2],
        ("Item weights, no cutoff", ""): plain.in_units(plain.pool("item", 0))[2],
        ("Item weights, optimised", ""): plain.in_units(
            plain.pool("item", plain.best_alpha("item"))
        )[2],
        ("Global weights, optimised", "Group B"): ANSWERS[1][2],
    }
    rows = {(r["Scheme"], r["Group"]): r for r in table(cast, "pools") if r["Variable"] == "T1"}
    for key, quantiles in expected.items():
        assert [float(rows[key][level]) for level in ("5%", "50%", "95%")] == pytest.approx(
            quantiles
        )


def test_the_pooled_curve_of_a_task_ends_at_one(cast):
    cast.run_round()
    cast.score(weights="equal")
    last = table(cast, "curves", of=3)[-1]
    assert (last["Value"], last["Cumulative probability"]) == ("1.0", "1.0")


def test_the_downloaded_input_recomputes_with_the_command_shown(
    cast, tmp_path, capsys, monkeypatch
):
    cast.variables[0].code, cast.variables[0].overshoot_above = "-dT", 2
    edit_variable(cast.facilitator, cast.variables[0], Known(SEED_VALUE))
    cast.run_round()
    analysis = cast.score(weights="item", alpha=0, power=0.5)
    download = get(cast, "analysis_table", "input")
    (tmp_path / download["Content-Disposition"].split('"')[1]).write_bytes(download.content)
    monkeypatch.chdir(tmp_path)
    command = shlex.split(get(cast, "analysis_section", "inputs").context["command"])
    assert main([*command[1:], "--json"]) == 0
    recomputed = json.loads(capsys.readouterr().out)["decision_maker"]["quantiles"]
    stored = map(list, analysis.result.chosen.decision_maker.quantiles)
    assert recomputed == dict(zip(["-dT", "S2", "T1"], stored, strict=True))


def test_the_form_carries_every_setting(cast):
    cast.run_round()
    client, url = cast.client(cast.facilitator), cast.url("analysis_new", 1, 1)
    client.post(
        url,
        {"weights": "item", "alpha": "0,01", "power": "0.5", "overshoot": "0.2", "exclude-9": "on"},
    )
    client.post(url, {**SETTINGS, "weights": "user", "weight-4": "3", "group": "Group A"})
    assert [analysis.settings for analysis in Analysis.objects.order_by("number")] == [
        Settings(weights="item", alpha=0.01, power=0.5, overshoot=0.2, excluded=("9",)),
        Settings(weights="user", user_weights={"4": 3, "9": 0}, group="Group A"),
    ]
    assert 'value="0.01"' in text(client.get(url, {"like": 1}))
    page = text(client.get(cast.url("results_compare"), {"run": [1, 2]}))
    assert "Item weights, cutoff 0.01, power 0.5, overshoot 0.2, 1 expert excluded" in page
    assert "Your own weights, Group A only" in page


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"alpha": "2"}, "A cutoff lies from 0 to 1."),
        ({"power": "0"}, "The power must be above 0"),
        ({"overshoot": "0"}, "The overshoot must be above 0."),
        ({"exclude-4": "on", "exclude-9": "on"}, "No expert is left to score."),
        ({"weights": "user"}, "needs a weight above 0."),
    ],
)
def test_bad_settings_start_nothing(cast, change, message):
    cast.run_round()
    response = cast.client(cast.facilitator).post(
        cast.url("analysis_new", 1, 1), {**SETTINGS, **change}
    )
    assert message in text(response)
    assert not Analysis.objects.exists()


def test_it_warns_of_poor_calibration_and_few_seeds(cast):
    cast.run_round()
    set_known_values(
        cast.facilitator, {cast.variables[0]: Known(1e6), cast.variables[1]: Known(1e3)}
    )
    cast.score()
    page = text(get(cast, "analysis_section", "answer"))
    assert "The pool is poorly calibrated" in page
    assert "Calibration rests on only 2 seeds" in page


@pytest.mark.parametrize(("score", "shown"), [(0.02017, "0.0202"), (0.049996, "0.0499")])
def test_the_lead_and_the_warning_round_a_poor_calibration_alike(cast, score, shown):
    cast.run_round()
    analysis = cast.score()
    analysis.stored_result["data"]["chosen"]["decision_maker"]["calibration"] = score
    analysis.save()
    page = text(get(cast, "analysis_section", "answer"))
    assert f"is poor, at {shown}." in page
    assert f"its score of {shown} is below 0.05" in page


def test_every_section_copes_with_no_seed_values_and_an_unanswered_variable(cast):
    set_known_values(cast.facilitator, dict.fromkeys(cast.variables[:2]))
    cast.open()
    cast.submit(cast.experts[0], [*ANSWERS[0][:2], None])
    cast.close()
    cast.score(weights="equal")
    pages = [text(get(cast, "analysis_section", section, of=3)) for section in SECTIONS]
    assert "No seed value tests this pool" in pages[0]
    assert "No expert with any weight answered T1" in pages[0]
    assert all("This result carries 2 warnings" in page for page in pages[1:])


def test_users_text_stays_text_in_pages_charts_and_tables(cast):
    cast.run_round(rationale="=HYPERLINK(1)")
    edit_member(cast.facilitator, cast.experts[0], Person("<script>\x0b&"))
    cast.score()
    for section in SECTIONS:
        assert b"<script>" not in get(cast, "analysis_section", section, of=1).content
    chart = ElementTree.fromstring(get(cast, "analysis_chart", "ranges", of=1).content)
    assert "4 · <script> &" in list(chart.itertext())
    assert table(cast, "answers", of=1)[1]["Rationale"] == "'=HYPERLINK(1)"


def test_hiding_names_holds_through_links_and_downloads(cast):
    cast.run_round()
    cast.score()
    client = cast.client(cast.facilitator)
    client.get(cast.url("analysis", 1), {"names": "off"})
    for section in SECTIONS:
        page = text(client.get(cast.url("analysis_section", 1, section), {"of": 1}))
        assert "Synthetic" not in page
        for link in set(re.findall(r'href="(/studies[^"]*[.](?:csv|svg)[^"]*)"', page)):
            assert "Synthetic" not in text(client.get(link))
    assert "Synthetic" in text(
        client.get(cast.url("analysis_section", 1, "weights"), {"names": "on"})
    )


def test_queries_do_not_grow_with_the_panel_or_the_variables(cast):
    def queries():
        number = cast.score().number
        client = cast.client(cast.facilitator)
        urls = [cast.url("analysis_section", number, name) + "?of=1" for name in SECTIONS]
        urls += [cast.url(name) for name in ("overview", "variables", "people", "record")]
        with CaptureQueriesContext(connection) as made:
            assert {client.get(url).status_code for url in urls} == {200}
        return len(made)

    cast.run_round()
    cast.run_round()
    few = queries()
    add_variables(cast.facilitator, [(Variable(code=f"Q{n}", text="?"), None) for n in range(5)])
    cast.open()
    for expert in [
        *cast.experts,
        *add_experts(cast.facilitator, [Person(f"S{n}") for n in range(5)]),
    ]:
        accept_terms(expert, cast.study.terms_digest)
        cast.submit(expert, [*ANSWERS[0], *[(1, 2, 3)] * 5])
    cast.close()
    assert queries() == few


def test_a_far_off_answer_does_not_squash_a_range_graph():
    rows = [Range(f"E{n}", {0.05: n, 0.5: n + 1, 0.95: n + 3}) for n in range(6)]
    rows.append(Range("Far", {0.05: 4000, 0.5: 5000, 0.95: 9000}))
    chart = ElementTree.fromstring(range_graph("Graph", [rows], log=False).inline())
    medians = [float(dot.get("cx")) for dot in chart.iterfind("{*}circle")]
    assert medians[-1] - medians[0] > 100
    assert "4000 to 9000 →" in list(chart.itertext())
