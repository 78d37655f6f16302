"""Each form of a file gives the study that the clean one gives."""

import io
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from elicit.errors import Refused
from elicit.exchange.formats.counts import read_occasions, read_trials
from elicit.exchange.formats.quantile_templates import TEMPLATES
from elicit.exchange.formats.scaling import LAYOUTS
from elicit.studies.pasting import read_people, read_variables
from elicit.text.sources import Source
from tests.exchange.samples import CSV, PANEL, read
from tests.exchange.workbooks import SAVED, untidy, workbook

ROWS = [line.split(",") for line in CSV.splitlines()]
HEADER = "q5,q50,q95"
BY_EXPERT = """expert,log reduction q5,log reduction q50,log reduction q95,\
Année 2 (5%),Année 2 (50%),Année 2 (95%),p5_uni 3,p50_uni 3,p95_uni 3
Scale,uni,,,log,,,uni,,
01,1.5,3,5,10,60,1200,-1000,-13.11,0
Ex 2,,,,20,47,90,-2000,-1500,5
True value,,,,,47,,-1000,-1000,-1000
"""
TWO_HEADER_ROWS = """Variable;Scale;Realization;01;;;Ex 2;;
;;;5%;50%;95%;5%;50%;95%
log reduction;uni;;1,5;3;5;NA;NA;NA
Année 2;log;47;10;60;1.200;20;47;90
uni 3;uni;-1.000;-1000;-13,11;0;-2000;-1500;5
"""
STACKED = "expert,variable,scale,realization,percentile,value\n" + "".join(
    f"{','.join(row[:4])},{level},{value}\n"
    for row in ROWS[1:]
    for level, value in zip((5, 50, 95), row[4:], strict=True)
)
FACTS = [["Variable", "Scale", "Realisation"], *(row[1:4] for row in ROWS[1:4])]
BARE = [[row[1], *row[4:]] for row in ROWS]


def as_csv(rows):
    return "\n".join(map(",".join, rows))


FORMS = {
    "TSV": CSV.replace(",", "\t"),
    "semicolons and decimal commas": CSV.replace(",", ";").replace(".", ","),
    "Excel's sep= line": "sep=;\n" + CSV.replace(",", ";"),
    "UTF-16 with a mark": CSV.encode("utf-16"),
    "UTF-16 LE with none": CSV.encode("utf-16-le"),
    "UTF-16 BE with none": CSV.encode("utf-16-be"),
    "Windows-1252 and CRLF": CSV.replace("\n", "\r\n").encode("cp1252"),
    "CR": CSV.replace("\n", "\r"),
    "thousands with commas": CSV.replace("1200", '"1,200.0"').replace("-2000", '"-2,000"'),
    "thousands with spaces": CSV.replace("1200", "1\u202f200").replace("-2000", "-2'000"),
    "letter case": CSV.replace("Ex 2,Année 2,log", "EX 2,ANNÉE 2,LOG").replace("q5", "Q5"),
    "stray spaces": CSV.replace(",", " ,\u00a0"),
    "column order": as_csv(row[::-1] for row in ROWS),
    "titles, blanks and a remark": f"Study, 2026\n,,\n{CSV}\nSource: paper forms\n",
    "NA": CSV.replace(",,,,", ",#N/A,NA,n/a,-"),
    "levels in percent": CSV.replace(HEADER, "5%,50%,95%"),
    "levels in words": CSV.replace(HEADER, "5th percentile,Median,95%ile"),
    "levels as fractions": CSV.replace(HEADER, "0.05,0.5,0.95"),
    "levels as R names them": CSV.replace(HEADER, "q0.05,q0.5,q0.95"),
    "a row per expert": BY_EXPERT,
    "a row per variable, under two header rows": TWO_HEADER_ROWS,
    "a row per quantile": STACKED,
    "XLSX": untidy(),
    "XLS": (SAVED / "untidy.xls").read_bytes(),
    "ODS": (SAVED / "untidy.ods").read_bytes(),
    "merged cells": workbook({"Data": ROWS}, merged=["A2:A4", "A5:A7"]),
    "a sheet per expert": workbook({"Key": FACTS, "01": BARE[:4], "Ex 2": BARE[:1] + BARE[4:]}),
}


def encoded(content):
    return content if isinstance(content, bytes) else content.encode()


@pytest.mark.parametrize("form", FORMS)
def test_each_form_reads_like_the_clean_file(form):
    assert read({"study": encoded(FORMS[form])}).panel == PANEL


def test_a_file_per_expert_and_one_for_the_variables():
    files = {"key.csv": FACTS, "01.csv": BARE[:4], "Ex 2.csv": BARE[:1] + BARE[4:]}
    assert read({name: as_csv(rows).encode() for name, rows in files.items()}).panel == PANEL


@pytest.mark.parametrize("layout", TEMPLATES)
def test_each_template_imports(layout):
    study = read({"template.csv": TEMPLATES[layout].as_csv().encode()})
    assert study.panel.experts[1].answers == ((6, 10, 12), (0.001, 0.005, 0.01))
    assert [item.realization for item in study.panel.items] == [8, None]
    assert (study.wordings["WALK"].unit, study.wordings["MISS"].task) == ("minutes", True)
    assert study.notices == ()


def one_answer(cells, unit="", choices=None, facts="uni,,", **how):
    header = "expert;variable;unit;scale;lower bound;upper bound;q5;q50;q95"
    text = f"{header}\nA;V;{unit};{facts.replace(',', ';')};{cells}\nB;V;;;;;NA;NA;NA"
    return read({"s.csv": text.encode()}, choices, **how)


@pytest.mark.parametrize(
    ("cells", "unit", "how", "expected"),
    [
        ("5%;12,5 %;40%", "%", {}, (5, 12.5, 40)),
        ("5%;0,125;40%", "", {}, (0.05, 0.125, 0.4)),
        ("1.125;2.250;3.500", "", {"mark": "."}, (1.125, 2.25, 3.5)),
        ("1.125;2.250;3.500", "", {"mark": ","}, (1125, 2250, 3500)),
    ],
)
def test_percentages_and_a_stated_decimal_mark(cells, unit, how, expected):
    assert one_answer(cells, unit, **how).panel.experts[0].answers == (expected,)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ("5%;12;40%", "row 2, column q5: “5%” is a percentage, but V also has the plain number 12"),
        ("1.125;2.250;3.500", "row 2, column q5: “1.125” can be read in two ways"),
    ],
)
def test_what_is_really_ambiguous_is_not_guessed(cells, message):
    with pytest.raises(Refused, match=message):
        one_answer(cells)


def test_a_workbooks_numbers_are_taken_as_they_are_shown():
    header = ["expert", "variable", "scale", "unit", "q5", "q50", "q95"]
    rows = [header, ["A", "V", "uni", "%", 0.07, 0.2, 1.5], ["A", "W", "uni", "", "0,5", 1.125, 2]]
    study = read({"s.xlsx": workbook({"S": rows}, percent=["E2", "F2", "G2"])})
    assert study.panel.experts[0].answers == ((7, 20, 150), (0.5, 1.125, 2))


def test_the_user_settles_sheet_columns_encoding_and_scale():
    twice = {"s.xlsx": workbook({"Round 1": ROWS[:2], "Round 2": ROWS})}
    with pytest.raises(Refused, match=r"on the sheets Round 1 and Round 2. Choose the sheet"):
        read(twice)
    assert read(twice, sheet="Round 2").panel == PANEL

    foreign = {"s.csv": "Kto;Co;;q50;q5\nŁ;ż;1;2;3".encode("cp1250")}
    how = {"encoding": "cp1250", "columns": {"kto": "expert", "Co": "item", "C": "q5", "q5": "q95"}}
    with pytest.raises(Refused, match="no scale is given for ż"):
        read(foreign, **how)
    [expert] = read(foreign, {"scale": "log"}, **how).panel.experts
    assert (expert.id, expert.answers) == ("Ł", ((1, 2, 3),))


def test_every_problem_comes_at_once():
    broken = CSV.replace("1.5,3,5", "5,3,1").replace("20,47", "x,47").replace("Ex 2,uni 3", ",u")
    with pytest.raises(Refused) as refusal:
        read({"s.csv": broken.encode()})
    assert {problem.split(":")[0] for problem in refusal.value.problems} == {
        "s.csv, row 2",
        "s.csv, row 6, column q5",
        "s.csv, row 7, column expert",
    }


@pytest.mark.parametrize(
    ("cells", "facts", "gap", "expected"),
    [
        ("5890;5900;5900", "uni,,", "1", (5890, 5900, 5900.1)),
        ("0;0;50", "uni,,", "2", (-1, 0, 50)),
        ("20;20;20", "uni,,", "5", (19, 20, 21)),
        ("1;1;1e10", "log,,", "10", (0.1, 1, 1e10)),
        ("1;1;51", "uni,0.5,", "2", (1, 2, 51)),
        ("49;99;99", "uni,,100", "4", (49, 97, 99)),
    ],
)
def test_ties_are_set_apart_by_the_stated_amount(cells, facts, gap, expected):
    study = one_answer(cells, choices={"ties": "separate", "gap": gap}, facts=facts)
    assert study.panel.experts[0].answers[0] == pytest.approx(expected, rel=1e-12)
    assert f"set apart by {gap}% of the answer's width in 1 answer: A on V (" in study.notices[-1]


def test_a_tied_answer_can_be_left_out():
    study = read({"s.csv": CSV.replace("20,47,90", "47,47,90").encode()}, {"ties": "omit"})
    assert study.panel.experts[1].answers == (None, None, (-2000, -1500, 5))
    assert "left out in 1 answer: Ex 2 on Année 2 (47, 47, 90)" in study.notices[-1]


def far_corner():
    """Some 17,000 million cells, in five kilobytes."""
    made = zipfile.ZipFile(io.BytesIO(workbook({"S": [[1], [None, 2]]})))
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        for name in made.namelist():
            part = made.read(name).replace(b'"B2"', b'"XFD1048576"')
            archive.writestr(name, part.replace(b'<row r="2"', b'<row r="1048576"'))
    return out.getvalue()


def swelling():
    with zipfile.ZipFile(
        out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as archive:
        archive.writestr("xl/workbook.xml", bytes(201 * 2**20))
    return out.getvalue()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b" " * (20 * 2**20 + 1), "larger than 20 MB"),
        (lambda: CSV.encode() + b"\n" * 200_000 + b"x", "may have 200,000 rows"),
        (lambda: CSV.encode() + b"," * 10_000, "and 10,000 columns"),
        (far_corner, "span 5,000,000 cells"),
        (swelling, "may unpack to 200 MB"),
    ],
)
def test_past_a_limit_a_file_is_refused(make, message):
    with pytest.raises(Refused, match=message):
        read({"s": make()})


READERS = [
    lambda source: read({source.name: source.data}, {"ties": "separate"}).panel.experts,
    lambda source: read_trials(source, tags=True),
    read_occasions,
    read_people,
    lambda source: read_variables(source, []),
    *(layout.read for layout in LAYOUTS.values()),
]
WORDS = [
    *("expert", "variable", "task", "scale", "log", "hep", "q5", "q50", "95%", "realization"),
    *("level", "value", "unit", "%", "name", "email", "question", "failures", "trials", "errors"),
    *("occasions", "rating", "0", "1", "2", "1,5", "1.000", "1e400", "-3", "NA", '"', "é", "A"),
]
SOUP = st.lists(st.lists(st.sampled_from([*WORDS, ""]), max_size=7).map(",".join), max_size=5)


def gives_a_result_or_a_refusal(reader, data):
    try:
        outcome = reader(Source("s", data))
    except Refused as refusal:
        outcome = all(refusal.problems) and refusal.problems
    return bool(outcome)


@given(st.binary() | SOUP.map(lambda lines: "\n".join(lines).encode()))
def test_any_bytes_give_a_result_or_a_refusal(data):
    assert all(gives_a_result_or_a_refusal(reader, data) for reader in READERS)


TEXTS = [form.encode() for form in FORMS.values() if isinstance(form, str)]


@settings(max_examples=400)
@given(st.sampled_from(TEXTS), st.integers(0, 300), st.integers(0, 9), st.sampled_from(WORDS))
def test_a_damaged_table_gives_a_result_or_a_refusal(sound, start, length, word):
    damaged = sound[:start] + word.encode() + sound[start + length :]
    assert gives_a_result_or_a_refusal(READERS[0], damaged)


@settings(max_examples=15)
@given(st.sampled_from(["XLS", "ODS"]), st.integers(0, 6000), st.binary(min_size=1, max_size=8))
def test_a_damaged_workbook_gives_a_result_or_a_refusal(form, start, junk):
    sound = FORMS[form]
    assert gives_a_result_or_a_refusal(
        READERS[0], sound[:start] + junk + sound[start + len(junk) :]
    )


def test_files_that_each_expert_filled_in_make_one_study():
    files = {"one.csv": ROWS[:4], "two.csv": ROWS[:1] + ROWS[4:]}
    assert read({name: as_csv(rows).encode() for name, rows in files.items()}).panel == PANEL
