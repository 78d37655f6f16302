"""`elicit score dependence`."""

import csv
import json
import math
from pathlib import Path

import pytest

from elicit.cli import main

MARGINALS = """expert,variable,scale,realization,q5,q50,q95
A,Flow,uni,,1,3,8
A,Depth,log,,10,20,40
B,Flow,uni,,2,3,9
B,Depth,log,,15,20,45
"""
PAIRS = "Expert;Variable;Given;Probability\nA;Flow;Depth;0,7\nB;flow;Depth;80%\n"
SWITCHES = """expert,switch,state,probability,variable,scale,q5,q50,q95
A,Pump,runs,0.9,Time,uni,1,2,3
A,Pump,fails,0.1,Time,uni,10,20,30
B,Pump,runs,0.7,Time,uni,1,2,3
B,Pump,fails,0.3,Time,uni,10,20,30
"""


@pytest.fixture
def score(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(*options, pairs=PAIRS, switches=SWITCHES):
        for name, content in (("m.csv", MARGINALS), ("p.csv", pairs), ("s.csv", switches)):
            Path(name).write_text(content)
        files = ["p.csv", "--marginals", "m.csv", "--switches", "s.csv"]
        status = main(["score", "dependence", *files, "--weights", "equal", *options])
        return status, *capsys.readouterr()

    return run


def test_it_pools_and_writes_the_sample(score):
    _, out, _ = score("--copula", "gaussian", "--size", "200", "--sample", "out.csv", "--json")
    found = json.loads(out)
    # The two share their medians, so their answers are simply averaged.
    rank = 6 / math.pi * math.asin(math.sin(math.pi / 4) / 2)
    assert (found["pairs"][0]["probability"], found["ranks"][0][1]) == pytest.approx((0.75, rank))
    assert found["switches"][0]["states"] == pytest.approx({"runs": 0.8, "fails": 0.2})
    rows = list(csv.DictReader(Path("out.csv").read_text().splitlines()))
    assert (len(rows), list(rows[0])) == (200, ["Flow", "Depth", "Time", "Pump"])
    assert "By the minimum-information copula" in score()[1]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"pairs": PAIRS.replace("80%", "80")}, "p.csv, row 3, column probability: a probability"),
        ({"pairs": PAIRS.replace("B;", "C;")}, "p.csv, row 3, column expert: C is not among"),
        ({"pairs": PAIRS.replace("B;", "A;")}, "p.csv, row 3: expert A answers on Flow and Depth"),
        ({"pairs": PAIRS.replace("flow;Depth", "Depth;Flow")}, "row 3: a pair takes two"),
        ({"switches": SWITCHES.replace("B,Pump,runs", "B,Pump,run")}, "A has no row for “run”"),
        ({"switches": SWITCHES.replace("0.7", "0.6")}, "s.csv: Switch Pump, expert B"),
        ({"switches": SWITCHES.replace("10,20", "25,20")}, "s.csv, row 3: Expert A"),
    ],
)
def test_bad_input_names_its_place(score, change, words):
    status, _, error = score(**change)
    assert (status, words in error) == (2, True), error
