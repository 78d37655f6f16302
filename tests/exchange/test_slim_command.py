"""`elicit score slim`."""

import json

import pytest

from elicit.cli import main

# The indices are 1, 0, 0.5 and 0.25.
RATINGS = """task,psf,rating,ideal,weight
good,time,9,9,100
poor,time,1,9,100
A,time,7,9,100
B,time,3,9,100
good,noise,1,1,100
poor,noise,9,,
B,noise,7,,
A,noise,7,,
"""
ANCHORS = ("--anchor", "good=0.001", "poor=0.1")


@pytest.fixture
def score(tmp_path, capsys):
    def run(*options, content=RATINGS, status=0):
        (tmp_path / "in.csv").write_text(content)
        assert main(["score", "slim", str(tmp_path / "in.csv"), *options]) == status
        printed = capsys.readouterr()
        return printed.err if status else printed.out

    return run


@pytest.mark.parametrize("anchors", [ANCHORS, ("--anchor", "good=1/1000", "--anchor", "poor=10%")])
def test_json(score, anchors):
    tasks = json.loads(score(*anchors, "--json"))["tasks"]
    assert [(task["id"], task["sli"], task["hep"]) for task in tasks] == [
        ("good", 1, pytest.approx(0.001)),
        ("poor", 0, pytest.approx(0.1)),
        ("A", 0.5, pytest.approx(0.01)),
        ("B", 0.25, pytest.approx(10**-1.5)),
    ]


def test_the_table_has_bounds_and_names_the_link(score):
    printed = score("--anchor", "good=0.001:4", "poor=0.1:25")
    assert ["A", "0.5", "0.01", "0.001", "0.1"] in [line.split() for line in printed.splitlines()]
    assert "Link: log10(HEP) = -2 * SLI - 1\n" in printed
    assert "anchor uncertainty only" in printed


def test_three_anchors_show_residuals(score):
    assert "Residual" in score(*ANCHORS, "A=0.02")


def test_link_and_mode(score):
    success = json.loads(score(*ANCHORS, "--link", "log_success", "--json"))
    assert success["tasks"][2]["hep"] == pytest.approx(1 - (0.9 * 0.999) ** 0.5)
    content = RATINGS.replace("good,time,9", "good,time,8")
    scale = json.loads(score("--mode", "scale", "--json", content=content))
    assert scale["tasks"][0]["sli"] == (7 / 8 + 1) / 2


def test_one_anchor_gives_indices_only(score):
    document = json.loads(score("--anchor", "good=0.001", "--json"))
    assert [task["hep"] for task in document["tasks"]] == [None] * 4
    assert "at least two reference tasks" in document["warnings"][0]


def test_warnings_are_in_words(score):
    assert "Warning: Capped at 1" in score("--anchor", "A=0.001", "B=0.1")


@pytest.mark.parametrize(
    ("anchors", "message"),
    [
        (("good=0.1", "poor=0.001"), "the HEP does not fall as the index rises"),
        (("good",), "--anchor good: write TASK=HEP"),
        (("good=0.1:",), "write TASK=HEP"),
        (("good=often",), "is not a number"),
        (("good=1",), "above 0 and below 1"),
        (("good=0.1:0.5",), "error factor must be 1 or more"),
        (("other=0.1",), "other is not among the tasks"),
        (("good=0.1", "good=0.2"), "good is given twice"),
    ],
)
def test_bad_anchors(score, anchors, message):
    assert message in score("--anchor", *anchors, status=2)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("A,time,7", "A,time,7.5", "row 4, column rating: it must be a whole number from 1 to 9"),
        ("A,time,7", "A,time,", "row 4, column rating: it is empty"),
        ("A,time,7,9,100\n", "", "no row rates A on time"),
        ("A,time", "B,time", "row 5: B is rated on time a second time"),
        ("A,time,7,9", "A,time,7,8", "row 4, column ideal: time has 9 on an earlier row"),
        ("1,1,100", "1,1,-5", "row 6, column weight: it must be 0 or more"),
        ("1,1,100", "1,,100", "row 6, column ideal: it is empty"),
        (",100", ",0", "Every weight is 0"),
    ],
)
def test_bad_files(score, old, new, message):
    assert message in score(*ANCHORS, content=RATINGS.replace(old, new), status=2)
