"""Checks on a classical result: on its dashboard, as tasks in parts, and from the command line."""

import json
from datetime import timedelta
from statistics import fmean

import pytest
from django.utils import timezone

from elicit import stored
from elicit.cli import main
from elicit.studies.variables import Known, set_known_values
from scoring import tasks
from scoring.analyses import cancel_analysis, request_check
from scoring.methods.classical import Request, check
from scoring.models import Analysis, Part
from tests.cast import ANSWERS, SEED_VALUE, text
from tests.methods import plain_model as plain
from tests.pages import address, crawl, rows, send

ITEMS = [(False, SEED_VALUE, None), (True, 4.5, None), (True, None, 1)]


@pytest.fixture
def client(cast):
    cast.run_round()
    cast.analysis = cast.score()
    return cast.client(cast.facilitator)


@pytest.fixture
def queue(client, monkeypatch):
    """Tasks wait here, and a check has a part for every 40 rows."""
    waiting = []
    monkeypatch.setattr("scoring.entries.classical.BRIEF", 0)
    monkeypatch.setattr(tasks, "send", lambda *sent: waiting.append(sent))
    monkeypatch.setattr("scoring.methods.classical._runs._MOST_ROWS_PER_PART", 40)
    return waiting


def work(sent):
    task, arguments, queue = sent
    assert queue == "long"
    task(*arguments)


def start(cast, queue):
    started = request_check(
        cast.facilitator, cast.analysis, Request(kind="random_experts", shuffles=150, seed=3)
    )
    work(queue.pop())
    return started


def test_every_analysis_leaves_out_each_seed_and_expert(cast, client):
    found = {
        row["Left out"]: row
        for row in rows(client.get(cast.url("analysis_table", 1, "without-experts")))
    }
    columns = ("Calibration", "Information, seeds", "Information, all", "Change")
    expected = plain.omission(ITEMS, ANSWERS, "global", None, experts=[0])
    assert [float(found["Expert 4 · Synthetic A"][name]) for name in columns] == pytest.approx(
        expected
    )
    assert plain.omission(ITEMS, ANSWERS, "global", None, experts=[1])[3] > expected[3]
    assert "Leaving out Expert 9 · Synthetic B moves the pool most" in text(
        client.get(cast.url("analysis_section", 1, "checks"))
    )
    reviewed = crawl(cast.client(cast.reviewer), cast.url("analysis", 1), cast.url("analysis", 1))
    assert "Synthetic A" not in reviewed
    assert all(
        words in reviewed
        for words in (
            "robust to leaving out one expert",
            "Anderson–Darling",
            "Averaged quantiles",
        )
    )


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"kind": "cross_validation"}, "Trained on 1 of 2 seeds"),
        ({"kind": "seeds", "leave_out": "1", "shuffles": "x"}, "to leaving out one seed"),
        ({"kind": "random_experts"}, "Luck could explain"),
    ],
)
def test_a_check_runs_on_the_frozen_input_and_is_no_result_itself(cast, client, fields, words):
    set_known_values(cast.facilitator, {cast.variables[1]: Known(400)})
    url = address(send(client, cast.url("check_new", 1), **fields))
    assert all(each in crawl(client, url, url) for each in (words, "the true value of S2"))
    assert Analysis.objects.get(number=2).input == cast.analysis.input
    assert words in text(client.get(cast.url("analysis_section", 1, "checks")))
    assert cast.url("analysis", 2) not in text(client.get(cast.url("overview")))
    assert len(rows(client.get(cast.url("register") + "?download=results.csv"))) == 1


def test_the_size_shows_beforehand_and_too_much_is_refused(cast, client):
    url = cast.url("check_new", 1)
    assert "2 splits of the seeds: a few seconds" in text(client.get(url))
    shown = client.get(
        url, {"kind": "random_experts", "shuffles": "20000"}, headers={"HX-Request": "true"}
    )
    assert "20\u202f000 shuffled panels" in text(shown)
    assert "Ask for less" in text(send(client, url, kind="random_experts", shuffles="1e9"))
    assert Analysis.objects.count() == 1


def test_parts_in_any_order_and_twice_give_the_whole_result(cast, queue):
    started = start(cast, queue)
    assert (len(queue), Part.objects.count()) == (3, 1)
    for place in (2, 0, 0):
        work(queue[place])
    assert Analysis.objects.values_list("status", "progress").get(pk=started.pk) == (
        "running",
        0.75,
    )
    Analysis.objects.update(lease_until=timezone.now() - timedelta(seconds=1))
    queue.clear()
    tasks.resume_overdue()
    work(queue.pop())
    assert not queue
    started.refresh_from_db()
    assert started.stored_result == stored.dump(check(started.input, started.settings))
    assert (cast.actions().count("analysis.done"), Part.objects.count()) == (2, 0)


def test_waiting_in_a_queue_spends_no_attempts(cast, queue):
    started = request_check(
        cast.facilitator, cast.analysis, Request(kind="random_experts", shuffles=280)
    )
    for _ in range(tasks.MOST_ATTEMPTS + 2):
        work(queue.pop())
        queue.clear()  # Its parts wait behind other work until the lease has run out.
        Analysis.objects.update(lease_until=timezone.now() - timedelta(seconds=1))
        tasks.resume_overdue()
    while queue:
        work(queue.pop())
    started.refresh_from_db()
    assert started.stored_result == stored.dump(check(started.input, started.settings))


def test_a_cancelled_check_stops_and_keeps_nothing(cast, queue):
    started = start(cast, queue)
    work(queue.pop())
    cancel_analysis(cast.facilitator, started)
    for sent in queue:
        work(sent)
    started.refresh_from_db()
    assert (started.status, started.stored_result, Part.objects.count()) == ("cancelled", None, 0)


def test_other_accuracy_and_shape_from_the_form_to_the_command(cast, client, tmp_path, capsys):
    page = send(client, cast.url("analysis_new", 1), accuracy="ks", shape="metalog")
    assert "Kolmogorov–Smirnov accuracy, metalog" in text(page)
    assert "--accuracy=ks --shape=metalog" in text(
        client.get(cast.url("analysis_section", 2, "inputs"))
    )
    (file := tmp_path / "answers.csv").write_bytes(
        client.get(cast.url("analysis_table", 1, "input")).content
    )

    options = [
        "score",
        "classical",
        str(file),
        "--robustness",
        "seeds",
        "--cross-validate",
        "--random-experts",
        "100",
    ]
    assert main([*options, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert [row["omitted"] for row in found["robustness"]] == [["S1"], ["S2"]]
    assert found["robustness"][1]["info_all"] == pytest.approx(
        plain.omission(ITEMS, ANSWERS, "global", None, seeds=[1])[2]
    )
    splits = [plain.split(plain.PlainModel(ITEMS, ANSWERS), "global", {seed}) for seed in (0, 1)]
    assert found["cross_validation"][0]["weighted"][:2] == pytest.approx(
        [fmean(each[n] for each in splits) for n in (0, 1)]
    )
    assert main(options) == 0
    assert "Verdict: " in capsys.readouterr().out
    assert main([*options, "--leave-out", "2"]) == 2
    assert "at most 1 can be left out" in capsys.readouterr().err
