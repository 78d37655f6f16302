"""The multiple sequential failure model: its properties, and the cases that it must refuse."""

import math
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scoring.methods import InvalidInput, msf

chances = st.floats(0, 1)


@given(st.integers(1, 6), chances, chances)
def test_counts_match_a_sum_over_every_sequence(units, p, k):
    expected = [0.0] * (units + 1)
    for marks in product((0, 1), repeat=units):
        chance, run = 1.0, 0
        for mark in marks:
            success = (1 - p) * (1 - k) ** run
            chance, run = chance * (1 - success if mark else success), (run + 1) * mark
        expected[sum(marks)] += chance
    assert msf.count_probabilities(units, p, k) == pytest.approx(expected, abs=1e-12)


def test_a_tiny_p_keeps_its_digits():
    assert msf.system_failure(3, 1, 1e-18, 0) == pytest.approx(1e-54, rel=1e-12, abs=0)
    assert msf.system_failure(4, 4, 1e-18, 0.5) == pytest.approx(4e-18, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("counts", "code", "k"),
    [
        ((90, 10), "unidentified", None),
        ((90, 10, 0, 0), "singles_only", 0),
        ((995, 0, 5), "all_or_nothing", 1),
    ],
)
def test_counts_that_cannot_speak_say_so(counts, code, k):
    result = msf.analyse(msf.Actions(len(counts) - 1, 1, "observed", counts=counts))
    assert (result.warnings[0].code, result.estimate.k) == (code, k)


@pytest.mark.parametrize(
    ("route", "numbers", "message"),
    [
        ("table", {"total": 10, "x1": 8, "x2": 3}, "cannot outnumber"),
        ("table", {"total": 10, "x1": -1, "x2": 3}, "negative"),
        ("no_total", {"p": 0, "x1": 8, "x2": 3}, "needs a p above 0"),
        ("no_total", {"p": 0.1, "x1": 0, "x2": 0}, "at least one error"),
        ("parameters", {"p": 0.1, "k": 1.5}, "k must lie"),
        ("parameters", {"p": math.nan, "k": 0.5}, "p must lie"),
    ],
)
def test_impossible_values_are_refused(route, numbers, message):
    quantities = tuple(msf.Quantity(*pair) for pair in numbers.items())
    with pytest.raises(InvalidInput, match=message):
        msf.analyse(msf.Actions(2, 1, route, quantities=quantities))
