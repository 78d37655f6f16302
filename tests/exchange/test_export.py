"""Exports read back as they were, say what they lose, and hold only what their reader may see."""

import io
from dataclasses import replace

import pytest
from openpyxl import load_workbook

from elicit.errors import Refused
from elicit.exchange.exporting import FORMATS, export_study
from elicit.exchange.formats.anduryl_writer import write_anduryl_csv, write_anduryl_json
from elicit.exchange.formats.excalibur_writer import write_excalibur
from elicit.exchange.formats.study_file import StudyFile, Wording
from elicit.exchange.formats.table_writer import long_table
from elicit.exchange.formats.workbook import write_workbook
from elicit.exchange.formats.writing import Written
from elicit.review.guarding import name_custodian
from elicit.studies.variables import Known, set_known_values
from elicit.text.sources import Source
from elicit.text.tables import Table
from scoring.methods.classical import Expert, Item, Panel, score
from tests.cast import ANSWERS, SEED_VALUE, text
from tests.exchange.peer_samples import unzipped
from tests.exchange.samples import read
from tests.methods.test_classical_reference import FOLDER, STUDIES
from tests.needs import reference_data

WRITERS = [write_excalibur, write_anduryl_json, write_anduryl_csv]


def write_xlsx(study):
    return Written({".xlsx": write_workbook([long_table(study, "Quantiles")])}, ())


def read_back(written):
    return read({f"s{ending}": data for ending, data in written.files.items()})


def study_of(items, *answers, question=""):
    experts = tuple(Expert(str(n), own) for n, own in enumerate(answers, 1))
    return StudyFile("s", Panel(items, experts), {i.id: Wording(question) for i in items}, ())


def scores(panel):
    result = score(panel)
    return [replace(each, id="") for each in result.experts], result.decision_maker


def sheets(content):
    return {s.title: [row.cells for row in s.rows] for s in Source("s.xlsx", content).sheets()}


def everything_in(file):
    return str(file.content if file.suffix == "json" else unzipped(file.content))


@reference_data
@pytest.mark.parametrize("name", STUDIES)
def test_a_reference_study_survives_each_format_with_equal_scores(name):
    study = read({p.name: p.read_bytes() for p in (FOLDER / "studies").glob(f"{name}.*")})
    expected = scores(study.panel)
    for write in (*WRITERS, write_xlsx):
        assert scores(read_back(write(study)).panel) == expected, write.__name__


def test_excalibur_files_keep_its_columns():
    items = (Item("Année", log=True, realization=47), Item("Q"))
    written = write_excalibur(study_of(items, ((1, 13.11, 1200), None), question="Où?"))
    assert written.files[".dtt"].decode("cp1252").split("\r\n") == [
        "* CLASS ASCII OUTPUT FILE. NQ=   3   QU=   5  50  95",
        "    1        1    1          Annee LOG  1.00000E+0000  1.31100E+0001  1.20000E+0003 Où?",
        "    1        1    2              Q UNI -9.99500E+0002 -9.99500E+0002 -9.99500E+0002 Où?",
        "",
    ]
    assert written.files[".rls"].startswith(b"    1          Annee  4.70000E+0001 LOG O")


def test_excalibur_says_what_it_loses_of_this_study():
    items = (
        Item("Time to isolate A", realization=-999.25, upper=5),
        Item("Time to isolate B", levels=(0.05, 0.25, 0.5, 0.95)),
        Item("Quartiles", levels=(0.25, 0.75)),
    )
    written = write_excalibur(study_of(items, ((-995, 1 / 3, 2), (1, 2, 3, 4), (1, 2))))
    assert written.losses == (
        "Only the 5%, 50% and 95% quantiles are kept: Time to isolate B.",
        "Variables that lack one of the levels 5%, 50% and 95% are left out: Quartiles.",
        "Bounds are left out, which can change the scores: Time to isolate A.",
        "Ids are changed to fit: “Time to isolate A” to “Time to isolat” and "
        "“Time to isolate B” to “Time to isol~2”.",
        "Numbers are rounded to eight or nine digits: Time to isolate A.",
        "Values between −1000 and −999 will be read as missing: Time to isolate A.",
        "ANDURYL reads values from −1000 to −990 in this format as missing: Time to isolate A.",
    )
    assert read_back(written).panel.experts[0].answers == ((-995, 0.333333333, 2), (1, 3, 4))


def test_questions_that_would_mislead_anduryl_are_left_out_of_excalibur_files():
    written = write_excalibur(study_of((Item("Q"),), ((1, 2, 3),), question="How many logs?"))
    assert b"logs" not in b"".join(written.files.values())
    assert "The questions are left out" in written.losses[0]


@pytest.mark.parametrize("write", [write_anduryl_json, write_xlsx])
def test_json_and_the_workbook_lose_nothing(write):
    items = (
        Item("=1+1", realization=0.1 + 0.2, lower=0, upper=9, overshoot_below=0.3),
        Item("日本, _x0041_", levels=(0.025, 0.975)),
    )
    study = study_of(items, ((1 / 3, 2, 3), (4, 5)), question='=HYPERLINK("a")\n<b>&')
    written = write(study)
    back = read_back(written)
    assert (back.panel, back.wordings, written.losses) == (study.panel, study.wordings, ())


def test_text_in_csv_and_cells_is_never_a_formula():
    written = write_anduryl_csv(study_of((Item("=A1"),), ((1, 2, 3),), question='@x,"y"\nz'))
    assert written.files["-items.csv"].splitlines()[1] == b"'=A1,,uni,'@x;'y' z"
    rows = [["=1+1", "#N/A", "007", "a\x01\ud800b", float("inf")]]
    sheet = load_workbook(io.BytesIO(write_workbook([Table.of("T", "abcde", rows)]))).active
    assert [(cell.data_type, cell.value) for cell in sheet[2]] == [
        ("s", each) for each in ("=1+1", "#N/A", "007", "a  b", "inf")
    ]


@pytest.mark.parametrize("name", FORMATS)
def test_a_download_imports_again(cast, name):
    cast.run_round()
    run = cast.score()
    response = cast.client(cast.facilitator).get(cast.url("export"), {"format": name})
    panel = read({f"s.{FORMATS[name].suffix}": response.content}).panel
    assert [(e.id, e.answers) for e in panel.experts] == [
        (e.id, e.answers) for e in run.input.experts
    ]
    assert [item.realization for item in panel.items] == [SEED_VALUE, 4.5, None]


def test_a_workbook_of_several_exercises_asks_which_to_import(cast):
    cast.run_round()
    cast.use("individual", variables=cast.variables[:2])
    cast.run_round()
    files = {"s.xlsx": export_study(cast.facilitator, "xlsx").content}
    assert len(read(files).panel.items) == 2
    assert len(read(files, {"exercise": "Quantiles 1"}).panel.items) == 3


def test_an_analysis_exports_what_it_was_run_on(cast):
    cast.run_round()
    run = cast.score()
    set_known_values(cast.facilitator, {cast.variables[0]: Known(5555)})
    for origin, value in ((run, SEED_VALUE), (cast.exercise, 5555), (None, 5555)):
        content = export_study(cast.facilitator, "anduryl-json", origin).content
        assert read({"s.json": content}).panel.items[0].realization == value
    client = cast.client(cast.facilitator)
    page = text(client.get(cast.url("export"), {"analysis": 1}))
    assert "Bounds are left out, which can change the scores: T1." in page
    assert "?format=excalibur&analysis=1" in page
    assert client.get(cast.url("export"), {"analysis": 2}).status_code == 404


def test_the_workbook_holds_every_closed_round(cast):
    cast.run_round(rationale="=SUM(A1)")
    cast.score()
    cast.use("individual", "four-step", variables=cast.variables[2:])
    cast.open()
    cast.submit(
        cast.experts[0], [{"lowest": "1/300", "best": ".01", "highest": ".1", "confidence": "80"}]
    )
    cast.close()
    book = sheets(export_study(cast.facilitator, "xlsx").content)
    assert list(book) == [
        *("About", "Quantiles 1", "Variables", "Members", "Answers", "Analyses", "Analysis 1"),
        *("All results", "Record"),
    ]
    answers = [(*row[:3], *row[5:]) for row in book["Answers"]]
    assert ("1", "1", "4", "S1", "5%", "1000", "=SUM(A1)") in answers
    assert ("2", "1", "4", "T1", "Lowest", repr(1 / 300)) in answers
    assert ("expert", "4", "Synthetic A", "a@example.org", "", "Group A") in book["Members"]
    assert len(book["Record"]) == 1 + cast.study.events.count()


def test_an_export_holds_only_what_its_reader_may_see(cast):
    cast.run_round(rationale="Closed reason")
    run = cast.score()
    cast.open()
    cast.submit(cast.experts[1], [(1, 8765.75, 9000), *ANSWERS[1][1:]], rationale="Open reason")
    sealed, names, unclosed = (
        ("7391", "7.391", "Sealed source"),
        ("Synthetic B", "b@ex"),
        ("8765", "Open reason"),
    )

    def found(viewer):
        files = [export_study(viewer, n, o) for n in FORMATS if n != "xlsx" for o in (None, run)]
        book = sheets(export_study(viewer, "xlsx").content)
        book["Record"] = [row[2:4] for row in book["Record"]]  # Hashes and times hold any digits.
        book["Analyses"] = [row[:-1] for row in book["Analyses"]]
        shown = " ".join([*map(everything_in, files), str(book)])
        assert "Closed reason" in shown
        return {each for each in (*sealed, *names, *unclosed) if each in shown}

    assert found(cast.facilitator) == {*sealed, *names}
    assert found(cast.reviewer) == set()
    name_custodian(cast.facilitator, cast.colleague)
    assert found(cast.facilitator) == set(names)
    assert "sealed for you" in export_study(cast.reviewer, "excalibur").losses[0]


def test_before_any_round_closes_only_the_workbook_is_offered(cast):
    cast.open()
    assert "no round that asked for them has closed" in text(
        cast.client(cast.facilitator).get(cast.url("export"))
    )
    assert "Variables" in sheets(export_study(cast.facilitator, "xlsx").content)
    with pytest.raises(Refused, match="no closed round"):
        export_study(cast.facilitator, "excalibur", cast.exercise)
    cast.close()
    with pytest.raises(Refused, match="Nobody has answered"):
        export_study(cast.facilitator, "excalibur")
    with pytest.raises(Refused, match="no format"):
        export_study(cast.facilitator, "pdf")
