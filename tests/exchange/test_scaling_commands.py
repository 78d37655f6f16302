"""`elicit score` for the five scaling procedures."""

import json

import pytest

from elicit.cli import main
from tests.scaling import by_hand
from tests.scaling.test_paper import EXPECTED, FILES, UTILITY_FILE

ANCHORS = ["--anchor", "a=0.00137", "D=13.7%"]


@pytest.fixture
def score(tmp_path, capsys):
    def run(command, lines, *options):
        (tmp_path / "in.csv").write_text("\n".join(lines))
        status = main(["score", command, str(tmp_path / "in.csv"), *options])
        printed = capsys.readouterr()
        return printed.out if status == 0 else (status, printed.err)

    return run


@pytest.mark.parametrize(
    ("command", "lines", "options", "expected"),
    [
        *((name.replace("rating", "ranking"), FILES[name], [], EXPECTED[name]) for name in FILES),
        ("utility", UTILITY_FILE, [], by_hand.utility),
        ("utility", UTILITY_FILE, ["--as-group"], by_hand.group_utility),
    ],
)
def test_each_procedure(score, command, lines, options, expected):
    tasks = json.loads(score(command, lines, *ANCHORS, *options, "--json"))["tasks"]
    assert [
        task["hep"] for task in sorted(tasks, key=lambda task: task["id"].upper())
    ] == pytest.approx(expected())
    assert all({"id", "hep", "lower", "upper"} <= task.keys() for task in tasks)
    assert "Agreement" in score(command, lines, *ANCHORS, *options)


def test_tied_ranks_share_their_mean_however_they_are_numbered(score):
    for ranks in ("1223", "1224", "1334"):
        tied = [f"x;{task};{rank}" for task, rank in zip("ABCD", ranks, strict=True)]
        found = json.loads(score("ranking", [*FILES["rating"], *tied], "--json"))
        assert found["experts"][-1]["values"] == [4, 2.5, 2.5, 1]


def test_the_table_states_its_assumption_and_tests_for_offsets(score):
    assert "to be independent" in score("paired", FILES["paired"], *ANCHORS)
    assert "higher or lower throughout" in score("direct", FILES["direct"])


def test_without_anchors_it_prints_the_scale_and_why(score):
    assert "there is a scale only" in score("paired", FILES["paired"])


@pytest.mark.parametrize(
    ("command", "lines", "options", "message"),
    [
        (
            "direct",
            ["expert,task,hep", "x,A,0.1", "x,B,1.5"],
            [],
            "row 3, column hep: it must be above 0 and below 1",
        ),
        (
            "direct",
            ["expert,task,hep", "x,A,0.1", "x,a,0.2"],
            [],
            "row 3: expert x has answered this",
        ),
        ("paired", ["expert,more_likely,less_likely", "x,A,"], [], "row 2, column less_likely"),
        ("paired", FILES["paired"], ["--anchor", "A=0.1", "D=0.001"], "--accept-slope"),
        ("paired", FILES["paired"], ["--anchor", "Z=0.1"], "Z is not among"),
        ("paired", FILES["paired"], ["--anchor", "A=1:300"], "odds of 1:300 are 1/301"),
        ("indirect", FILES["indirect"], ["--anchor", "A=0.1", "D=0.001"], "--accept-slope"),
        ("ranking", [*FILES["rating"], "x;A;1", "x;B;2"], [], "this lacks C, D"),
        ("ranking", [*FILES["rating"][:-1], "expert 12;D;9"], [], "ranks run from 1 to 4"),
        ("utility", [*UTILITY_FILE, "Synthetic A,A,Tiem,5,10"], [], "the factor “Tiem”"),
        (
            "indirect",
            ["expert,more_likely,less_likely,ratio", "x,A,B,0"],
            [],
            "row 2, column ratio",
        ),
    ],
)
def test_bad_input_exits_2_with_its_place(score, command, lines, options, message):
    status, error = score(command, lines, *options)
    assert (status, message in error) == (2, True)
