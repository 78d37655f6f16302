"""Read numbers as people type them, and ask when one is ambiguous."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import pairwise

from elicit.errors import Refused

LARGEST = Decimal("1e100")
MOST_LEVELS = 21
UNKNOWN_MARK = "?"
_LONGEST = 200

_SUPERSCRIPTS = re.compile("[⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_TIMES_TEN = re.compile(r"\s*[x×*·]\s*10\s*\^\s*")
_NUMBER = re.compile(r"([+-]?)([0-9., ']*[0-9][.,]?)(?:e([+-]?[0-9]{1,4}))?")
_RATIO = re.compile(r"(.+?)\s*(/|:|\bin\b)\s*(.+)")
_ONE_SEPARATOR = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


class Exact(str):
    """A number that a workbook stored as one, so there is no doubt about its decimal mark."""


def read_number(text: str, *, probability: bool = False, unit: str = "", mark: str = "") -> float:
    """Read `0.003`, `0,003` or `3e-3`; for a probability also `0.3%`, `1/300`, `1 in 300`
    and odds, `1:300`.

    `mark` is the decimal mark, where the rest of a file shows it. Without it, `1,000`
    and `2.500` are refused; with UNKNOWN_MARK, so is `1.125`.

    """
    typed, mark = text.strip(), "." if isinstance(text, Exact) else mark
    plain = _normalise(typed if probability else _without_unit(typed, unit))
    ratio = _RATIO.fullmatch(plain)
    if probability and plain.endswith("%"):
        value = _decimal(plain[:-1].strip(), typed, mark) / 100
    elif probability and ratio:
        # Nobody means "1 in 1.000" as a certainty, so a separator there groups thousands.
        whole = re.sub("[.,]", "", ratio[3]) if _ONE_SEPARATOR.fullmatch(ratio[3]) else ratio[3]
        numerator, denominator = _decimal(ratio[1], typed, mark), _decimal(whole, typed, mark)
        denominator += numerator if ratio[2] == ":" else 0
        if not denominator:
            raise Refused(f"“{typed}” divides by zero.")
        value = numerator / denominator
    elif plain.endswith("%") and _NUMBER.fullmatch(plain[:-1].strip()):
        raise Refused(f"“{typed}” is a percentage, but the unit is not %. Give a plain number.")
    else:
        value = _decimal(plain, typed, mark)
    if value and not 1 / LARGEST <= abs(value) <= LARGEST:
        raise Refused(f"“{typed}” is too {'large' if abs(value) > 1 else 'small'} to work with.")
    return float(value) + 0.0  # Adding zero turns -0.0 into 0.0.


def decimal_mark(cells: Iterable[str]) -> str:
    """The decimal mark that all the telling cells agree on, or "" if there is none."""
    marks = set()
    for cell in cells:
        match = _NUMBER.fullmatch(_normalise(cell).removesuffix("%").strip())
        if match and (match[3] or not _ONE_SEPARATOR.fullmatch(match[2])):
            marks.add(_own_mark(match[2]))
    marks.discard("")
    return marks.pop() if len(marks) == 1 else ""


def mark_of_table(cells: Sequence[str], delimiter: str) -> str:
    """What settles cells such as `1.125`, which a wrong guess makes a thousand times off."""
    cells = [cell for cell in cells if not isinstance(cell, Exact)]
    mark = decimal_mark(cells)
    doubtful = mark == delimiter and any(groups_thousands(cell, mark) for cell in cells)
    if doubtful or (not mark and delimiter == ";"):
        return UNKNOWN_MARK
    # Among whole numbers, as European Excel copies them, 1.200 may be one too.
    is_open = any("," in cell or (delimiter != "," and cell.isdecimal()) for cell in cells)
    return mark or ("" if is_open else ".")


def read_levels(text: str) -> list[float]:
    """Read percentages such as `5, 50, 95` or `2,5; 50; 97,5` as fractions."""
    text = text.replace("%", " ").strip()
    commas_separate = not re.search(r"[;/]|[0-9] +[0-9]", text)
    words = re.split(r"[\s,]+" if commas_separate else r",?[\s;/]+", text)
    percentages = [read_number(word) for word in words if word]
    if not 2 <= len(percentages) <= MOST_LEVELS:
        raise Refused(f"Give 2 to {MOST_LEVELS} percentages, such as 5, 50, 95.")
    if not all(a < b for a, b in pairwise((0, *percentages, 100))):
        raise Refused("Levels must increase and lie between 0 and 100, such as 5, 50, 95.")
    if percentages[-1] < 1:
        raise Refused("Give levels as percentages: 5, 50, 95 and not 0.05, 0.5, 0.95.")
    return [as_fraction(percentage) for percentage in percentages]


def as_fraction(percentage: float) -> float:
    """Divide by 100 in decimal, so that a level is the same float however it arrives."""
    return float(Decimal(repr(percentage)) / 100)


def is_doubtful(cell: str) -> bool:
    """Whether its value hangs on the decimal mark, as that of `1.125` does."""
    return bool(_ONE_SEPARATOR.fullmatch(cell.lstrip("+-−")))


def groups_thousands(cell: str, mark: str) -> bool:
    """Whether this decimal mark makes such a cell a thousand times larger."""
    is_other_mark = mark in (".", ",") and mark not in cell
    return is_other_mark and is_doubtful(cell) and not isinstance(cell, Exact)


def _without_unit(text: str, unit: str) -> str:
    """Case tells mW from MW, but not Minutes from minutes. A unit such as `1000` is left on."""
    end = text[-len(unit) :]
    same = end == unit or (len(unit) > 3 and end.lower() == unit.lower())
    return text[: -len(unit)] if unit and same and not unit[0].isdigit() else text


def _normalise(text: str) -> str:
    if len(text) > _LONGEST:
        return ""  # No number, and the patterns would take minutes over it.
    text = unicodedata.normalize("NFKC", _SUPERSCRIPTS.sub(r"^\g<0>", text)).lower().strip()
    text = _TIMES_TEN.sub("e", text.translate(str.maketrans("−–’⁄", "--'/")))
    return re.sub(r"^10\s*\^\s*", "1e", text)


def _own_mark(digits: str) -> str:
    """The decimal mark that a number implies, if any: a repeated sign groups thousands."""
    signs = re.findall("[.,]", digits)
    if not signs:
        return ""
    last: str = signs[-1]
    return last if signs.count(last) == 1 else {".": ",", ",": "."}[last]


def _decimal(plain: str, typed: str, mark: str) -> Decimal:
    unreadable = Refused(f"“{typed[:40]}” is not a number. Write it like 12, 0.5 or 3e-3.")
    match = _NUMBER.fullmatch(plain)
    if not match:
        raise unreadable
    sign, digits, exponent = match[1], match[2].strip(), match[3]
    if exponent or not _ONE_SEPARATOR.fullmatch(digits):
        mark = _own_mark(digits)
    elif mark == UNKNOWN_MARK or (not mark and ("," in digits or digits.endswith("0"))):
        as_decimal = Decimal(digits.replace(",", ".")).normalize()
        raise Refused(
            f"“{typed}” can be read in two ways. "
            f"Write {sign}{re.sub('[.,]', '', digits)} or {sign}{as_decimal:f}."
        )
    whole, _, fraction = digits.partition(mark or ".")
    grouped = re.fullmatch(r"[1-9][0-9]{0,2}([., '])[0-9]{3}(\1[0-9]{3})*", whole)
    if not (grouped or re.fullmatch("[0-9]*", whole)) or not re.fullmatch("[0-9]*", fraction):
        raise unreadable
    return Decimal(f"{sign}0{re.sub('[^0-9]', '', whole)}.{fraction}0e{exponent or 0}")
