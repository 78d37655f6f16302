"""The judgments of closed rounds: each question's history, and the answers that stand."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from django.db.models import TextChoices

from elicit.errors import Refused
from elicit.judgments.items import standing_items
from elicit.judgments.models import Exercise, Item, Judgment, Question, Round
from elicit.judgments.queries import latest_in
from elicit.studies.models import Member, Variable
from scoring.registry import Span

T = TypeVar("T")
# By subject: the round that its answers were taken from, and whether it counted as a seed.
Choice = dict[str, dict[str, int]]


@dataclass(frozen=True)
class Asking:
    """One question in one round, with the judgments given or carried into it, by expert."""

    question: Question
    judgments: dict[Member, Judgment]

    @property
    def round(self) -> Round:
        return self.question.round

    def is_carried(self, expert: Member) -> bool:
        return self.judgments[expert].question_id != self.question.pk

    def values(self) -> dict[Member, dict[str, Any]]:
        return {expert: each.value for expert, each in self.judgments.items() if each.value}

    def spans(self) -> dict[Member, Span]:
        reveal, definition = self.round.exercise.method.reveal, self.question.definition
        if not reveal:
            return {}
        found = {e: reveal.span(definition, value) for e, value in self.values().items()}
        return {expert: span for expert, span in found.items() if span}

    def middles(self) -> dict[Member, float]:
        log = self.question.definition.is_log
        return {expert: middle_of(span, log=log) for expert, span in self.spans().items()}


def middle_of(span: Span, *, log: bool) -> float:
    """The median, interpolated where it was not asked."""
    if 0.5 in span:
        return span[0.5]
    found = float(np.interp(0.5, list(span), [math.log(v) if log else v for v in span.values()]))
    return math.exp(found) if log else found


def history(last: Round, subjects: Collection[str] | None = None) -> dict[str, list[Asking]]:
    """Each question's askings up to a closed round, by subject, in the order first asked.

    Where the protocol carries answers forward, one is carried only to the same wording.
    """
    if last.is_open:
        raise ValueError("The answers of an open round are sealed.")
    exercise = last.exercise
    rounds = {round.pk: round for round in exercise.rounds.all() if round.number <= last.number}
    submissions = {each.pk: each for each in latest_in(rounds.values())}
    questions = Question.objects.filter(round__in=rounds)
    if subjects is not None:
        questions = questions.filter(subject__in=subjects)

    given: dict[int, dict[Member, Judgment]] = defaultdict(dict)
    for judgment in Judgment.objects.filter(submission__in=submissions, question__in=questions):
        judgment.submission = submission = submissions[judgment.submission_id]
        given[judgment.question_id][submission.expert] = judgment

    found: dict[str, list[Asking]] = defaultdict(list)
    for question in questions.select_related("variable__known").order_by(
        "round__number", "position"
    ):
        question.round = rounds[question.round_id]
        judgments, earlier = given[question.pk], found[question.subject]
        unchanged = earlier and earlier[-1].question.definition == question.definition
        if unchanged and exercise.protocol.carries_forward:
            for expert, judgment in earlier[-1].judgments.items():
                again = judgments.get(expert)
                if not again or not (again.value or again.abstained):
                    judgments[expert] = judgment
        earlier.append(
            Asking(question, dict(sorted(judgments.items(), key=lambda p: p[0].number or 0)))
        )
    return dict(found)


class Basis(TextChoices):
    """Which answers to take, where experts answered again after seeing each other's."""

    USUAL = "usual", "Seeds from the first, private answers; queries as revised"
    REVISED = "revised", "Everything as revised"
    PRIVATE = "private", "Everything from the first, private answers"


class Standing:
    """The answers that an analysis takes, as of a closed round. Practice is never among them.

    `taken` repeats an earlier choice, as `choice` gave it, whatever the variables' roles are now.
    Given an exercise in place of a round, it holds only the items, as of the entry `as_of`.
    """

    def __init__(
        self,
        source: Round | Exercise,
        basis: str = Basis.USUAL,
        taken: Choice | None = None,
        as_of: int | None = None,
    ) -> None:
        self.round: Round | None
        self.round, self.exercise = (
            (source, source.exercise) if isinstance(source, Round) else (None, source)
        )
        self.basis, self._taken, self.as_of = basis, taken, as_of
        asked = history(self.round).values() if self.round else []
        self.history = [each for each in asked if self._includes(each[-1])]
        if not self.exercise.protocol.asks_in_parts:
            self.history.sort(key=lambda each: each[-1].question.position)
        self.askings = [self._choose(askings) for askings in self.history]
        experts = {expert for asking in self.askings for expert in asking.judgments}
        self.experts = sorted(experts, key=lambda expert: expert.number or 0)

    @cached_property
    def items(self) -> dict[str, Item]:
        return standing_items(self.exercise, self.as_of)

    def choice(self) -> Choice:
        return {
            each.question.subject: {
                "round": each.round.number,
                "seed": self._is_seed(each.question),
            }
            for each in self.askings
        }

    def conflicts(self) -> list[str]:
        """True values that no longer fit the question as the experts were asked it."""
        found = []
        for question in (asking.question for asking in self.askings):
            asked, variable = question.definition, question.variable
            if not variable or not hasattr(variable, "known"):
                continue
            if variable.unit != asked.unit:
                found.append(
                    f"{variable.code} was asked in {asked.unit or 'no unit'}, but its true value "
                    "is now in "
                    f"{variable.unit or 'no unit'}. Give it as asked, or ask again in a new round."
                )
                continue
            try:
                asked.check(variable.known.value)
            except Refused as refusal:
                found.append(
                    f"The true value of {variable.code} does not fit how it was asked. {refusal}"
                )
        return found

    def by_code(self) -> dict[str, Asking]:
        return {asking.question.definition.code: asking for asking in self.askings}

    @property
    def tests_on_seeds(self) -> bool:
        scoring = self.exercise.method.scoring
        return bool(scoring and scoring.tests_on_seeds)

    @property
    def was_revised(self) -> bool:
        """Whether the basis makes any difference."""
        return any(asking.round.is_revealed for each in self.history for asking in each[:-1])

    def answers(self, expert: Member, read: Callable[[dict[str, Any]], T]) -> tuple[T | None, ...]:
        """The expert's answer to each question, or None."""
        judgments = (asking.judgments.get(expert) for asking in self.askings)
        return tuple(read(each.value) if each and each.value else None for each in judgments)

    def rounds_of(self, *, seeds: bool) -> dict[bool, list[int]]:
        """The rounds that the answers come from, by whether they followed a reveal."""
        found = defaultdict(set)
        for askings, taken in zip(self.history, self.askings, strict=True):
            if self._is_seed(taken.question) == seeds:
                earlier = askings[: askings.index(taken)]
                found[any(each.round.is_revealed for each in earlier)].add(taken.round.number)
        return {is_revised: sorted(numbers) for is_revised, numbers in found.items()}

    def seeds_seen_before(self) -> list[str]:
        """Seeds whose answers or scores the panel had been shown elsewhere, before it answered."""
        study, found = self.exercise.study, []
        releases = study.events.filter(action="feedback.released")
        released = [(study.analyses.get(number=e.refs["analysis"]).choice, e.at) for e in releases]
        elsewhere = Question.objects.filter(
            round__exercise__study=study,
            round__is_revealed=True,
            round__submissions__expert__in=self.experts,
        ).exclude(round__exercise=self.exercise)
        shown = set(elsewhere.values_list("subject", "round__closed_at"))
        shown |= {(subject, at) for choice, at in released for subject in choice}
        for asking in self.askings:
            question, closed_at = asking.question, asking.round.closed_at
            if self._is_seed(question) and any(
                s == question.subject and closed_at and at and at < closed_at for s, at in shown
            ):
                found.append(question.definition.code)
        return found

    def _includes(self, last: Asking) -> bool:
        question = last.question
        if self._taken is not None:
            return question.subject in self._taken
        practice = question.definition.practice or _role(question) == Variable.Role.TRAINING
        return not practice and (last.round == self.round or self.exercise.protocol.asks_in_parts)

    def _is_seed(self, question: Question) -> bool:
        if self._taken is not None:
            return bool(self._taken[question.subject]["seed"])
        return self.tests_on_seeds and _role(question) == Variable.Role.SEED

    def _choose(self, askings: list[Asking]) -> Asking:
        last = askings[-1]
        if self._taken is not None:
            return next(
                a for a in askings if a.round.number == self._taken[last.question.subject]["round"]
            )
        if self.basis == Basis.PRIVATE or (
            self.basis == Basis.USUAL and self._is_seed(last.question)
        ):
            return next((each for each in askings if each.round.is_revealed), last)
        return last


def _role(question: Question) -> str | None:
    return question.variable.role if question.variable else None
