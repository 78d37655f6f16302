"""A model's runs, from the upload to the report and the bundle."""

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from elicit.audit.comparing import differences
from elicit.procedure.attachments import may_open
from elicit.stored import Packed, dump
from elicit.studies.variables import Known, set_known_values
from scoring import tasks
from scoring.analyses import cancel_analysis, request_analysis, stale_reasons
from scoring.methods.inversion import Settings
from tests.bundle.files import Opened
from tests.cast import text
from tests.pages import fields_of, rows


def runs_file(lowest=-4, header="run,slip,recovery,T1"):
    slip, recovery = 10 ** np.random.default_rng(4).uniform([lowest, -1], 0, (600, 2)).T
    lines = (f"{n},{a},{b},{a * b}" for n, (a, b) in enumerate(zip(slip, recovery, strict=True)))
    return "\n".join([header, *lines])


def upload(desk, content, **said):
    url = desk.cast.url("sheet_edit", desk.sheet.number, "runs")
    sent = {"files": SimpleUploadedFile("runs.csv", content.encode()), **said}
    return text(desk.client.post(url, fields_of(desk.client.get(url)) | sent, follow=True))


@pytest.fixture
def pool(desk):
    desk.cast.run_round()
    scored = desk.cast.score(weights="equal")
    desk.start("inversion", target="new")
    return scored


def test_the_weighted_runs_have_the_pooled_quantiles(desk, pool):
    cast, before = desk.cast, desk.cast.actions()
    told = "600 runs of 1 query and 2 targets"
    assert f"Ready to import {told}" in upload(desk, runs_file(), preview="yes")
    assert cast.actions() == before
    assert f"Imported {told}" in upload(desk, runs_file())
    assert cast.study.variables.count() == 3
    desk.calculate()
    assert "Every query has its pooled quantiles" in desk.shown

    found = rows(desk.client.get(cast.url("analysis_table", desk.analysis.number, "runs")))
    assert list(found[0]) == ["slip", "recovery", "T1", "Fitted weight"]
    assert [row["T1"] for row in found] == [e.split(",")[3] for e in runs_file().split("\n")[1:]]
    below = [
        sum(float(row["Fitted weight"]) for row in found if float(row["T1"]) <= quantile)
        for quantile in pool.result.chosen.decision_maker.quantiles[2]
    ]
    assert below == pytest.approx([0.05, 0.5, 0.95], abs=1e-9)
    assert "derived in analysis 2." in text(desk.client.get(cast.url("guide_step", 14)))


def test_the_runs_are_stored_once_and_kept_from_the_experts(desk, pool):
    upload(desk, runs_file())
    desk.calculate()
    upload(desk, runs_file(header="run,a,b,output"), **{"column:output": "T1"})
    assert [each.name for each in desk.content.columns] == ["a", "b", "T1"]
    table = desk.cast.study.attachments.get()
    assert not may_open(desk.cast.experts[0], table)
    assert table.name not in text(desk.client.get(desk.cast.url("attachments")))
    assert len(str(desk.analysis.stored_input)) < 500
    assert stale_reasons([desk.analysis]) == {2: "Changed since it ran: the evidence."}


def test_a_bundle_gathers_the_quantiles_again_and_recomputes_the_weights(desk, pool):
    upload(desk, runs_file())
    desk.calculate()
    for level in ("review", "full"):
        found = (bundle := Opened.of(desk.cast.facilitator, level)).verified()
        assert (found.faults, found.gathered, found.recomputed) == ([], [1, 2], [1, 2])
    bundle.files["attachments/1"] = bundle.files["attachments/1"][:-1] + b"1"
    assert "Attachment 1 differs" in bundle.verified().faults[0]


def test_quantiles_that_are_not_the_pools_fail_verification(desk, pool, monkeypatch):
    upload(desk, runs_file())
    with monkeypatch.context() as patch:
        forged = {"variable-3": ("T1", {0.05: 0.001, 0.5: 0.01, 0.95: 0.1})}
        patch.setattr("elicit.evidence.inversion.gathering.pooled_quantiles", lambda pool: forged)
        request_analysis(desk.cast.facilitator, desk.sheet, Settings())
    [fault] = Opened.of(desk.cast.facilitator).verified().faults
    assert fault.startswith("Analysis 2: its input is not")


def test_packed_weights_are_compared_as_numbers():
    first, rounded, other = (dump(Packed.of([0.5, each])) for each in (0.5, 0.5 + 1e-13, 0.4))
    assert list(differences(first, rounded)) == []
    assert list(differences(first, other)) == ["result[1] is 0.5, and recomputes to 0.4"]


def test_too_narrow_a_sample_is_told_at_the_upload_and_refused_by_the_analysis(desk, pool):
    words = "Sample the targets more widely, to give lower values of T1."
    assert words in upload(desk, runs_file(lowest=-1), preview="yes")
    assert "The runs do not reach beyond these" in upload(desk, runs_file(lowest=-1))
    desk.calculate()
    assert desk.analysis.status == "failed"
    assert "No run has T1 at or below its 5% quantile" in desk.shown


def test_the_chosen_pool_stands_until_another_is_chosen(desk, pool):
    upload(desk, runs_file())
    request_analysis(desk.cast.facilitator, desk.sheet, Settings())
    other = desk.cast.score(weights="global")
    assert stale_reasons(desk.sheet.analyses.all()) == {}
    desk.edit("pool", pool=other.number)
    assert list(stale_reasons(desk.sheet.analyses.all())) == [2]
    set_known_values(desk.cast.facilitator, {desk.cast.variables[1]: Known(5)})
    page = desk.client.get(desk.cast.url("analysis", 2))
    assert "the quantiles of analysis 1, which is stale" in text(page)


def test_a_fit_under_way_can_be_cancelled(desk, pool, monkeypatch):
    upload(desk, runs_file())
    monkeypatch.setattr(tasks, "SECONDS_BETWEEN_REPORTS", 0)
    claim = tasks._claim

    def claim_and_cancel(number):
        cancel_analysis(desk.cast.facilitator, claimed := claim(number))
        return claimed

    monkeypatch.setattr(tasks, "_claim", claim_and_cancel)
    monkeypatch.setattr(tasks, "_succeed", lambda *_: pytest.fail("The fit went on."))
    desk.calculate()
    assert (desk.analysis.status, desk.analysis.stored_result) == ("cancelled", None)


def test_the_template_is_read_and_bad_files_say_where(desk, pool):
    template = desk.client.get(desk.sheet.page + "?download=template").content.decode()
    assert "Ready to import 2 runs of 1 query" in upload(desk, template, preview="yes")
    assert "did not use the column status" in upload(desk, "a,T1,status\n1,2,ok", preview="yes")
    for content, words in [
        ("a,b\n1,2", "runs.csv, row 1: no column is a query"),
        ("run,T1\n1,2", "no column is a target"),
        ("a,T1,t1\n1,2,3", "more than one column is T1"),
        ("a,T1\n1,2\nNaN,3", "row 3, column a: it has no value"),
        ("a,T1\n1,2\n3", "row 3, column T1: it has no value"),
        ("a,T1\n1,inf", "row 2, column T1: “inf” is not a number"),
        ("a,T1\n1,1e999", "too large"),
        ("a,T1\n1,2,3", "row 2: more cells than the header has"),
        ("a;T1\n1.125;2", "can be read in two ways"),
        ("a,T1", "holds no rows"),
    ]:
        assert words in upload(desk, content)
    assert not desk.cast.study.attachments.exists()


def test_without_a_pool_the_sheet_says_what_comes_first(desk):
    desk.start("inversion")
    for url in (desk.sheet.page, desk.cast.url("sheet_edit", desk.sheet.number, "runs")):
        assert "First score a classical-model exercise" in text(desk.client.get(url))
    assert "Upload the model's runs first." in text(
        desk.client.get(desk.cast.url("analysis_new", desk.sheet.number), follow=True)
    )
