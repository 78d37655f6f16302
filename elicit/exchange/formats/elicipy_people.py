"""Whose ELICIPY submissions are whose. Files pair by e-mail; a likeness only raises a question."""

import re
from collections import defaultdict
from dataclasses import dataclass
from itertools import chain, count

from elicit.exchange.formats.study_file import Quantiles, StudyBuilder
from elicit.exchange.formats.writing import loss
from elicit.text.reading import name_key

_APART = "apart"
_MOST_OFFERED = 50
_TIME = re.compile(r"\d{4}(?:_\d\d){5}")


@dataclass(frozen=True, kw_only=True)
class Submission:
    file: str
    place: str
    name: str
    email: str
    groups: tuple[str, ...]
    kinds: frozenset[str]
    answers: dict[str, Quantiles]

    @property
    def time(self) -> str:
        """As the file's name gives it, which sorts as text. Empty if it does not."""
        return ["", *_TIME.findall(self.file)][-1]

    @property
    def signature(self) -> str:
        return f"{self.name} ({self.email or 'no e-mail'})"


Person = list[Submission]


def gather_people(study: StudyBuilder, submissions: list[Submission]) -> dict[str, Person]:
    """The submissions that count, by a name that is each expert's alone."""
    signers: dict[tuple[str, str], Person] = defaultdict(list)
    for each in sorted(submissions, key=lambda each: (each.time, each.file)):
        signers[name_key(each.email), name_key(each.name)].append(each)
    people: list[Person] = []
    for own in _paired_by_email(list(signers.values())):
        if (same := _ask_who(study, own, people)) is not None:
            same += own
        else:
            people.append(own)
    named: dict[str, Person] = {}
    for own in people:
        tries = chain([own[0].name], (f"{own[0].name} ({n})" for n in count(2)))
        name = next(each for each in tries if each not in named)
        named[name] = _latest(study, name, own)
    for kind in sorted(_kinds(submissions)):
        lacking = (name for name, own in named.items() if kind not in _kinds(own))
        study.notices += loss(f"No {kind} answers came from", lacking)
    return named


def _kinds(own: Person) -> set[str]:
    return {kind for each in own for kind in each.kinds}


def _paired_by_email(signers: list[Person]) -> list[Person]:
    """Seeds and targets from one address are one expert's, however the name is spelled."""
    by_email: dict[str, list[Person]] = defaultdict(list)
    for own in signers:
        by_email[name_key(own[0].email)].append(own)
    found = []
    for email, shared in by_email.items():
        is_pair = email and len(shared) == 2 and not _kinds(shared[0]) & _kinds(shared[1])
        found += [shared[0] + shared[1]] if is_pair else shared
    return found


def _ask_who(study: StudyBuilder, own: Person, people: list[Person]) -> Person | None:
    """Offers those who share the name or the address, or who lack just what these files hold."""
    first, kinds = own[0], _kinds(own)

    def is_alike(other: Submission) -> bool:
        same_email = first.email and first.email.casefold() == other.email.casefold()
        return bool(same_email) or first.name.casefold() == other.name.casefold()

    alike = [other for other in people if is_alike(other[0])]
    halves = [other for other in people if not kinds & _kinds(other)]
    offered = {other[0].signature: other for other in (*alike, *halves)[:_MOST_OFFERED]}
    if not offered:
        return None
    answer = study.choices.ask(
        f"who:{first.signature}",
        f"Who is {first.signature}?",
        {key: f"The same person as {key}" for key in offered} | {_APART: "Another expert"},
        help="Files are paired by e-mail, which does not settle this one.",
    )
    if not answer:
        study.problems.append(
            f"{first.place}: {first.signature} may be the same person as {' or '.join(offered)}. "
            "Say who it is, or give one person one name and address in all files."
        )
    elif answer != _APART:
        study.notices.append(f"As chosen, {first.name} is joined with {offered[answer][0].name}.")
    return offered.get(answer)


def _latest(study: StudyBuilder, name: str, own: Person) -> Person:
    repeats: dict[frozenset[str], Person] = defaultdict(list)
    for each in sorted(own, key=lambda each: each.time):
        repeats[each.kinds].append(each)
    kept = []
    for kinds, tries in repeats.items():
        what, last = " and ".join(sorted(kinds)), tries[-1]
        rivals = [each for each in tries if each.file != last.file and each.answers != last.answers]
        if any(each.time in ("", last.time) for each in rivals):
            places = {each.place: each for each in tries}
            chosen = study.choices.ask(
                f"latest:{name}:{what}",
                f"The {what} answers of {name} that count",
                {place: place for place in places},
                help="The files' names do not say which came last.",
            )
            if not chosen:
                study.problems.append(
                    f"{last.place}: {name} sent {what} answers more than once, and the files' "
                    "names give no order. Choose the one that counts, or leave the others out."
                )
            last = places.get(chosen, last)
        if len(tries) > 1:
            study.notices.append(
                f"{name} sent {what} answers {len(tries)} times. Those in {last.place} count."
            )
        kept.append(last)
    return kept
