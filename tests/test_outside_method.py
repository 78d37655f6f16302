"""A method from another app goes through the whole pipeline, and is missed in plain words."""

import io
import json
import subprocess
from contextlib import contextmanager
from urllib.request import Request

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import modify_settings
from django.urls import reverse
from openpyxl import load_workbook

from elicit.studies.models import Study
from scoring import registry, tasks
from tests.api.calls import Caller
from tests.bundle.files import Opened, undone
from tests.cast import Cast, account, signed_in, text
from tests.needs import ROOT
from tests.pages import address, rows, send
from tests.processes import ELICIT, environment, fetch, serving

NAME, TITLE = "outside-median", "Median of best guesses"
OWN_SETTINGS = {"DJANGO_SETTINGS_MODULE": "tests.outside.settings"}
LACKING = f"the method “{NAME}”, which this installation lacks"
# By expert. The medians are halfway between the middle two of four, and the middle one of three.
GUESSES = [("900", "2", "1 in 100"), ("120", "64", "0.5"), ("7", "8", "3%"), ("250", "5", None)]
MEDIANS = {"Median of S1": 185, "Median of S2": 6.5, "Median of T1": 0.03}

NEW_STUDY = """
from elicit.accounts.tokens import make_token
from tests.cast import Cast
cast = Cast()
print(cast.study.key, make_token(cast.facilitator.user, "Tests"))
"""


@contextmanager
def installed():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(registry, "_methods", {})  # Django readies every app again.
        with modify_settings(INSTALLED_APPS={"append": "tests.outside"}):
            yield


def run_through_the_pages(cast):
    """Returns the dashboard."""
    cast.enlarge_panel(len(GUESSES))
    staff = cast.client(cast.facilitator)
    assert TITLE in text(staff.get(cast.url("exercise_new")))
    made = send(staff, cast.url("exercise_new"), method=NAME, protocol="individual")
    assert address(made) == cast.url("exercise", 2)
    staff.post(cast.url("advance", 2), {"step": 0})
    for expert, guesses in zip(cast.experts, GUESSES, strict=True):
        client = cast.client(expert)
        url = client.get(reverse("answer:start", args=[expert.key, 2, 1])).url
        assert "Your best guess" in text(client.get(url))
        for guess in guesses:
            url = address(send(client, url, **({"guess": guess} if guess else {"abstained": "on"})))
        assert "/receipts/" in address(send(client, url))
    staff.post(cast.url("advance", 2), {"step": 1})
    return send(staff, cast.url("analysis_new", 2))


def test_it_runs_from_form_to_dashboard_and_into_every_output(cast):
    with installed():
        page = text(run_through_the_pages(cast))
        assert f"<h1>{TITLE}</h1>" in page
        assert "The panel answered 3 questions." in page
        assert ">185<" in page

        staff = cast.client(cast.facilitator)
        table = rows(staff.get(cast.url("analysis_table", 1, "results")))
        assert {row["Figure"]: float(row["Value"]) for row in table} == MEDIANS
        assert "The answers, values and results agree" in text(staff.get(cast.url("record")))
        for level in ("summary", "review"):
            report = text(staff.post(cast.url("report"), {"level": level, "format": "html"}))
            assert "Median of S1" in report
            assert ">185<" in report

        book = load_workbook(io.BytesIO(staff.get(cast.url("export"), {"format": "xlsx"}).content))
        assert set(MEDIANS.items()) <= {row[:2] for row in book["Analysis 1"].values}
        assert ("S1", "Best guess", 900) in {row[5:8] for row in book["Answers"].values}

        api = Caller.of(cast, cast.facilitator)
        assert NAME in [each["name"] for each in api.listed("methods/")]
        assert api("post", "exercises/2/score/", {})["number"] == 2
        result = api("get", "analyses/2/result/")["stored"]["result"]["data"]
        assert result == {"by_code": {"S1": 185, "S2": 6.5, "T1": 0.03}}

        for level in ("full", "review"):
            found = Opened.of(cast.facilitator, level).verified()
            assert (found.verdict, found.gathered, found.recomputed) == ("verified", [1, 2], [1, 2])
    assert NAME not in [method.name for method in registry.all_methods()]


def test_an_installation_without_it_says_so_and_its_other_studies_work(cast):
    with installed():
        run_through_the_pages(cast)
    staff = cast.client(cast.facilitator)
    assert cast.study.title in text(staff.get(reverse("studies")))
    for place in (["overview"], ["exercise", 2], ["results"], ["analysis", 1], ["record"]):
        response = staff.get(cast.url(*place))
        assert (response.status_code, LACKING in text(response)) == (409, True), place
    code, causes = Caller.of(cast, cast.facilitator).refused("get", "analyses/")
    assert (code, LACKING in causes["path"]) == ("refused", True)

    analysis = cast.study.analyses.get()
    cast.study.analyses.update(status="queued")
    tasks.run_analysis(analysis.pk)
    analysis.refresh_from_db()
    assert (analysis.status, LACKING in analysis.error) == ("failed", True)

    other = Cast("Other study")
    assert other.client(other.facilitator).get(other.url("overview")).status_code == 200


def test_its_bundle_is_imported_only_where_it_is_installed(cast):
    with undone(), installed():
        elsewhere = Cast("Elsewhere")
        run_through_the_pages(elsewhere)
        bundle = Opened.of(elsewhere.facilitator).packed()
    client = signed_in(account("Importer"))

    def upload():
        file = SimpleUploadedFile("study.zip", bundle)
        return text(client.post(reverse("bundle_import"), {"file": file}, follow=True))

    assert LACKING in upload()
    assert Study.objects.count() == 1
    with installed():
        assert "the study is imported" in upload()


@pytest.mark.slow
def test_verify_loads_it_from_a_settings_module(cast, tmp_path):
    with installed():
        run_through_the_pages(cast)
        (path := tmp_path / "study.zip").write_bytes(Opened.of(cast.facilitator).packed())

    def verify(**variables):
        env = environment(tmp_path / "data", **variables)
        done = subprocess.run(
            [*ELICIT, "verify", path], env=env, cwd=ROOT, capture_output=True, text=True
        )
        return done.returncode, done.stdout + done.stderr

    status, printed = verify()
    assert (status, LACKING in printed) == (2, True)
    status, printed = verify(**OWN_SETTINGS)
    assert (status, "1 result recomputed" in printed) == (0, True)


@pytest.mark.slow
def test_serve_loads_it_from_a_settings_module(tmp_path):
    with serving(tmp_path, **OWN_SETTINGS) as site:
        command = [*ELICIT, "manage", "shell", "--no-imports", "-c", NEW_STUDY]
        printed = subprocess.check_output(command, env=environment(tmp_path), cwd=ROOT, text=True)
        study, token = printed.split()
        url = f"{site.url}/api/v1/studies/{study}/methods/"
        offered = json.loads(fetch(Request(url, headers={"Authorization": f"Bearer {token}"})))
    assert offered["results"][-1]["name"] == NAME
