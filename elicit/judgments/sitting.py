"""One expert's work on one round, typed by the expert or by an interviewer."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from django.db.models import QuerySet, Subquery

from elicit.audit.hashing import digest
from elicit.judgments.answer_form import AnswerForm
from elicit.judgments.models import Draft, Judgment, Question, Round, Submission
from elicit.prepared import prepared
from elicit.studies.access import Right, may
from elicit.studies.definition import Definition
from elicit.studies.models import Member


@dataclass(frozen=True)
class Typed:
    entries: Mapping[str, str] = field(default_factory=dict)
    rationale: str = ""
    abstained: bool = False


@dataclass(frozen=True)
class Working:
    """The answer to a question as it now stands on its author's screen."""

    question: Question
    form_class: type[AnswerForm]
    typed: Typed = Typed()
    version: int = 0
    # Whether it was filled in from an earlier round and, if that asked differently, how.
    earlier_wording: Definition | None = None
    is_earlier: bool = False
    expert_number: int = 0

    @property
    def reworded(self) -> bool:
        return self.earlier_wording is not None

    @cached_property
    def form(self) -> AnswerForm:
        asked = self.form_class.for_expert(self.question.definition, self.expert_number)
        return self.form_class(asked, self.typed.entries)

    @cached_property
    def state(self) -> Literal["abstained", "blank", "answered", "invalid"]:
        if self.typed.abstained:
            return "abstained"
        if self.form.is_blank:
            return "blank"
        return "answered" if self.form.is_valid() else "invalid"

    @property
    def problems(self) -> list[str]:
        errors = self.form.errors if self.state == "invalid" else {}
        return [f"{self.form[name].label}: {messages[0]}" for name, messages in errors.items()]

    def as_judgment(self) -> Judgment:
        return Judgment(
            question=self.question,
            value=self.form.value() if self.state == "answered" else None,
            abstained=self.typed.abstained,
            rationale=self.typed.rationale.strip(),
        )


def fingerprint(judgments: list[Judgment]) -> str:
    """Equal for two sets of judgments that say the same."""
    said = [(j.question.position, j.value, j.abstained, j.rationale) for j in judgments]
    return digest(sorted(each for each in said if any(each[1:])))


@dataclass(frozen=True)
class Sitting:
    round: Round
    expert: Member
    author: Member

    @property
    def is_interview(self) -> bool:
        return self.author != self.expert

    @property
    def key(self) -> str:
        """Names this sitting on a device, across rounds."""
        return f"{self.author.key}/{self.expert.key}/{self.round.exercise.number}"

    def last_submission(self) -> Submission | None:
        for last in _last_submission(self.round.pk, self.expert.pk):
            last.round = self.round
            return last
        return None

    @property
    def has_pending_drafts(self) -> bool:
        return bool(_pending_draft(self.round.pk, self.expert.pk, self.author.pk))

    def drafts(self) -> QuerySet[Draft]:
        return Draft.objects.filter(
            question__round=self.round, expert=self.expert, author=self.author
        )

    def answers(self) -> list[Working]:
        """For each question the author's draft, else what was submitted, else the same from
        an earlier round."""
        asked = {each.pk: each for each in _asked_so_far(self.round.exercise_id, self.round.pk)}
        found: dict[str, Judgment | Draft] = {
            source.question.subject: source for source in self._sources(asked)
        }
        questions = [each for each in asked.values() if each.round_id == self.round.pk]
        for question in questions:
            question.round = self.round
        return [self._working(each, found.get(each.subject)) for each in questions]

    def blank(self, question: Question) -> Working:
        return Working(question, question.form_class, expert_number=self.expert.number or 0)

    def _sources(self, asked: dict[int, Question]) -> list[Judgment | Draft]:
        """Oldest first; within a round, a draft supersedes what was submitted."""
        exercise = self.round.exercise_id
        last_of_round = {
            each.round_id: each.pk
            for each in _submissions(exercise, self.expert.pk)
            if may(self.author, Right.SEE_ANSWERS, each)
        }
        every: list[Judgment | Draft] = [*_drafts(exercise, self.expert.pk, self.author.pk)]
        if last_of_round:
            every = [*Judgment.objects.filter(submission__in=last_of_round.values()), *every]
        sources = [each for each in every if each.question_id in asked]
        for source in sources:
            source.question = asked[source.question_id]
        return sorted(sources, key=lambda source: source.question.round_id)

    def _working(self, question: Question, source: Judgment | Draft | None) -> Working:
        blank = self.blank(question)
        if not source:
            return blank
        asked = source.question
        if isinstance(source, Draft) and asked == question:
            typed = Typed(source.entries, source.rationale, source.abstained)
            return replace(blank, typed=typed, version=source.version)
        if isinstance(source, Draft):
            entries = source.entries
        else:
            earlier_form = self.round.exercise.form_for(asked.definition)
            entries = (
                earlier_form.entries_of(asked.definition, source.value) if source.value else {}
            )
        then, now = (
            self.round.exercise.form_for(each).for_expert(each, blank.expert_number)
            for each in (asked.definition, question.definition)
        )
        # Numbers that were given in another unit would be wrong in this one.
        typed = Typed(entries if then.unit == now.unit else {}, source.rationale, source.abstained)
        wording = then if then != now else None
        return replace(
            blank,
            typed=typed,
            earlier_wording=wording,
            is_earlier=asked != question,
        )


@prepared
def _asked_so_far(exercise: int, round: int) -> QuerySet[Question]:
    """The round's questions, and the same ones in the rounds before it."""
    subjects = Question.objects.filter(round=round).values("subject")
    number = Round.objects.filter(pk=round).values("number")
    return Question.objects.filter(
        round__exercise=exercise, round__number__lte=Subquery(number), subject__in=subjects
    )


@prepared
def _submissions(exercise: int, expert: int) -> QuerySet[Submission]:
    return Submission.objects.filter(round__exercise=exercise, expert=expert)


@prepared
def _last_submission(round: int, expert: int) -> QuerySet[Submission]:
    return (
        Submission.objects.filter(round=round, expert=expert).select_related("event").reverse()[:1]
    )


@prepared
def _drafts(exercise: int, expert: int, author: int) -> QuerySet[Draft]:
    return Draft.objects.filter(question__round__exercise=exercise, expert=expert, author=author)


@prepared
def _pending_draft(round: int, expert: int, author: int) -> QuerySet[Draft]:
    own = Draft.objects.filter(question__round=round, expert=expert, author=author)
    return own.filter(is_pending=True).only("pk")[:1]
