"""What the facilitator settles before the panel is asked: a classical result, pairs, switches."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import combinations

from elicit import stored
from elicit.errors import Refused
from elicit.judgments.answer_form import Value
from elicit.judgments.items import save_item, standing_items
from elicit.judgments.methods import quantiles
from elicit.judgments.models import Exercise, Item
from elicit.studies.definition import Definition
from elicit.studies.models import Member, Study, Variable
from elicit.text.display import listing
from scoring.models import Analysis

SUBJECT = "pairs-and-switches"
_BETWEEN_FACTORS = re.compile(r"[\n;,]|\.(?:\s|$)|\band\b", re.IGNORECASE)
_ARTICLE = re.compile(r"^(?:the|an?)\s")


@dataclass(frozen=True, kw_only=True)
class Switch:
    """Its variables go by subject. Its number stays when others are removed."""

    number: int
    name: str
    question: str
    states: tuple[str, ...]
    variables: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Design:
    """`codes` names the source's queries as it does, by subject. Pairs go by subject too."""

    source: int
    codes: dict[str, str] = field(default_factory=dict)
    pairs: tuple[tuple[str, str], ...] = ()
    switches: tuple[Switch, ...] = ()


def design_in(items: Mapping[str, Item]) -> Design | None:
    item = items.get(SUBJECT)
    return stored.load(Design, item.value) if item and item.value else None


def design_of(exercise: Exercise) -> Design | None:
    return design_in(standing_items(exercise))


def without_source(value: Value) -> Value:
    """For a copy of the study, which has no result yet, and numbers its entries afresh."""
    design = stored.load(Design, value)
    switches = tuple(replace(each, number=n) for n, each in enumerate(design.switches, 1))
    return stored.dump(replace(design, source=0, switches=switches))


def save_design(actor: Member, exercise: Exercise, design: Design, seen: int | None = None) -> None:
    """An open round keeps its questions. The next analysis takes the new source."""
    if found := problems(design, actor.study):
        raise Refused(*(f"{each}." for each in found))
    save_item(actor, exercise, SUBJECT, stored.dump(design), seen=seen)


def problems(design: Design, study: Study) -> list[str]:
    codes = {each.subject: each.code for each in study.variables.all()} | design.codes
    paired = dict.fromkeys(subject for pair in design.pairs for subject in pair)
    switched = [subject for switch in design.switches for subject in switch.variables]
    queries = queries_in(study)
    found = [
        f"Switch {switch.name} sets a variable that is no longer a query: edit the switch"
        for switch in design.switches
        if not queries.keys() >= set(switch.variables)
    ]
    if not design.source:
        found.append("Choose the result to build on")
    if lacking := [codes.get(each, each) for each in paired if each not in design.codes]:
        found.append(
            f"Analysis {design.source} does not pool {listing(lacking)}: untick those pairs, or "
            "build on another result"
        )
    if twice := [
        codes.get(each, each)
        for each in dict.fromkeys(switched)
        if switched.count(each) + (each in paired) > 1
    ]:
        found.append(
            f"A variable can be in pairs or under one switch, but no more: choose for "
            f"{listing(twice)}"
        )
    taken = {code.casefold() for code in codes.values()}
    for switch in design.switches:
        if switch.name.casefold() in taken:
            found.append(f"{switch.name} already names a variable or a switch: rename the switch")
        taken.add(switch.name.casefold())
    return found


def queries_in(study: Study) -> dict[str, Variable]:
    return {each.subject: each for each in study.variables.filter(role=Variable.Role.QUERY)}


def sources(study: Study) -> list[Analysis]:
    """Newest first. One of a single group is none: building on it would say who is in the group."""
    done = study.analyses.filter(
        method_name=quantiles.METHOD_NAME, status=Analysis.Status.DONE, parent=None, repeats=None
    )
    light = done.select_related("exercise").defer("stored_input", "stored_result")
    return [each for each in light if each.settings.group is None]


def pooled_queries(source: Analysis) -> dict[str, Definition]:
    """By subject, as they were asked. A seed whose value is still to come is no query."""
    assert source.scoring.pooled
    pooled = source.scoring.pooled(source)
    return {
        question.subject: question.definition
        for question in (asking.question for asking in source.standing.askings)
        if question.subject in pooled and not source.choice[question.subject]["seed"]
    }


def codes_in(source: Analysis) -> dict[str, str]:
    return {subject: asked.code for subject, asked in pooled_queries(source).items()}


def shared_factors(left_open: Mapping[str, str]) -> dict[tuple[str, str], list[str]]:
    """The pairs whose uncertainty sets name the same factors, those that share most first."""
    factors = {subject: _factors(text) for subject, text in left_open.items()}
    shared = {
        (x, y): [each for each in factors[x] if each in factors[y]]
        for x, y in combinations(factors, 2)
    }
    return {
        pair: shared[pair] for pair in sorted(shared, key=lambda p: -len(shared[p])) if shared[pair]
    }


def _factors(text: str) -> list[str]:
    phrases = (" ".join(part.casefold().split()) for part in _BETWEEN_FACTORS.split(text))
    bare = (_ARTICLE.sub("", phrase.lstrip("-*• ")) for phrase in phrases)
    return list(dict.fromkeys(filter(None, bare)))
