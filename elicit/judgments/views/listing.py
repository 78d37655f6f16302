"""Judgments as they are listed on review pages and receipts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from django.db.models import QuerySet

from elicit.judgments.answer_form import AnswerForm
from elicit.judgments.models import Judgment, Question, Submission
from elicit.prepared import prepared


@dataclass(frozen=True)
class Listed:
    judgment: Judgment
    form_class: type[AnswerForm]
    change_url: str = ""
    problems: Sequence[str] = ()
    reworded: bool = False
    # The same expert's answers to the same question, in every revision and round.
    history: Sequence["Listed"] = ()

    @cached_property
    def parts(self) -> list[tuple[str, str]]:
        value = self.judgment.value
        return self.form_class.summary(self.judgment.question.definition, value) if value else []


def list_submission(submission: Submission) -> list[Listed]:
    """Every question of the round, answered or not."""
    given = {judgment.question_id: judgment for judgment in _judgments(submission.pk)}
    listed = []
    for question in _questions(submission.round_id):
        question.round = submission.round
        judgment = given.get(question.pk, Judgment())
        judgment.question = question
        if judgment.pk:
            judgment.submission = submission
        listed.append(Listed(judgment, question.form_class))
    return listed


def with_history(submission: Submission, revisions: Sequence[Submission]) -> list[Listed]:
    every = [
        each for revision in revisions for each in list_submission(revision) if each.judgment.pk
    ]
    return [
        replace(
            each,
            history=[
                o for o in every if o.judgment.question.subject == each.judgment.question.subject
            ],
        )
        for each in list_submission(submission)
    ]


@prepared
def _judgments(submission: int) -> QuerySet[Judgment]:
    return Judgment.objects.filter(submission=submission)


@prepared
def _questions(round: int) -> QuerySet[Question]:
    return Question.objects.filter(round=round)
