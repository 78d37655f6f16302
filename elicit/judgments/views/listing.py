"""Judgments as they are listed on review pages and receipts."""

from collections.abc import Sequence
from dataclasses import dataclass

from elicit.judgments.answer_form import AnswerForm
from elicit.judgments.models import Judgment, Submission


@dataclass(frozen=True)
class Listed:
    judgment: Judgment
    form_class: type[AnswerForm]
    change_url: str = ""
    problems: Sequence[str] = ()
    reworded: bool = False

    @property
    def parts(self) -> list[tuple[str, str]]:
        value = self.judgment.value
        return self.form_class.summary(self.judgment.question.definition, value) if value else []


def list_submission(submission: Submission) -> list[Listed]:
    """Every question of the round, answered or not."""
    given = {judgment.question_id: judgment for judgment in submission.judgments.all()}
    listed = []
    for question in submission.round.questions.all():
        judgment = given.get(question.pk, Judgment())
        judgment.question = question
        listed.append(Listed(judgment, question.form_class))
    return listed
