"""Simulator evidence, from the pages."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from scipy.stats import beta

from tests.cast import text
from tests.pages import fields_of, rows, send

TRIALS = (
    "Task;Context;Crew;Failures;Trials;Estimate;Error factor;Flexibility;Roles\n"
    "t1;Night;A;1;9;0,03;3;close;kept\n"
    "T1;Night;B;0;11;;;Beyond;kept\n"
    "Vent;Day;A;3;10;1/10;;Close;swapped\n"
)


@pytest.fixture
def trials(desk):
    desk.start("simulator")
    desk.imported = desk.edit("import", rows=TRIALS)
    return desk


def test_an_import_is_read_with_its_tags_and_goes_out_and_in_unchanged(trials):
    content = trials.content
    assert "Read as dimensions of behaviour: Flexibility and Roles" in text(trials.imported)
    assert [(r.task, r.failures, r.trials) for r in content.records] == [
        ("t1", 1, 9),
        ("t1", 0, 11),
        ("Vent", 3, 10),
    ]
    assert [(j.estimate, j.error_factor) for j in content.judgments] == [(0.03, 3), (0.1, 5)]
    out = trials.client.get(trials.sheet.page + "?download=all").content
    trials.edit("import", file=SimpleUploadedFile("out.csv", out), replaces="on")
    assert trials.content == content


def test_bad_rows_are_all_named_and_nothing_is_stored(desk):
    desk.start("simulator")
    page = text(desk.edit("import", rows="task,failures,trials\nA,1,2\nB,5,4\nC,1.5,4\nD,,\n"))
    assert "row 3: 5 failures in 4 trials is impossible" in page
    assert "row 4, column failures: a count is a whole number" in page
    assert "row 5: it has neither counts nor an estimate" in page
    assert "B,5,4" in page
    assert desk.content.records == ()
    assert "Enter counts or an estimate first" in text(
        desk.client.get(desk.cast.url("analysis_new", desk.sheet.number), follow=True)
    )


def test_rows_are_edited_removed_and_kept_as_revisions(trials):
    before = trials.sheet.items.last().number
    assert "More failures than trials" in text(trials.edit("counts", **{"row1-failures": "10"}))
    added = {"row4-task": "VENT", "row4-failures": "2", "row4-trials": "7"}
    trials.edit("counts", note="Recounted", **{"row1-failures": "", "row1-trials": "", **added})
    assert [(r.task, r.trials) for r in trials.content.records] == [
        ("t1", 11),
        ("Vent", 10),
        ("Vent", 7),
    ]
    earlier = trials.client.get(f"{trials.sheet.page}?entry={before}&download=counts")
    assert [row["Trials"] for row in rows(earlier)] == ["9", "11", "10"]


def test_a_colleagues_change_is_not_overwritten_unseen(trials):
    url = trials.cast.url("sheet_edit", trials.sheet.number, "counts")
    stale = fields_of(trials.client.get(url)) | {"row1-trials": "99"}
    trials.edit("counts", **{"row1-trials": "50"})
    warned = trials.client.post(url, stale)
    assert "A colleague changed this" in text(warned)
    assert trials.content.records[0].trials == 50
    trials.client.post(url, fields_of(warned))
    assert trials.content.records[0].trials == 99


def test_the_lumped_result_enters_the_register_and_goes_stale(trials):
    trials.calculate(model="lumped")
    [row] = rows(trials.client.get(trials.cast.url("register") + "?download=results.csv"))
    assert [float(row[name]) for name in ("lower", "value", "upper")] == pytest.approx(
        beta.ppf([0.05, 0.5, 0.95], 4.5, 26.5)
    )
    assert "overconfident" in row["caution"]
    trials.edit("counts", **{"row1-trials": "50"})
    assert "Changed since it ran: the evidence" in text(
        trials.client.get(trials.cast.url("results"))
    )


def test_a_task_with_a_row_of_its_own_gets_that_rows_result(trials):
    trials.calculate(checks=["experts", "bias"])
    [row] = rows(trials.client.get(trials.cast.url("register") + "?download=results.csv"))
    own = trials.analysis.result.rows[0]
    assert (row["variant"], float(row["mean"])) == ("Night", own.summary.mean)
    assert all(
        words in trials.shown
        for words in ("Without the judgment", "Were the estimates right", "Estimates × 10")
    )


def test_crews_are_grouped_by_the_dimensions_ticked(trials):
    trials.calculate(model="patterns", dimensions=["Flexibility"], checks=[])
    assert [(r.label, r.row.failures, r.row.trials) for r in trials.analysis.result.rows] == [
        ("close", 4, 19),
        ("Beyond", 0, 11),
    ]
    trials.edit("dimensions", dimensions="Flexibility\nRoles\nPace")
    assert "has no tag for “Pace”" in text(trials.calculate(model="patterns"))
    assert "Stage II needs the plant's own" in text(trials.calculate(model="stage2"))


def test_judgment_is_offered_from_the_studys_results_or_a_rating(desk):
    desk.cast.run_round()
    low, middle, high = desk.cast.score().result.chosen.decision_maker.quantiles[2]
    desk.start("simulator")
    desk.edit("estimate", "?result=1-0")
    assert "already has an estimate" in text(desk.edit("estimate", "?result=1-0"))
    desk.edit("estimate", task="Vent", difficulty="Very easy")
    pooled, rated = desk.content.judgments
    assert (pooled.estimate, pooled.error_factor) == pytest.approx(
        (middle, (high / low) ** 0.5), rel=5e-3
    )
    assert (pooled.task, pooled.source[:11], rated.estimate) == ("T1", "Analysis 1:", 3.2e-4)
    desk.edit("estimate", "?row=0", remove="")
    assert desk.content.judgments == (rated,)


def test_the_data_requirement_is_long_work_with_a_stored_seed(trials, monkeypatch):
    monkeypatch.setattr("scoring.methods.bayes._requirement.DATA_SETS", 2)
    trials.calculate(checks=["requirement"])
    assert trials.analysis.is_long
    assert "With estimates, the error factor" in trials.shown
    assert f"<dd>{trials.analysis.settings.seed}</dd>" in trials.shown


def test_a_sheet_is_no_exercise_and_can_make_its_task(desk):
    desk.start("simulator", target="new")
    assert desk.cast.study.variables.last().text == "Drills"
    assert "Drills" not in text(desk.client.get(desk.cast.url("exercises")))
    assert desk.client.get(desk.cast.url("exercise", desk.sheet.number)).status_code == 404
    send(desk.client, desk.cast.url("sheet_edit", desk.sheet.number, "about"), title="Runs")
    assert "saved “evidence” in “Runs”" in text(desk.client.get(desk.cast.url("record")))


def test_nothing_typed_is_dropped_and_a_revision_can_be_restored(trials):
    before, entry = trials.content, trials.sheet.items.last().number
    assert "Fill this in" in text(trials.edit("counts", **{"row4-task": "Later"}))
    trials.edit("dimensions", dimensions="Latitude\nRoles")
    assert trials.content.records[0].tags == (("Latitude", "close"), ("Roles", "kept"))
    assert "stands as a row by itself" in text(trials.edit("estimate", task="Vent", estimate="0.1"))
    trials.edit("restore", f"?entry={entry}")
    assert trials.content == before
