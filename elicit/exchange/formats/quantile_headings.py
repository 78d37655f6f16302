"""What the headings of a table of quantiles mean."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from elicit.text.display import percent
from elicit.text.numbers import as_fraction
from elicit.text.reading import heading
from elicit.text.sources import Grid

# The first spelling of each is the one offered.
_SPELLINGS = {
    "expert": ("expert", "expert id", "expert name", "assessor", "respondent", "judge"),
    "variable": ("variable", "variable id", "item", "item id", "question id", "code"),
    "scale": ("scale",),
    "realization": ("realization", "realisation", "true value", "seed value", "truth"),
    "question": ("question", "question text"),
    "unit": ("unit", "units"),
    "lower": ("lower bound",),
    "upper": ("upper bound",),
    "overshoot_below": ("overshoot below",),
    "overshoot_above": ("overshoot above",),
    "group": ("group", "groups"),
    "level": ("level", "quantile", "percentile", "quantile level"),
    "value": ("value", "answer", "assessment"),
}
_ROLES = {heading(word): role for role, words in _SPELLINGS.items() for word in words}
_OFFERED_LEVELS = (1, 2.5, 5, 10, 17, 20, 25, 50, 75, 80, 83, 90, 95, 97.5, 99)
_NUMBER = r"\d{1,3}(?:[.,]\d+)?"
_WORD = "(?:percentile|quantile|pctl|pct|perc)"
_MARKED = (
    rf"(?:{_WORD}|[qp])[ _]?\(?\d{{1,3}}(?:[.,_]\d+)? ?%?\)?"
    rf"|{_NUMBER} ?(?:%(?:-?ile)?|th|st|nd|rd)(?:[ _-]?{_WORD})?|{_NUMBER} {_WORD}|median"
)
_LEVEL = re.compile(rf"{_MARKED}|{_NUMBER}", re.I)
_OWNER_FIRST = re.compile(rf"(?P<owner>.*?\S)[ _.:/|(\[-]+(?P<level>{_MARKED})[)\]]?", re.I)
_LEVEL_FIRST = re.compile(rf"(?P<level>{_MARKED})[ _.:/|-]+(?P<owner>\S.*)", re.I)
_LONGEST_HEADING = 300


@dataclass(frozen=True)
class Meaning:
    """A role, or a quantile level. In a wide table a level belongs to a variable or an expert."""

    role: str = ""
    level: float | None = None
    owner: str = ""

    @property
    def label(self) -> str:
        if self.level is None:
            return _SPELLINGS[self.role][0] if self.role else ""
        return f"{percent(self.level)} quantile" + f" of {self.owner}" * bool(self.owner)


def role_of(title: str) -> str:
    return _ROLES.get(heading(title), "")


def level_of(title: str) -> float | None:
    """`q5`, `P05`, `5%`, `5th percentile`, `median`; a fraction too, unless marked with %."""
    if not _LEVEL.fullmatch(title):
        return None
    digits = re.search(r"\d+(?:[.,_]\d+)?", title)
    if not digits:
        return 0.5
    if re.fullmatch(r"0\d\d", digits[0]):
        return -1  # q025 may be 2.5% or 25%, and no table takes this level.
    number = float(re.sub("[,_]", ".", digits[0]))
    return as_fraction(number)


def meanings_of(table: Grid) -> list[Meaning]:
    titles = table.header.cells
    found = [_meaning(title) for title in titles]
    levels = [each.level for each in found if each.level is not None]
    if levels and max(levels) < 0.01:
        found = [replace(m, level=as_fraction_given(m.level)) if m.level else m for m in found]
    if len(set(levels)) == len(levels) or any(each.owner for each in found) or not table.above:
        return found
    # Levels repeat, so the row above names each block, at its first column.
    owner = ""
    for index, each in enumerate(found):
        if each.level is None:
            owner = ""
            if not table.written.cell(index) and not each.role:
                found[index] = Meaning(role_of(table.above.cell(index)))
        else:
            owner = str(table.above.cell(index)) or owner
            found[index] = replace(each, owner=owner)
    return found


def as_fraction_given(level: float) -> float:
    """Undo the division by 100, for a level that was a fraction already."""
    return round(level * 100, 12)


class QuantileHeadings:
    @property
    def offered(self) -> dict[str, str]:
        names = [words[0] for words in _SPELLINGS.values()]
        levels = {f"q{level}": f"{level}% quantile" for level in _OFFERED_LEVELS}
        return {name: name for name in names[:4]} | levels | {name: name for name in names[4:]}

    def is_header(self, titles: Sequence[str]) -> bool:
        """Bare numbers count as levels only beside a named column, since any row has them."""
        roles = set(map(role_of, titles)) - {""}
        levels = [title for title in titles if _meaning(title).level is not None]
        worded = sum(bool(re.search("[a-z]", title, re.I)) for title in levels)
        repeated = len(levels) >= 4 and len(set(levels)) <= len(levels) / 2
        in_percent = all("%" in title for title in levels)
        named = bool(roles & {"expert", "variable"})
        return len(roles) + worded >= 2 or (len(levels) >= 2 and named) or (repeated and in_percent)

    def meanings(self, table: Grid) -> list[str]:
        return [each.label for each in meanings_of(table)]


def _meaning(title: str) -> Meaning:
    if len(title) > _LONGEST_HEADING:
        return Meaning()
    if role := role_of(title):
        return Meaning(role)
    if (level := level_of(title)) is not None:
        return Meaning(level=level)
    match = _OWNER_FIRST.fullmatch(title) or _LEVEL_FIRST.fullmatch(title)
    return Meaning(level=level_of(match["level"]), owner=match["owner"]) if match else Meaning()
