"""One expert's work on one round, typed by the expert or by an interviewer."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from elicit.audit.hashing import digest
from elicit.judgments.answer_form import AnswerForm
from elicit.judgments.models import Draft, Judgment, Question, Round, Submission
from elicit.judgments.queries import visible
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
    # True where it was filled in from an earlier round that asked in other words.
    reworded: bool = False

    @cached_property
    def form(self) -> AnswerForm:
        return self.form_class(self.question.definition, self.typed.entries)

    @property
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

    def last_submission(self) -> Submission | None:
        return self.round.submissions.filter(expert=self.expert).select_related("event").last()

    def answers(self) -> list[Working]:
        """For each question the author's draft, else what was submitted, else the same from
        an earlier round."""
        form_class = self.round.exercise.method.answer_form
        found: dict[int, tuple[Question, Typed, int]] = {}
        sources: list[Judgment | Draft] = [*self._judgments(), *self._drafts()]
        for source in sorted(sources, key=lambda source: source.question.round_id):
            asked = source.question
            if isinstance(source, Draft):
                entries = source.entries
                version = source.version if asked.round_id == self.round.pk else 0
            else:
                entries = (
                    form_class.entries_of(asked.definition, source.value) if source.value else {}
                )
                version = 0
            found[asked.variable_id] = (
                asked,
                Typed(entries, source.rationale, source.abstained),
                version,
            )
        answers = []
        for question in self.round.questions.all():
            asked, typed, version = found.get(question.variable_id, (question, Typed(), 0))
            reworded = asked.stored_definition != question.stored_definition
            answers.append(Working(question, form_class, typed, version, reworded))
        return answers

    def _judgments(self) -> list[Judgment]:
        earlier = self.expert.submissions.filter(
            round__exercise=self.round.exercise, round__number__lte=self.round.number
        )
        last = visible(self.author, earlier)[-1:]
        return list(Judgment.objects.filter(submission__in=last).select_related("question"))

    def _drafts(self) -> list[Draft]:
        """Those since the round of the last submission, which superseded any before it."""
        submitted = self.expert.submissions.filter(
            round__exercise=self.round.exercise, round__number__lte=self.round.number
        ).last()
        drafts = Draft.objects.filter(
            expert=self.expert,
            author=self.author,
            question__round__exercise=self.round.exercise,
            question__round__number__range=(
                submitted.round.number if submitted else 1,
                self.round.number,
            ),
        )
        return list(drafts.select_related("question"))
