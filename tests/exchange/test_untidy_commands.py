"""Every command reads an untidy file as it reads the clean one, or names the cause."""

import json

import pytest

from elicit.cli import main
from elicit.errors import Refused
from elicit.exchange.formats.scaling import LAYOUTS
from elicit.studies.members import Person
from elicit.studies.pasting import read_people, read_variables
from elicit.text.sources import Source
from tests.exchange.peer_samples import elicipy, submission, zipped
from tests.exchange.workbooks import SAVED

# A bar ends a row.
CLEAN = {
    "classical": "expert,variable,scale,realization,q5,q50,q95|A,V,uni,4,1,3,9|B,V,uni,4,2,5,7",
    "direct": "expert,task,hep|A,T1,0.001|A,T2,0.02|B,T1,0.003|B,T2,0.007",
    "rating": "expert,task,rating|A,T1,10|A,T2,80|B,T1,30|B,T2,90",
    "ranking": "expert,task,rank|A,T1,2|A,T2,1|B,T1,2|B,T2,1",
    "paired": "expert,more_likely,less_likely|A,T2,T1|B,T2,T1|C,T1,T2",
    "indirect": "expert,more_likely,less_likely,ratio|A,T2,T1,2.5|B,T2,T1,5",
    "utility": "expert,task,psf,rating,weight|A,T1,time,90,60|A,T2,time,50,60",
    "slim": "task,psf,rating,ideal,weight|T1,time,9,9,60|T2,time,5,9,60"
    "|T1,aids,2,9,40|T2,aids,7,9,40",
    "msf": "errors,occasions|0,1200|1,20|2,5",
    "four-step": "expert,variable,scale,lowest,highest,best,confidence"
    "|A,V,uni,10,40,20,57|B,V,uni,0,30,25,90",
    "vote": "expert,idea,place|A,Noise,1|A,Haste,2|B,Haste,2|B,Light,1",
}


def each_row(text, change):
    return "|".join(change(n, row.split(",")) for n, row in enumerate(text.split("|")))


def as_r_writes_it(number, cells):
    words = [f'"{cell.replace("_", ".")}"' if cell[0].isalpha() else cell for cell in cells]
    return " ".join([f'"{number}"'] * bool(number) + words)


HABITS = {
    "write.table": lambda text: each_row(text, as_r_writes_it),
    "an index": lambda text: each_row(text, lambda n, cells: ",".join([str(n or ""), *cells])),
    "guarded cells": lambda text: each_row(text, lambda _, c: ",".join(f'="{x}"' for x in c)),
    "zero bytes": lambda text: text.replace("|", "\0|") + "|\0\0\0",
    "fillers": lambda text: text.replace("|", f"|---,---|NA,NA|{text.split('|')[0].upper()}|", 1),
    "comments": lambda text: "# " + text.replace("|", "|# First sitting|", 1),
    "colons": lambda text: each_row(text, lambda n, c: ",".join(x + ":" * (not n) for x in c)),
}


def headed(method, header):
    return method, header + "|" + CLEAN[method].partition("|")[2]


def changed(method, old, new):
    assert old in CLEAN[method]
    return method, CLEAN[method].replace(old, new)


def with_row(method, row):
    return method, f"{CLEAN[method]}|{row}"


FORMS = [
    *((method, habit(text)) for method, text in CLEAN.items() for habit in HABITS.values()),
    *(
        changed("classical", "q5,q50,q95", levels)
        for levels in (
            "X5.,X50.,X95.",
            "0.05,median,0.95",
            "q5,Best estimate,q95",
            "q5,q50,q95 (see guide)",
            "Low (5%),Best (50%),High (95%)",
            "5% (low),50% (median),95% (high)",
            "q5 (minutes),q50 (minutes),q95 (minutes)",
        )
    ),
    headed("classical", "Name,Variable,Scale,True value (if known),q5,q50,q95"),
    headed("direct", "Assessor,Task ID,HEP (per demand)"),
    headed("rating", "Rater,Task,Score (0-100)"),
    headed("slim", "Task,Factor,Rating (1-9),Ideal point,Swing weight"),
    headed("msf", "Number of errors,Frequency"),
    headed("four-step", "Expert,Question,Scale,Min,Max,Best guess,Confidence (%)"),
    headed("vote", "Voter,Option,Rank"),
    ("direct", "expert,task,HEP (%)|A,T1,0.1|A,T2,2%|B,T1,0.3|B,T2,7/1000"),
    ("direct", "Columns:,expert,task||" + CLEAN["direct"]),
    ("direct", "No,Expert,T1,T2,Mean,Why|1,A,0.001,0.02,0.01,x|2,B,0.003,0.007,0.005|,Mean,1,1"),
    ("direct", "Timestamp,Name,HEP [T1],HEP [T2]|1/2/26,A,0.001,0.02|1/2/26,B,0.003,0.007"),
    ("rating", "task;A;B|T1;10;30|T2;80;90|Total;90;120"),
    ("rating", "expert,task,rating|A,T1,10%|A,T2,80%|B,T1,30 %|B,T2,90"),
    ("ranking", "X,T1,expert,T2,Years of experience|1,2,A,1,9|2,2,B,1,30"),
    ("vote", "expert,Noise,Haste,Light|A,1,2,|B,NA,2,1"),
    changed("direct", "B,T2", "B\u200e,T\u200b2"),
    changed("utility", "60", "60%"),
    changed("indirect", "2.5", "2.5x"),
    changed("vote", ",2", ",2nd"),
    changed("msf", "1200", '"1,200"'),
    changed("four-step", "57|B,V,uni", "0.57|B,V,"),
    with_row("classical", "Average,V,uni,4,1.5,4,8"),
    with_row("direct", "Geometric mean,T1,0.0017"),
    with_row("paired", "D,NA,NA"),
    with_row("msf", "Total,1225"),
    with_row("four-step", "C,V,uni,NA,NA,NA,NA"),
]


@pytest.fixture
def score(tmp_path, capsys):
    def run(method, content, *options):
        data = content if isinstance(content, bytes) else content.replace("|", "\n").encode()
        (tmp_path / "in").write_bytes(data)
        status = main(["score", method, str(tmp_path / "in"), "--json", *options])
        printed = capsys.readouterr()
        return printed.err if status else json.loads(printed.out) | {"notices": None}

    return run


@pytest.mark.parametrize("method", CLEAN)
def test_each_form_scores_like_the_clean_file(score, method):
    expected = score(method, CLEAN[method])
    assert isinstance(expected, dict)
    for text in (text for name, text in FORMS if name == method):
        assert score(method, text) == expected, text


@pytest.mark.parametrize(
    ("form", "message"),
    [
        (headed("direct", "expert,task,HEP (per 1000)"), "“HEP (per 1000)”"),
        (headed("ranking", "expert,task,Rank (1 = least likely)"), "one column for rank"),
        (("direct", "task,q5,q50,q95|T1,0.01,0.1,0.2"), "should be expert, task, hep"),
        (("direct", "expert,T1,T1 lower,T1 upper|A,0.1,0.01,0.2"), "should be expert, task, hep"),
        (changed("classical", "q5,q50,q95", "q5 (%),q50 (%),q95 (%)"), "“(%)” in the quantiles'"),
        (headed("rating", "expert,Job,Mark"), "no header"),
        (("direct", "expert,T1 (%),T2 (%)|A,0.1,0.2"), "“T1 (%)” may change what its numbers"),
        (("direct", "expert,T1,T2|A,0.1,0.2|B,0.1,x"), "row 3, under T2, column hep: “x”"),
        (changed("direct", "0.02", "0.0\x002"), "row 3 holds a zero byte"),
        (changed("direct", "B,T2", "#N/A,T2"), "row 5, column expert: it is empty"),
        (changed("direct", "0.02", "1" + " " * 100_000 + "2"), "is not a number"),
        (changed("rating", "10|A,T2,80", "10%|A,T2,0.8"), "“0.8” stands among percentages"),
        (("msf", "errors\toccasions|0\t1.000|1\t20"), "“1.000” can be read in two ways"),
        (("variability", "group,failures,trials|G,1,9|Overall,1,9"), "row 3: a row of totals"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_what_may_be_misread_is_refused_with_its_cause(score, form, message):
    assert message in score(*form)


def test_choose_answers_the_question_that_the_refusal_names(score):
    files = elicipy(submission("seed", "A"), submission("target", "A", email="b@example.org"))
    answer = "who:Synthetic A (b@example.org)=Synthetic A (a@example.org)"
    assert f"add --choose '{answer}' or " in score("classical", zipped(files))

    def chosen(*more):
        return score("classical", zipped(files), "--choose", answer, *more)

    assert [expert["id"] for expert in chosen()["experts"]] == ["Synthetic A"]
    assert "--choose language: give ENG or ITA" in chosen("--choose", "language=FRA")
    assert "no such question" in chosen("--choose", "tongue=ITA")


def test_a_row_of_totals_in_elicipys_answers_is_no_expert(score):
    [(name, data)] = submission("seed", "A").items()
    files = elicipy({name: data + b"Total,,,,30,40,60,1,10,20\n"})
    assert [each["id"] for each in score("classical", zipped(files))["experts"]] == ["Synthetic A"]


@pytest.mark.parametrize(
    "text",
    [
        "First name,Last name,E-mail:,Institution\nSynthetic,A,a@example.org,NA",
        "Timestamp;Name;Email\n1/2/26;Synthetic A;mailto:a@example.org",
        "a@example.org\tSynthetic A",
        "Synthetic A (a@example.org)",
    ],
)
def test_pasted_experts(text):
    assert read_people(Source.pasted(text)) == [Person("Synthetic A", "a@example.org", "", ())]


@pytest.mark.parametrize(
    "text",
    [
        "Unnamed: 0,code,Question text,true.value\n0,V1,How far?,3",
        "code,question,unit,scale,role,Value (if known),upper\nV1,How far?,NA,NA,NA,3,Inf",
    ],
)
def test_pasted_variables(text):
    [(variable, known)] = read_variables(Source.pasted(text), [])
    assert (variable.code, variable.definition.text, known.value) == ("V1", "How far?", 3)
    assert variable.definition.unit == ""


def test_a_pasted_value_between_semicolons_is_not_guessed():
    with pytest.raises(Refused, match=r"Row 2, value: “1.125” can be read in two ways"):
        read_variables(Source.pasted("code;question;value\nV1;How far?;1.125"), [])


def test_an_xls_column_that_may_hide_its_percent_format_is_refused(score):
    assert "Save the file as XLSX" in score("direct", (SAVED / "percentages.xls").read_bytes())


def test_what_was_assumed_is_noted():
    text = "expert,Valve,Valve.,Why\nNA,0.1,0.2,x\nMean,0.1,0.2"
    notes = " ".join(LAYOUTS["direct"].read(Source.pasted(text)).notes)
    for told in ("read as tasks", "ignored “Why”", "“Mean” is taken", "“NA” is", "two names"):
        assert told in notes
