"""`elicit score four-step` and `elicit score vote`."""

import json

import pytest

from elicit.cli import main

FOUR_STEP = """Expert;Variable;Scale;Lowest;Highest;Best;Confidence
A;time;uni;10;40;20;50
B;time;uni;0;30;25;100%
A;miss;hep;0,01;0,9;1 in 10;50
"""
VOTE = "expert,idea,place\nA,Noise,1\nA,Haste,2\nB,Haste,2\nB,Light,1\n"


@pytest.fixture
def score(tmp_path, capsys):
    def run(method, content):
        (tmp_path / "in.csv").write_text(content)
        status = main(["score", method, str(tmp_path / "in.csv"), "--json"])
        printed = capsys.readouterr()
        return json.loads(printed.out) if status == 0 else (status, printed.err)

    return run


def test_four_step(score):
    time, miss = score("four-step", FOUR_STEP)["variables"]
    assert time == {"id": "time", "lower": 4.5, "best": 22.5, "upper": 40.5, "clipped": False}
    assert (miss["lower"], miss["upper"], miss["clipped"]) == (pytest.approx(10**-2.6), 1, True)


def test_vote(score):
    ranked = [(idea["id"], idea["rank"], idea["points"]) for idea in score("vote", VOTE)["ideas"]]
    assert ranked == [("Haste", 1, 2), ("Noise", 2, 2), ("Light", 2, 2)]


def test_one_idea_stays_one_however_it_is_cased(score):
    ballots = "expert,idea,place\nA,Fatigue,1\nB,fatigue,1\nC,FATIGUE,1\nD,Noise,1\nE,Noise,1\n"
    assert [(idea["id"], idea["points"]) for idea in score("vote", ballots)["ideas"]] == [
        ("Fatigue", 3),
        ("Noise", 2),
    ]


@pytest.mark.parametrize(
    ("method", "content", "message"),
    [
        ("four-step", FOUR_STEP.replace("20;50", "20;40"), "row 2: the confidence must be from 50"),
        ("four-step", FOUR_STEP.replace("B;", "A;"), "row 3: expert A answers time a second time"),
        ("four-step", FOUR_STEP.replace(";Best", ";Guess"), "row 1: expected one column for best"),
        ("vote", VOTE.replace("Light,1", "Light,x"), "row 5, column place: “x” is not a number"),
        ("vote", VOTE.replace("B,", "Expert B,").replace("t,1", "t,3"), "csv: Expert B must fill"),
        ("vote", VOTE.replace("Light,1", "Light,3"), "expert B must fill places 1 to 2"),
    ],
)
def test_bad_input_names_the_place(score, method, content, message):
    status, printed = score(method, content)
    assert status == 2
    assert message in printed
