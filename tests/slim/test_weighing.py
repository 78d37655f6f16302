"""How the weighing forms read what is typed."""

import pytest

from elicit.judgments.methods.slim.factors import Factor
from elicit.judgments.methods.slim.weighing import LotteryForm, SwingForm, TradeOffForm
from elicit.judgments.methods.slim.weights import Swing, Weighing

# Stress is best at 3 or 5 and worst at 9; time is best at 8 and worst at 2.
ASKED = Weighing(
    code="Weights",
    text="",
    swings=(
        Swing("a", Factor("Stress", "Bored", "Frantic"), 4, 1, 5),
        Swing("b", Factor("Time", "None", "Ample"), 9, 1, 7),
    ),
    mode="range",
    technique="swing",
)


@pytest.mark.parametrize(
    ("task", "rating", "shares"),
    [
        ("x", "7", (2 / 3, 1 / 3)),
        ("x", "1", (2 / 3, 1 / 3)),
        ("y", "3.5", (0.2, 0.8)),
        ("y", "8", (0.5, 0.5)),
        *(("y", rating, ()) for rating in ("2", "9", "0.7", "50", "")),
    ],
)
def test_a_trade_off_is_a_rating_between_the_worst_and_the_best(task, rating, shares):
    form = TradeOffForm(ASKED, {"likelier-a-b": task, f"tie-{task}-a-b": rating})
    assert form.is_valid() == bool(shares)
    assert form.shares == pytest.approx(shares)
    assert form["tie-y-a-b"].label == "At what rating on “Time” would Task Y tie with Task X?"


def test_a_lottery_asks_what_a_fraction_means():
    assert "Write 70% or 0.7%" in LotteryForm(ASKED, {"a": "0.7", "b": "30"}).errors["a"][0]
    form = LotteryForm(ASKED, {"a": "0.5%", "b": "1 in 2"})
    assert "add up to 50.5%" in form.warnings()[0]
    assert LotteryForm.entries_of(ASKED, form.value()) == {"a": "0.5%", "b": "50"}


def test_whoever_gives_no_weight_is_warned():
    [warning] = SwingForm(ASKED, {"a": "100", "b": "0"}).warnings()
    assert "A 0 removes “Time”" in warning
