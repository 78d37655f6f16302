"""Repeated actions in each input mode, from the pages."""

import pytest

from tests.cast import ANSWERS, text
from tests.pages import address, rows, send


def describe(desk, mode, units=3, need=1, **more):
    desk.start("msf")
    desk.edit("job", mode=mode, units=units, need=need, **more)


def typed(**numbers):
    return {**numbers, **{f"{name}_from": "" for name in numbers}}


def registered(desk):
    [row] = (
        r
        for r in rows(desk.client.get(desk.cast.url("register") + "?download=results.csv"))
        if "Repeated" in r["method"]
    )
    return row


def test_the_reports_sample_run(desk):
    describe(desk, "counts")
    assert "cannot outnumber" in text(desk.edit("values", total=30, x1=26, x2=5, x3=3))
    assert "whole number" in text(desk.edit("values", total=132, x1=2.5, x2=5, x3=3))
    desk.edit("values", total=132, x1=26, x2=5, x3=3)
    desk.calculate(estimator="likelihood")
    row = registered(desk)
    assert float(row["value"]) == pytest.approx(0.017701, abs=1e-6)
    assert (float(row["lower"]), float(row["upper"])) == pytest.approx((0.0050, 0.0439), abs=5e-5)
    assert row["bounds_kind"] == "confidence limits"
    assert all(
        words in desk.shown for words in ("Observed beside expected", "THERP, low", "Beta factor")
    )


def test_no_errors_give_a_bound_and_no_estimate(desk):
    describe(desk, "counts")
    desk.edit("values", total=100, x1=0, x2=0, x3=0)
    assert "gives no estimate" in text(desk.calculate())
    row = registered(desk)
    assert (row["value"], float(row["upper"])) == ("", pytest.approx(1 - 0.05 ** (1 / 300)))
    assert "Up to" in text(desk.client.get(desk.cast.url("register_task", 3)))


def test_ordered_trials(desk):
    describe(desk, "sequences", units=2)
    assert "Line 2: write 2 marks" in text(desk.edit("values", sequences="00 80\n012 3"))
    desk.edit("values", sequences="00 80\n01;10\n10 5\n11 4\n11")
    desk.calculate()
    assert [each.given for each in desk.analysis.result.conditionals] == pytest.approx(
        [20 / 190, 0.5]
    )


@pytest.mark.parametrize(
    ("mode", "numbers", "both_wrong"),
    [
        ("no_total", {"p": "1/100", "x1": 95, "x2": 11}, 11 / (106 / (1 - 0.99**2))),
        ("some", {"total": 500, "x1": 20, "x2": 5}, 5 / 500),
        ("table", {"x1": 30, "x2": 2.5}, 2.5 / 1000),
        ("relative", {"p": "1%", "x2": 2}, 2 / (12 / (1 - 0.99**2))),
        ("conditional", {"p": 0.01, "c1": 0.3}, 0.01 * 0.3),
        ("direct", {"p": 0.01, "k": 0.5}, 0.01 * (0.01 + 0.5 * 0.99)),
    ],
)
def test_two_units_in_each_mode_with_typed_numbers(desk, mode, numbers, both_wrong):
    describe(desk, mode, units=2)
    desk.edit("values", **typed(**numbers))
    desk.calculate(estimator="moments")
    row = registered(desk)
    assert (float(row["value"]), row["upper"]) == (pytest.approx(both_wrong, rel=1e-6), "")


def test_nested_groups(desk):
    describe(desk, "direct", units=2, units1=3, need1=1, k1="0.2")
    desk.edit("values", **typed(p=0.01, k=0.9))
    desk.calculate()
    assert float(registered(desk)["value"]) == pytest.approx(6.83e-4, abs=5e-7)
    assert "Give 1 to 3" in text(desk.edit("job", need1=4))


def test_experts_answer_through_an_ordinary_exercise(desk):
    cast = desk.cast
    describe(desk, "conditional", units=2)
    send(desk.client, address(desk.edit("values", **typed(p=0.01))))
    assert "It waits for the experts: put MSF-C1" in text(desk.client.get(desk.sheet.page))
    cast.exercise = cast.study.exercises.last()
    assert [v.code for v in cast.exercise.variables] == ["S1", "S2", "MSF-C1"]
    cast.open()
    for expert, answers in zip(cast.experts, ANSWERS, strict=True):
        cast.submit(expert, [*answers[:2], (0.05, 0.2, 0.5)])
    cast.close()
    cast.score()
    desk.calculate()
    row = registered(desk)
    assert [float(row[name]) for name in ("lower", "value", "upper")] == pytest.approx(
        [0.0005, 0.002, 0.005], rel=0.02
    )
    assert row["bounds_kind"] == "percentiles"
    assert "drawn independently" in desk.shown
    cast.score(weights="equal")
    assert "the experts' pool, by analysis 3" in text(desk.client.get(cast.url("results")))
    assert "MSF-C1" not in text(desk.client.get(cast.url("register")))
