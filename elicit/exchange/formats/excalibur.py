"""EXCALIBUR's .dtt (assessments) and .rls (realizations).

Columns shift between real files, so fields are found by their neighbours: the scale is the word
directly before the numbers in a .dtt, and directly after the number in a .rls.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from elicit.errors import Refused
from elicit.exchange.formats.study_file import StudyBuilder, StudyFile, Wording
from elicit.text.choices import Choices
from elicit.text.display import listing
from elicit.text.numbers import as_fraction
from scoring.methods.classical import Item
from scoring.methods.wording import titled

_VALUE = r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?(?!\S)"
_HEADER = re.compile(r"NQ\s*=\s*(\d{1,3})\s+QU\s*=((?:\s*\d+(?:\.\d+)?(?!\S))+)", re.I)
_FIXED_REALIZATION = re.compile(rf"[ \d]{{4}}\d (.{{14}})\s+({_VALUE})\s+(uni|log)(?!\S)(.*)", re.I)
_REALIZATION = re.compile(rf"\s*\d+\s+(\S.{{0,40}}?)\s+({_VALUE})\s+(uni|log)(?!\S)(.*)", re.I)
_FIXED_IDS = re.compile(r"([ \d]{4}\d) (.{8}) ([ \d]{3}\d) (.{1,15})")
_EXPONENT_FORM = re.compile(r"\s*[-+]?\d[.,]\d+e[-+]\d+(?!\S)", re.I)
_IDS_WITHIN = 80
_QUESTION_WIDTH = 174

NamedText = tuple[str, str]


@dataclass(frozen=True)
class _Known:
    place: str
    value: float | None
    log: bool
    question: str


@dataclass(frozen=True)
class _Ids:
    expert_number: int
    expert: str
    number: int
    variable: str


def read_excalibur(
    assessments: NamedText, realizations: NamedText | None, choices: Choices
) -> StudyFile:
    name = assessments[0]
    lines = _lines(*assessments)
    reader = _Reader(
        StudyBuilder(name, choices), _read_header(*next(lines, (name, ""))), realizations
    )
    for place, line in lines:
        try:
            reader.read(place, line[:1000])
        except Refused as refusal:
            reader.study.problems.append(f"{place}: {refusal}")
    study, valued = (
        reader.study,
        [i for i, truth in reader.known.items() if truth.value is not None],
    )
    unused = [variable for variable in valued if variable not in reader.scales]
    if not realizations:
        study.notices.append(f"No .rls file came with {name}, so no variable has a realization.")
    elif not valued:
        study.notices.append(f"{realizations[0]} lists no realizations.")
    elif unused == valued and reader.scales:
        study.problems.append(f"{realizations[0]} names none of the variables of {name}.")
    elif unused:
        study.notices.append(f"{name} has no answers for the realizations of {listing(unused)}.")
    return study.finish()


class _Reader:
    def __init__(
        self, study: StudyBuilder, levels: tuple[float, ...], realizations: NamedText | None
    ) -> None:
        self.study, self.levels = study, levels
        self.known = _read_realizations(realizations, self.study) if realizations else {}
        self.values = re.compile(rf"\s(uni|log)((?:\s+{_VALUE}){{{len(levels)}}})", re.I)
        self.scales: dict[str, bool] = {}
        self.experts: dict[tuple[int, str], str] = {}
        self.last: _Ids | None = None

    def read(self, place: str, line: str) -> None:
        match = self.values.search(line)
        ids = self._ids(line[: match.start()]) if match and match.start() <= _IDS_WITHIN else None
        if not match or not ids:
            raise Refused(
                "expected an expert's number and id, a variable's number and id, "
                f"UNI or LOG, and {len(self.levels)} numbers."
            )
        words, rest = match[2].split(), line[match.end() :]
        # A question may start with a number, but not with one in the file's own notation.
        if _EXPONENT_FORM.match(words[0]) and (
            _EXPONENT_FORM.match(rest) or ("e" not in words[-1].lower() and rest.strip())
        ):
            raise Refused(
                f"the header announces {len(self.levels)} quantiles, but this line has not that "
                "many."
            )
        log, variable = match[1].lower() == "log", ids.variable
        if variable not in self.scales:
            self._add_variable(place, variable, log, rest[: _QUESTION_WIDTH + 1].strip())
        elif self.scales[variable] != log:
            raise Refused(f"{variable} has another scale on an earlier line.")
        expert, self.last = self._expert(ids), ids
        if variable in self.study.answers.get(expert, {}):
            raise Refused(
                f"{titled('expert', expert)} answers {variable} again. Do two "
                "variables share this id?"
            )
        self.study.add_answer(place, expert, variable, tuple(map(_value, words)))

    def _ids(self, start: str) -> _Ids | None:
        """By columns where they fit. Else ids may hold numbers, so take the likeliest split."""
        if (fixed := _FIXED_IDS.fullmatch(start)) and all(part.strip() for part in fixed.groups()):
            with suppress(ValueError):
                return _Ids(int(fixed[1]), fixed[2].strip(), int(fixed[3]), fixed[4].strip())
        first = re.match(r"\s*(\d+)\s+(?=\S)", start)
        rest = start[first.end() :].rstrip() if first else ""
        splits = [
            _Ids(
                int(first[1]), rest[: gap.start()].rstrip(), int(gap[1]), rest[gap.end() :].strip()
            )
            for gap in re.finditer(r"\s(\d+)(?=\s)", rest)
            if first
        ]
        following = self.last.number + 1 if self.last else 1
        return max(
            splits,
            key=lambda ids: (
                ids.variable in self.scales or ids.variable in self.known,
                ids.number in (1, following),
            ),
            default=None,
        )

    def _expert(self, ids: _Ids) -> str:
        """Ids are cut to eight letters, so two experts can arrive with the same one."""
        key = ids.expert_number, ids.expert
        if key not in self.experts:
            taken = ids.variable in self.study.answers.get(ids.expert, {})
            self.experts[key] = f"{ids.expert} ({ids.expert_number})" if taken else ids.expert
            if taken:
                self.study.notices.append(
                    f"Two experts have the id {ids.expert}; one is called {self.experts[key]}."
                )
        return self.experts[key]

    def _add_variable(self, place: str, variable: str, log: bool, question: str) -> None:
        self.scales[variable] = log
        truth = self.known.get(variable, _Known(place, None, log, ""))
        if truth.log != log and truth.value is not None:
            self.study.notices.append(
                f"{truth.place} gives {variable} another scale; that of the .dtt is used."
            )
        item = Item(variable, levels=self.levels, log=log, realization=truth.value)
        self.study.add_item(truth.place, item, Wording(question or truth.question))


def _lines(name: str, text: str) -> Iterator[tuple[str, str]]:
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip():
            yield f"{name}, line {number}", line


def _read_header(place: str, line: str) -> tuple[float, ...]:
    match = _HEADER.search(line[:1000])
    if not match:
        raise Refused(f"{place}: a .dtt file opens with a header such as “NQ= 3 QU= 5 50 95”.")
    levels = [float(word) for word in match[2].split()]
    if len(levels) != int(match[1]):
        raise Refused(f"{place}: the header announces {match[1]} levels but lists {len(levels)}.")
    if levels != sorted(set(levels)) or not (0 < levels[0] < levels[-1] < 100 and levels[-1] >= 1):
        raise Refused(f"{place}: give two or more increasing percentages, such as 5 50 95.")
    return tuple(map(as_fraction, levels))


def _read_realizations(file: NamedText, study: StudyBuilder) -> dict[str, _Known]:
    known: dict[str, _Known] = {}
    for place, line in _lines(*file):
        match = _FIXED_REALIZATION.fullmatch(line[:1000]) or _REALIZATION.fullmatch(line[:1000])
        if not match:
            study.problems.append(
                f"{place}: expected a variable's number and id, its realization, and UNI or LOG."
            )
        elif (variable := match[1].strip()) in known:
            study.problems.append(f"{place}: {variable} is listed a second time.")
        else:
            question = match[4][: _QUESTION_WIDTH + 1].strip()
            known[variable] = _Known(place, _value(match[2]), match[3].lower() == "log", question)
    return known


def _value(word: str) -> float | None:
    """EXCALIBUR writes −999.5 or −999.6 for a missing value; −1000 is a real one."""
    value = float(word.replace(",", "."))
    return None if -1000 < value <= -999 else value
