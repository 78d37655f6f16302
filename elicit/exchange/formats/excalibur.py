"""EXCALIBUR's .dtt (assessments) and .rls (realizations).

Columns shift between real files, so fields are found by their neighbours: the scale is the word
directly before the numbers in a .dtt, and directly after the number in a .rls.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from elicit.errors import Refused
from elicit.exchange.formats.study_file import StudyBuilder, StudyFile, Wording
from elicit.text.display import listing
from elicit.text.numbers import as_fraction
from scoring.methods.classical import Item

_VALUE = r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?(?!\S)"
_HEADER = re.compile(r"NQ\s*=\s*(\d{1,3})\s+QU\s*=((?:\s*\d+(?:\.\d+)?(?!\S))+)", re.I)
_REALIZATION = re.compile(rf"\s*\d+\s+(\S.{{0,40}}?)\s+({_VALUE})\s+(uni|log)(?!\S)(.*)", re.I)
_FIXED_IDS = re.compile(r"[ \d]{4}\d (.{8}) [ \d]{3}\d (.{1,15})")
_SPACED_IDS = re.compile(r"\s*\d+\s+(\S.*?)\s+\d+\s+(\S.*)")
_IDS_WITHIN = 80
_QUESTION_WIDTH = 174

NamedText = tuple[str, str]


@dataclass(frozen=True)
class _Known:
    place: str
    value: float | None
    log: bool
    question: str


def read_excalibur(assessments: NamedText, realizations: NamedText | None) -> StudyFile:
    name = assessments[0]
    study = StudyBuilder(name)
    lines = _lines(*assessments)
    levels = _read_header(*next(lines, (name, "")))
    known = _read_realizations(realizations, study) if realizations else {}
    if not realizations:
        study.notices.append(f"No .rls file came with {name}, so no variable has a realization.")
    elif not known:
        study.notices.append(f"{realizations[0]} lists no realizations.")
    values = re.compile(rf"\s(uni|log)((?:\s+{_VALUE}){{{len(levels)}}})", re.I)
    scales: dict[str, bool] = {}
    for place, line in lines:
        if not (fields := _split(line, values)):
            study.problems.append(
                f"{place}: expected an expert's number and id, a variable's number and id, "
                f"UNI or LOG, and {len(levels)} numbers."
            )
            continue
        expert, variable, match = fields
        log = match[1].lower() == "log"
        if variable not in scales:
            scales[variable] = log
            truth = known.get(variable, _Known(place, None, log, ""))
            if truth.log != log and truth.value is not None:
                study.notices.append(
                    f"{truth.place} gives {variable} another scale; that of {name} is used."
                )
            question = line[match.end() :][: _QUESTION_WIDTH + 1].strip() or truth.question
            item = Item(variable, levels=levels, log=log, realization=truth.value)
            study.add_item(truth.place, item, Wording(question))
        elif scales[variable] != log:
            study.problems.append(f"{place}: {variable} has another scale on an earlier line.")
        study.add_answer(place, expert, variable, tuple(map(_value, match[2].split())))
    if unused := [i for i, truth in known.items() if i not in scales and truth.value is not None]:
        study.notices.append(f"{name} has no answers for the realizations of {listing(unused)}.")
    return study.finish()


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
    if levels != sorted(set(levels)) or not 0 < levels[0] <= levels[-1] < 100:
        raise Refused(f"{place}: the levels must increase and lie between 0 and 100.")
    return tuple(map(as_fraction, levels))


def _split(line: str, values: re.Pattern[str]) -> tuple[str, str, re.Match[str]] | None:
    """The expert's id, the variable's id, and the match of scale and numbers."""
    match = values.search(line[:1000])
    if not match or match.start() > _IDS_WITHIN:
        return None
    start = line[: match.start()]
    ids = _FIXED_IDS.fullmatch(start) or _SPACED_IDS.fullmatch(start)
    if not ids or not ids[1].strip() or not ids[2].strip():
        return None
    return ids[1].strip(), ids[2].strip(), match


def _read_realizations(file: NamedText, study: StudyBuilder) -> dict[str, _Known]:
    known: dict[str, _Known] = {}
    for place, line in _lines(*file):
        match = _REALIZATION.fullmatch(line[:1000])
        if not match:
            study.problems.append(
                f"{place}: expected a variable's number and id, its realization, and UNI or LOG."
            )
        elif match[1] in known:
            study.problems.append(f"{place}: {match[1]} is listed a second time.")
        else:
            question = match[4][: _QUESTION_WIDTH + 1].strip()
            known[match[1]] = _Known(place, _value(match[2]), match[3].lower() == "log", question)
    return known


def _value(word: str) -> float | None:
    """EXCALIBUR writes −999.5 or −999.6 for a missing value; −1000 is a real one."""
    value = float(word.replace(",", "."))
    return None if -1000 < value <= -999 else value
