"""ANDURYL's JSON, versions 1.2.0 to 1.2.2. Absent numbers are bare NaN."""

import json
import math
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import accumulate
from typing import Any

from elicit.errors import Refused
from elicit.exchange.formats.study_file import StudyBuilder, StudyFile, Wording
from elicit.exchange.formats.writing import loss
from elicit.text.numbers import MOST_LEVELS
from scoring.methods.classical import Item
from scoring.methods.wording import titled

DEEPEST = 20
_VERSIONS = ("1.2.0", "1.2.1", "1.2.2")
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.S)
_NOT_TEXT = re.compile("[\0\ud800-\udfff]")

Object = dict[str, Any]


def read_anduryl_json(study: StudyBuilder, text: str) -> StudyFile:
    name, document = study.name, _parse(study.name, text)
    parts = [document.get(key) for key in ("experts", "items", "assessments")]
    if not all(isinstance(part, dict) for part in parts):
        raise Refused(f"{name} is not from ANDURYL: it needs experts, items and assessments.")
    if (version := document.get("version", _VERSIONS[0])) not in _VERSIONS:
        raise Refused(f"{name} has the version {version!r:.20}. Elicit reads 1.2.0 to 1.2.2.")
    experts, items = document["experts"], document["items"]
    answers: dict[str, dict[str, Any]] = {variable: {} for variable in items}
    for expert, own in document["assessments"].items():
        with _at(study, f"{name}, assessments of {expert}"):
            for variable, given in _object(own).items():
                if variable not in items:
                    raise Refused(f"{variable} is not among the items.")
                answers[variable][expert] = given
    for variable, entry in items.items():
        with _at(study, place := f"{name}, item {variable}"):
            study.add_item(place, *_item(variable, _object(entry), answers[variable]))
    names = _names(study, {**dict.fromkeys(document["assessments"]), **experts})
    for expert, called in names.items():
        for variable in document["assessments"].get(expert, ()) if not study.problems else ():
            with _at(study, place := f"{name}, {titled('expert', expert)}, item {variable}"):
                levels, given = study.items[variable].levels, answers[variable][expert]
                study.add_answer(place, called, variable, _quantiles(given, levels))
    return study.finish()


def _parse(name: str, text: str) -> Object:
    brackets = re.sub(r"[^\[\]{}]+", "", _STRING.sub("", text))
    if any(depth > DEEPEST for depth in accumulate(1 if b in "[{" else -1 for b in brackets)):
        raise Refused(f"{name} nests more than {DEEPEST} levels deep. ANDURYL's files do not.")
    try:
        # Whole numbers become floats at once, however many digits they have.
        return _object(json.loads(text, parse_int=float, object_pairs_hook=_without_repeats))
    except json.JSONDecodeError as error:
        raise Refused(
            f"{name}, line {error.lineno}, column {error.colno}: this is not JSON ({error.msg})."
        ) from None
    except Refused as refusal:
        raise Refused(f"{name}: {refusal}") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> Object:
    found = {_text(key): value for key, value in pairs}
    if len(found) < len(pairs):
        [(key, _)] = Counter(_text(key) for key, _ in pairs).most_common(1)
        raise Refused(f"the key “{key[:40]}” is given twice in one object.")
    if "" in found:
        raise Refused("an id is empty.")
    return found


@contextmanager
def _at(study: StudyBuilder, place: str) -> Iterator[None]:
    try:
        yield
    except Refused as refusal:
        study.problems.append(f"{place}: {refusal}")


def _names(study: StudyBuilder, experts: Object) -> dict[str, str]:
    """By id: the full name, where it tells the expert from all others."""
    entries = {key: entry if isinstance(entry, dict) else {} for key, entry in experts.items()}
    full = {key: _text(entry.get("name")) or key for key, entry in entries.items()}
    uses = Counter([*full.values(), *(key for key in full if full[key] != key)])
    weights = {k: e.get("user_weight", e.get("user weight")) for k, e in entries.items()}
    study.notices += loss(
        "User weights are not imported; enter them under “Your own weights” when you score",
        (f"{key} {w:g}" for key, w in weights.items() if isinstance(w, float) and w > 0),
    )
    return {key: name if uses[name] == 1 else key for key, name in full.items()}


def _item(variable: str, entry: Object, answers: Object) -> tuple[Item, Wording]:
    if (scale := _text(entry.get("scale")).lower()) not in ("uni", "log"):
        raise Refused("the scale must be uni or log.")
    if "quantiles" in entry:
        levels = _numbers(entry["quantiles"], "quantiles")
    else:
        # Version 1.2.0 lists each level of the study in each answer, used or not.
        stated = [pair for given in answers.values() for pair in _by_level(given).items()]
        used = {level for level, value in stated if value is not None}
        levels = tuple(sorted(used or {level for level, _ in stated}))
    if None in levels or not 2 <= len(levels) <= MOST_LEVELS:
        raise Refused(f"it needs 2 to {MOST_LEVELS} quantile levels.")
    lower, upper = _pair(entry, "bounds")
    below, above = _pair(entry, "overshoots")
    if scale == "log" and lower is not None and lower <= 0:
        lower = None
    item = Item(
        variable,
        levels=tuple(level for level in levels if level is not None),
        log=scale == "log",
        realization=_number(entry.get("realization"), "realization"),
        lower=lower,
        upper=upper,
        overshoot_below=below,
        overshoot_above=above,
    )
    return item, Wording(_text(entry.get("question")), _text(entry.get("unit")))


def _quantiles(given: Any, levels: tuple[float, ...]) -> tuple[float | None, ...]:
    if isinstance(given, dict):
        return tuple(map(_by_level(given).get, levels))
    if len(values := _numbers(given, "answer")) != len(levels):
        raise Refused(f"it has {len(values)} values for {len(levels)} levels.")
    return values


def _by_level(given: Any) -> dict[float, float | None]:
    if not isinstance(given, dict):
        raise Refused("its quantile levels are not given.")
    return {_number(k, "level") or 0.0: _number(v, "answer") for k, v in given.items()}


def _pair(entry: Object, key: str) -> tuple[float | None, ...]:
    if len(pair := _numbers(entry.get(key) or [None, None], key)) != 2:
        raise Refused(f"the {key} must be a pair, lower then upper.")
    return tuple(None if value is None or math.isinf(value) else value for value in pair)


def _numbers(values: Any, what: str) -> tuple[float | None, ...]:
    if not isinstance(values, list):
        raise Refused(f"the {what} must be a list of numbers.")
    return tuple(_number(value, what) for value in values)


def _number(value: Any, what: str) -> float | None:
    """ANDURYL takes numbers in quotation marks too."""
    try:
        if isinstance(value, bool):
            raise TypeError
        number = math.nan if value in (None, "") else float(value)
    except (TypeError, ValueError):
        raise Refused(f"{value!r:.40} in the {what} is not a number.") from None
    return None if math.isnan(number) else number


def _object(value: Any) -> Object:
    if not isinstance(value, dict):
        raise Refused("expected an object in braces.")
    return value


def _text(value: Any) -> str:
    return _NOT_TEXT.sub("\ufffd", value).strip() if isinstance(value, str) else ""
