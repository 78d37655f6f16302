import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from elicit.errors import Refused
from elicit.text import display
from elicit.text.numbers import decimal_mark, read_levels, read_number


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        *((form, 0.003) for form in ["0.003", "0,003", "3e-3", ".003", "3 × 10⁻³", "3x10^-3"]),
        ("6.00000E+0001", 60),
        ("10^3", 1000),
        ("−1,5", -1.5),
        ("1.125", 1.125),
        ("1 000", 1000),
        ("1,234,567", 1234567),
        ("1.234.567,5", 1234567.5),
        ("1,234.5", 1234.5),
        ("1'234.5", 1234.5),
    ],
)
def test_numbers_as_people_type_them(typed, value):
    assert read_number(typed) == value


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("0.3%", 0.003),
        ("0,3 %", 0.003),
        ("1/400", 0.0025),
        ("1 in 400", 0.0025),
        ("1 in 10,000", 1e-4),
    ],
)
def test_probabilities(typed, value):
    assert read_number(typed, probability=True) == value


def test_the_variables_own_unit_may_follow():
    assert (read_number("40 Minutes", unit="minutes"), read_number("5%", unit="%")) == (40, 5)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("1,000", "Write 1000 or 1."),
        ("2.500", "Write 2500 or 2.5."),
        ("5²", "is not a number"),
        ("12,345", "Write 12345 or 12.345."),
        ("5%", "the unit is not %"),
        ("1e400", "too large"),
        *(
            (form, "is not a number")
            for form in ["", "nan", "inf", "1/2", "1.2.3", "1 2", "5-10", "1_0"]
        ),
    ],
)
def test_what_is_unclear_is_refused(typed, cause):
    with pytest.raises(Refused, match=cause):
        read_number(typed)


def test_a_unit_never_changes_the_number():
    assert read_number("21", unit="1") == 21
    assert read_number("0.3%", unit="%", probability=True) == 0.003
    with pytest.raises(Refused):
        read_number("5 mW", unit="MW")


def test_the_rest_of_a_file_settles_a_lone_separator():
    assert read_number("1,000", mark=decimal_mark(["2.5", "1,000"])) == 1000
    assert read_number("1,000", mark=decimal_mark(["2,5", "1,000"])) == 1
    assert read_number("1.000", mark=decimal_mark(["2,5", "1.000"])) == 1000


@pytest.mark.parametrize(
    "typed", ["2.5,50,97.5", "2.5, 50, 97.5", "2,5 50 97,5", "2,5%; 50%; 97,5%"]
)
def test_levels(typed):
    assert read_levels(typed) == [0.025, 0.5, 0.975]


@given(st.floats(1e-99, 1e99), st.sampled_from([1, -1]))
def test_a_stored_value_reads_back_exactly(size, sign):
    assert read_number(display.editable(sign * size)) == sign * size


@given(st.text("0123456789.,e-+ %/in^x'") | st.text())
def test_any_text_gives_a_finite_number_or_a_refusal(typed):
    try:
        value = read_number(typed, probability=True)
    except Refused:
        return
    assert math.isfinite(value)


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        (0.0032, "3.20 × 10⁻³"),
        (0.0456, "0.0456"),
        (-999.6, "−1000"),
        (123456, "123 000"),
        (2e9, "2.00 × 10⁹"),
    ],
)
def test_three_significant_figures(value, shown):
    assert " ".join(display.figure(value).split()) == shown


def test_odds_and_close_values():
    assert display.one_in(0.0032) == "about 1 in 310"
    assert display.digits_to_tell_apart([2026, 2044, 2074]) == 4
    assert display.figure(0.9999) == "0.9999"
    assert display.rounded_down(0.68759, [0.687, 0.9]) == 0.6875
