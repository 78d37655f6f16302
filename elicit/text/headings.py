"""Headings as people write them: under other names, and with a remark in brackets."""

import re

from elicit.text.reading import heading

# By a column's own name. These count only in a table that lacks that name.
_OTHER_NAMES = {
    "expert": "experts, expert id, expert name, assessor, respondent, judge, rater, voter, "
    "participant, name, your name",
    "task": "tasks, task id, task name, item, action, scenario, groups",
    "variable": "variables, variable id, variable name, item, question",
    "realization": "realizations, realisations, actual, actual value, true, known value",
    "idea": "ideas, option, item",
    "psf": "psfs, factor, pif, performance shaping factor",
    "hep": "heps, probability, estimate, error probability, human error probability",
    "lower": "lower bound, lower limit, low, min, minimum",
    "upper": "upper bound, upper limit, high, max, maximum",
    "lowest": "lower, low, min, minimum",
    "highest": "upper, high, max, maximum",
    "best": "best guess, best estimate",
    "confidence": "conf, confidence level",
    "rating": "ratings, score",
    "rank": "ranks, ranking, place, position",
    "place": "rank, ranking, position",
    "ideal": "ideal point, ideal rating",
    "weight": "weights, swing weight, swing points",
    "errors": "number of errors, failures",
    "occasions": "number of occasions, frequency, count",
    "failures": "failure, number of failures, errors",
    "trials": "number of trials, opportunities, demands",
}
_SYNONYMS = {name: set(map(heading, words.split(","))) for name, words in _OTHER_NAMES.items()}
_BRACKETS = re.compile(r"(.*)[(\[]([^()\[\]]*)[)\]][ :*]*", re.S)
_PERCENT = re.compile(r"(in )?(%|per ?cent(age)?)|0 ?(-|–|to) ?100 ?%?", re.I)
_RANGE = re.compile(r"[01] ?(-|–|to) ?\d+", re.I)
_MULTIPLE = re.compile(r"\d|[%‰]|\bln\b|log|cent|hundred|thousand|[mb]ill|ppm|odds|revers", re.I)


def split_remark(title: str) -> tuple[str, str]:
    """`HEP (per demand)` is `HEP` and `per demand`."""
    match = _BRACKETS.fullmatch(title)
    return (match[1].strip(), match[2].strip()) if match else (title, "")


def may_mean(title: str, name: str) -> bool:
    """Whether it is that name or another for it, whatever its remark says."""
    word = heading(split_remark(title)[0])
    return word == heading(name) or word in _SYNONYMS.get(name, ())


def says_percent(remark: str) -> bool:
    return bool(_PERCENT.fullmatch(remark))


def may_rescale(remark: str) -> bool:
    """Whether the numbers under it may not be what they seem, as under `per 1000` or `%`."""
    return says_percent(remark) or bool(_MULTIPLE.search(remark) and not _RANGE.fullmatch(remark))
