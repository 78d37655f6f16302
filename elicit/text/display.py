"""Write numbers and lists for people to read."""

from collections.abc import Iterable, Sequence
from decimal import ROUND_DOWN, Context, Decimal
from fractions import Fraction

NO_VALUE = "–"
THIN_SPACE = "\u202f"
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def figure(value: float | None, digits: int = 3, *, zeros: bool = True) -> str:
    """Significant figures, with a power of ten for the very small and large: 3.20 × 10⁻³."""
    if value is None:
        return NO_VALUE
    if value == 0:
        return "0"
    rounded = Decimal(f"{value:.{digits - 1}e}")
    if rounded == 1 and value < 1 - 1e-9:
        return figure(value, digits + 1, zeros=zeros)  # A probability is not rounded to certainty.
    if not zeros:
        rounded = rounded.normalize()
    exponent = rounded.adjusted()
    if -2 <= exponent < 7:
        text = f"{rounded:,f}".replace(",", THIN_SPACE if exponent >= 4 else "")
    else:
        text = f"{rounded.scaleb(-exponent):f}\u00a0×\u00a0{power_of_ten(exponent)}"
    return text.replace("-", "−")


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_SUPERSCRIPTS)


def given(value: float | None) -> str:
    """A stated value with the digits that were given; fewer for one like 1/300."""
    if value is None or float(f"{value:.12g}") == value:
        return figure(value, 12, zeros=False)
    return figure(value, min(max(3, len(f"{abs(value):.0f}") + 1), 12), zeros=False)


def digits_to_tell_apart(values: Iterable[float | None]) -> int:
    """Three significant figures, or as many more as keep 2026, 2044 and 2074 what they are."""
    distinct = {value for value in values if value is not None}
    slack = (max(distinct) - min(distinct)) / 40 if len(distinct) > 1 else float("inf")
    for digits in range(3, 12):
        rounded = {float(f"{value:.{digits}g}"): value for value in distinct}
        if len(rounded) == len(distinct) and all(abs(r - v) <= slack for r, v in rounded.items()):
            return digits
    return 12


def rounded_down(value: float, others: Iterable[float | None] = ()) -> float:
    """A threshold, short enough to type back, that parts `others` just as `value` does."""
    below = max((each for each in others if each is not None and each < value), default=-1)
    for digits in range(3, 13):
        short = float(Context(prec=digits, rounding=ROUND_DOWN).create_decimal(repr(value)))
        if short > below:
            return short
    return value


def editable(value: float | None) -> str:
    """Text for an input field that reads back as exactly this value."""
    return "" if value is None else repr(float(value)).removesuffix(".0")


def one_in(probability: float | None) -> str:
    """`about 1 in 310`; nothing where that would not help."""
    if probability is None or not 0 < probability <= 0.5:
        return ""
    return f"about 1 in {figure(1 / probability, 2, zeros=False)}"


def chance(level: float) -> str:
    """`1 chance in 20` for 0.05, or `a 37% chance` where no small fraction is exact."""
    fraction = Fraction(level).limit_denominator(10_000)
    if fraction == Fraction(1, 2):
        return "an even chance"
    if fraction.numerator == 1:
        return f"1 chance in {fraction.denominator}"
    if fraction.denominator <= 10:
        return f"{fraction.numerator} chances in {fraction.denominator}"
    return f"a chance of {percent(level)}"


def percent(level: float) -> str:
    return f"{100 * level:g}%"


def share(weight: float | None) -> str:
    """A weight as a percentage that never rounds a small weight to none."""
    if weight is None:
        return NO_VALUE
    if weight == 0:
        return "0%"
    return "<0.1%" if weight < 0.0005 else f"{100 * weight:.1f}%"


def count(number: int, noun: str, plural: str = "") -> str:
    return f"{number} {noun if number == 1 else plural or noun + 's'}"


def listing(words: Sequence[str], most: int = 6) -> str:
    """`A, B and C`, shortened to `A, B and 7 more`."""
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
