"""`elicit score msf` and `elicit score variability`."""

import json

import pytest

from elicit.cli import main
from tests.needs import REFERENCE, reference_data

SAMPLE_RUN = "errors,occasions\n3,3\n0,98\n1,26\n2,5\n"


@pytest.fixture
def score(tmp_path, capsys):
    def run(method, content, *options):
        (file := tmp_path / "counts.csv").write_text(content)
        status, printed = main(["score", method, str(file), *options]), capsys.readouterr()
        assert status == (2 if printed.out == "" else 0)
        return (
            json.loads(printed.out)
            if "--json" in options and not status
            else printed.out + printed.err
        )

    return run


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ((), (0.092746, 0.295320, 0.018381)),
        (("--estimator", "likelihood"), (0.093582, 0.285332, 0.017701)),
    ],
)
def test_the_reports_sample_run(score, options, expected):
    found = score("msf", SAMPLE_RUN, "--json", *options)
    assert (found["p"], found["k"], found["system_failure"]) == pytest.approx(expected, abs=1e-6)
    assert "Observed  Expected" in score("msf", SAMPLE_RUN, *options)


def test_no_errors_give_no_failure_probability(score):
    found = score("msf", "errors,occasions\n0,50\n1,0\n2,0\n", "--json")
    assert (found["p"], found["k"], found["system_failure"]) == (0, None, None)


@pytest.mark.parametrize(
    ("method", "content", "options", "message"),
    [
        ("msf", "errors,occasions\n0,9\n2,1\n", (), "no row for 1 errors"),
        ("msf", "errors,occasions\n0,9\n1,-1\n", (), "row 3, column occasions: a count is a whole"),
        ("msf", SAMPLE_RUN + "1,2\n", (), "row 6: 1 error already has a row"),
        ("variability", "group,failures,trials\nA,1,2\nTotal,1,2\n", (), "row 3: a row of totals"),
        ("msf", SAMPLE_RUN, ("--need", "4"), "must lie from 1 to 3"),
        ("variability", "group,failures,trials\nA,3,2\n", (), "row 2: 3 failures in 2 trials"),
        ("variability", "group,failures,trials,estimate\nA,1,2,0\n", (), "row 2, column estimate"),
        (
            "variability",
            "group,failures,trials\nA,1,2\n",
            ("--bounds", "0.3", "0.1"),
            "bounds must rise",
        ),
    ],
)
def test_bad_input_is_named(score, method, content, options, message):
    assert message in score(method, content, *options)


@reference_data
@pytest.mark.parametrize(
    ("file", "case", "options"),
    [
        ("table_4_3_stage1", "10 tasks, data and judgment", ("--bounds", "5e-3", "0.5")),
        ("table_3_7_crew_groups", "7 groups", ("--family", "beta")),
    ],
)
def test_grecos_tables(score, file, case, options):
    cases = json.loads((REFERENCE / "bayes" / f"{file}.json").read_text("utf-8"))["cases"]
    [found] = (each for each in cases if each["name"] == case)
    lines = [
        f"G{n},{row['k']},{row['n']},{estimate.get('p', '')},{estimate.get('ef', '')}"
        for n, row in enumerate(found["inputs"]["rows"])
        for estimate in row.get("estimates", [{}])
    ]
    content = "\n".join(["group,failures,trials,estimate,error_factor", *lines])
    hep = score("variability", content, "--json", *options)["hep"]
    expected = [found["exact"][name] for name in ("mean", "p05", "p50", "p95")]
    assert [hep[name] for name in ("mean", "p5", "p50", "p95")] == pytest.approx(expected, rel=5e-3)
