"""Every upload shows how it is read, and stores all or nothing."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from elicit.audit.models import Content
from elicit.cli import main
from elicit.studies.models import Study
from tests.cast import text
from tests.exchange.samples import CSV
from tests.exchange.workbooks import untidy, workbook
from tests.pages import fields_of


def send(cast, url, content, **said):
    data = {"files": SimpleUploadedFile("s.csv", content), **said}
    return cast.client(cast.facilitator).post(url, data, headers={"HX-Request": "true"})


def test_a_preview_stores_nothing_and_a_mapping_mends_it(cast):
    url, file = reverse("import"), untidy("Panellist")
    page = text(send(cast, url, file, preview="yes"))
    assert "sheet Answers, row 3: no column for expert" in page
    assert 'name="column:Panellist"' in page
    assert 'id="import"' not in page

    mapping = {"column:Panellist": "expert"}
    assert "Ready to import 2 experts" in text(send(cast, url, file, preview="yes", **mapping))
    assert "no column for" in text(send(cast, url, file, about="another file", **mapping))
    assert Study.objects.count() == 1
    assert "/results/" in send(cast, url, file, **mapping)["HX-Redirect"]
    assert Study.objects.count() == 2


def test_a_mapping_holds_for_a_renamed_file_with_the_same_headings(cast):
    url, file = reverse("import"), untidy("Panellist")
    said = fields_of(send(cast, url, file, preview="yes"))
    said |= {"about": "its old name", "column:Panellist": "expert", "preview": "yes"}
    assert "Ready to import" in text(send(cast, url, file, **said))
    other = b"Panellist,variable,scale,q5,q50,q95\nA,V,uni,1,2,3\n"
    assert "no column for expert" in text(send(cast, url, other, **said))


def test_columns_can_be_mapped_when_no_heading_is_known(cast):
    file = b"Panel\nWer;Was;unten;oben\nA;V;1;2\nB;V;2;3\n"
    page = send(cast, reverse("import"), file, preview="yes")
    assert [name for name in fields_of(page) if name.startswith("column:")] == [
        f"column:{title}" for title in ("Wer", "Was", "unten", "oben")
    ]


def test_the_choice_about_ties_is_asked_for_and_recorded(cast):
    tied = CSV.replace("20,47,90", "47,47,90").encode()
    assert 'name="choice:ties"' in text(send(cast, reverse("import"), tied))
    send(cast, reverse("import"), tied, **{"choice:ties": "omit"})
    notices = Content.objects.get(event__action="study.imported", name="notices").text
    assert "tied quantiles were left out in 1 answer: Ex 2 on Année 2" in notices


def test_variables_and_experts_come_from_a_workbook(cast):
    rows = [["Our questions"], ["Frage", "Value", "Upper"], ["How far?", 1.125, "2,500"]]
    file, url = workbook({"S": rows}), cast.url("variables_import")
    assert "Row 2: no column for the question" in text(send(cast, url, file))
    as_it_is = send(cast, url, b"question,Author\nWhy?,A", preview="yes")
    assert "These columns were not used: Author." in text(as_it_is)
    said = {"column:Frage": "question", "mark": ","}
    assert "Ready to import 1 variable" in text(send(cast, url, file, preview="yes", **said))
    assert cast.study.variables.count() == 3
    send(cast, url, file, **said)
    added = cast.study.variables.get(text="How far?")
    assert (added.known.value, added.upper) == (1.125, 2.5)

    people = [["Name", "E-mail"], ["Synthetic C", "c@example.org"], ["Synthetic D", "none at all"]]
    assert "Row 3" in text(send(cast, cast.url("experts_import"), workbook({"S": people})))
    assert cast.study.members.experts().count() == 2
    send(cast, cast.url("experts_import"), workbook({"S": people[:2]}))
    assert cast.study.members.experts().count() == 3


@pytest.mark.parametrize("route", ["variables_import", "experts_import"])
def test_a_template_imports_as_it_is(cast, route):
    template = cast.client(cast.facilitator).get(cast.url(route) + "?template").content
    assert "Ready to import" in text(send(cast, cast.url(route), template, preview="yes"))


def test_every_command_takes_the_same_settings(tmp_path, capsys):
    rows = [["Who", "Task", "HEP"], ["A", "T", 0.001], ["B", "T", "10%"]]
    (path := tmp_path / "s.xlsx").write_bytes(workbook({"Old": rows[:2], "New": rows}))
    command = ["score", "direct", str(path), "--json", "--column", "who=expert"]
    assert main(command) == 2
    assert "Choose the sheet" in capsys.readouterr().err
    assert main([*command, "--sheet", "New"]) == 0
    odds = (1 / 999 * 1 / 9) ** 0.5
    assert json.loads(capsys.readouterr().out)["tasks"][0]["hep"] == pytest.approx(
        odds / (1 + odds)
    )
