"""What the headings of a table of quantiles mean."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from elicit.text.display import percent
from elicit.text.headings import may_mean, may_rescale, split_remark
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
# R's `read.csv` turns 5% into X5. and 0.05 into X0.05.
_LEVEL = re.compile(rf"{_MARKED}|{_NUMBER}|X{_NUMBER}\.|X0\.\d+", re.I)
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
    if not _LEVEL.fullmatch(title.rstrip(" :*")):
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
    found = _with_other_names(titles, _without_glosses([_meaning(title) for title in titles]))
    numbered = {n: m.level for n, m in enumerate(found) if m.level and not _is_median(titles[n])}
    if numbered and max(numbered.values()) < 0.01:
        for index, level in numbered.items():
            found[index] = replace(found[index], level=as_fraction_given(level))
    levels = [each.level for each in found if each.level is not None]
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


def _is_median(title: str) -> bool:
    """By that word alone, with no number."""
    match = _OWNER_FIRST.fullmatch(title) or _LEVEL_FIRST.fullmatch(title)
    return not re.search(r"\d", match["level"] if match else title)


def _without_glosses(found: list[Meaning]) -> list[Meaning]:
    """In `Low (5%), High (95%)` or `q5 (minutes)`, the words name no variable or expert."""
    levels = [each for each in found if each.level is not None]
    if len({each.level for each in levels}) < len(levels):
        return found
    are_labels = len({each.owner for each in levels}) == len(levels)

    def is_gloss(owner: str) -> bool:
        before, remark = split_remark(owner)
        return (are_labels or not before) and not may_rescale(remark or owner)

    return [replace(m, owner="") if m.owner and is_gloss(m.owner) else m for m in found]


def _with_other_names(titles: Sequence[str], found: list[Meaning]) -> list[Meaning]:
    """An unknown heading may stand for a column that the table lacks, if it alone does."""
    wanted = {role: Meaning(role) for role in ("expert", "variable", "realization", "scale")}
    plain = [each.level for each in found if each.level is not None and not each.owner]
    if len(set(plain)) == len(plain) > 1:
        wanted["best"] = Meaning(level=0.5)
    elif not any(each.role == "value" for each in found) and not any(m.level for m in found):
        del wanted["expert"]  # In a table of variables, `Name` is theirs.
    if Meaning("variable") in found and any(each.owner for each in found):
        wanted.pop("expert", None)
    for name, meaning in wanted.items():
        fitting = [
            index
            for index, title in enumerate(titles)
            if found[index] == Meaning()
            and (may_mean(title, name) or role_of(split_remark(title)[0]) == name)
            and not may_rescale(split_remark(title)[1])
        ]
        if meaning not in found and len(fitting) == 1:
            found[fitting[0]] = meaning
    return found


def _meaning(title: str) -> Meaning:
    if len(title) > _LONGEST_HEADING:
        return Meaning()
    if role := role_of(title):
        return Meaning(role)
    if (level := level_of(title)) is not None:
        return Meaning(level=level)
    before, remark = split_remark(title)
    if remark.casefold() == "median" and (level := level_of(before)) is not None:
        return Meaning(level=level)
    match = _OWNER_FIRST.fullmatch(title) or _LEVEL_FIRST.fullmatch(title)
    return Meaning(level=level_of(match["level"]), owner=match["owner"]) if match else Meaning()
