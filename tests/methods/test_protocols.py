"""The protocols' calculations against hand results. Needs no data."""

import doctest

import pytest

from scoring.methods import InvalidInput, four_step
from scoring.methods.delphi import Rules, summarise
from scoring.methods.four_step import Answer, Item, standardise
from scoring.methods.tendencies import tendencies
from scoring.methods.votes import tally


def rounds(*answers):
    return [dict(zip("ABCDEFG", each, strict=False)) for each in answers]


@pytest.mark.parametrize(
    ("answers", "rules", "stops"),
    [
        (rounds((1, 2, 3), (1, 2, 3)), Rules(iqr_limit=1), [None, "consensus"]),
        (rounds((0.1, 0.4, 0.7), (0.1, 0.4, 0.7)), Rules(iqr_limit=0.3), [None, "consensus"]),
        (rounds((1, 2, 3), (1, 2, 3)), Rules(iqr_limit=0.9), [None, "stable"]),
        (rounds(range(7), (9, 1, 2, 3, 4, 5, 6)), Rules(), [None, "stable"]),
        (rounds(range(6), (9, 1, 2, 3, 4, 5)), Rules(), [None, None]),
        (rounds((1, 2, 3), (4, 5, 6)), Rules(most_rounds=2), [None, "round limit"]),
        (rounds((1, 2, 3), (1, 2)), Rules(iqr_limit=9), [None, None]),
    ],
)
def test_stopping_rules_apply_in_order_from_round_two(answers, rules, stops):
    assert [summary.stop for summary in summarise(answers, rules)] == stops


def test_attrition_and_log_quartiles():
    first, second = summarise(rounds((1, 100, 10_000), (1, 100)), log=True)
    assert (*first.quartiles, first.iqr) == pytest.approx((10, 100, 1000, 100))
    assert (second.respondents, second.lost, second.quartiles) == (2, 1, None)


def test_stretching_in_logs_and_clipping():
    answer = Answer(lowest=0.01, best=0.1, highest=0.9, confidence=50)
    interval = standardise(answer, Item("T", log=True, upper=1), 75)
    assert (interval.lower, interval.upper, interval.clipped) == (pytest.approx(10**-2.5), 1, True)
    assert doctest.testmod(four_step) == (0, 1)


@pytest.mark.parametrize("numbers", [(2, 2, 2, 80), (1, 3, 2, 80), (1, 2, 3, 49), (-1, 2, 3, 80)])
def test_unsound_four_step_answers_are_refused(numbers):
    answer = Answer(**dict(zip(("lowest", "best", "highest", "confidence"), numbers, strict=True)))
    with pytest.raises(InvalidInput):
        standardise(answer, Item("V", lower=0), 80)


def test_a_tie_goes_to_more_voters_and_then_is_shared():
    placings = tally("ABCD", ["AB", "CB"], k=2)
    assert [(p.item, p.points, p.rank) for p in placings] == [
        ("B", 2, 1),
        ("A", 2, 2),
        ("C", 2, 2),
        ("D", 0, 4),
    ]
    with pytest.raises(InvalidInput, match="Ballot 1 must rank 2 different"):
        tally("ABCD", ["AA"], k=2)


def test_tendencies_follow_the_levels_that_were_asked():
    found = tendencies([3, 0, 0, 0], (0.1, 0.5, 0.9))
    assert (found.overconfident, found.overestimates) == pytest.approx((0.2**3, 0.5**3))
    assert found.labels == ["overconfident"]
