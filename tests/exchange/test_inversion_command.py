"""`elicit score inversion`."""

import csv
import json

import pytest

from elicit.cli import main

RUNS = "Runs of June\nrun;size;Flow\n1;1;0,5\n2;2;1,5\n3;3;2\n4;4;2,5\n5;5;3,5e0\nMean;3;2\n"
QUANTILES = "query,percentile,value\nFlow,95,3\nFlow,5,1\nFlow,50,2\n"


@pytest.fixture
def score(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*options, quantiles=QUANTILES):
        (tmp_path / "runs.csv").write_text(RUNS)
        (tmp_path / "quantiles.csv").write_text(quantiles)
        status = main(["score", "inversion", "runs.csv", "--quantiles", "quantiles.csv", *options])
        return status, "".join(capsys.readouterr())

    return run


def test_each_cell_shares_its_mass_among_its_runs(score, tmp_path):
    _, printed = score("--json", "--weighted", "out.csv")
    assert json.loads(printed)["targets"] == [
        {"id": "size", "mean": pytest.approx(3.225), "quantiles": [1, 2, 3, 4, 4]}
    ]
    written = list(csv.DictReader((tmp_path / "out.csv").read_text().splitlines()))
    weights = [float(row["Fitted weight"]) for row in written]
    assert weights == pytest.approx([0.05, 0.225, 0.225, 0.45, 0.05])
    assert score("--weighted", "out.csv") == (2, "elicit: out.csv: File exists.\n")
    assert "Fitted, by PARFUM; effective sample size 3 of 5" in score("--parfum")[1]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("Flow,50,9", "runs.csv: No run has Flow above its 50% quantile (9)"),
        ("Flow,5,2\nFlow,50,1", "quantiles.csv: The quantiles of Flow must increase"),
        ("Flow,0.05,1\nFlow,0.95,3", "like 5, 50 and 95"),
        ("Flow,5,1\nFlow,5,2", "row 3: this percentile of this query was given before"),
        ("Depth,5,1", "found no header"),
    ],
)
def test_refusals(score, rows, words):
    status, printed = score(quantiles=f"query,percentile,value\n{rows}")
    assert status == 2
    assert words in printed
