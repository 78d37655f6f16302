"""Answer practice questions, and learn at once where the truth fell."""

from dataclasses import dataclass
from functools import cached_property

from elicit.audit.chain import record
from elicit.charts.drawing import Drawing
from elicit.charts.ranges import Range, range_graph
from elicit.judgments.answer_form import Value
from elicit.judgments.methods.quantiles import QuantileForm, span
from elicit.judgments.models import PracticeAnswer
from elicit.studies.access import Right, changing
from elicit.studies.definition import Definition
from elicit.studies.models import Member, Study, Variable
from elicit.training.questions import SHIPPED, Practice


@dataclass(frozen=True)
class Outcome:
    practice: Practice
    answer: PracticeAnswer

    @cached_property
    def quantiles(self) -> dict[float, float]:
        return span(self.practice.definition, self.answer.value)

    @property
    def expected(self) -> float:
        """The chance that the expert gave to being inside."""
        return max(self.quantiles) - min(self.quantiles)

    @property
    def place(self) -> str:
        values, truth = list(self.quantiles.values()), self.practice.value
        return "below" if truth <= values[0] else "above" if truth > values[-1] else "inside"

    def parts(self) -> list[tuple[str, str]]:
        return QuantileForm.summary(self.practice.definition, self.answer.value)

    def chart(self) -> Drawing:
        asked = self.practice.definition
        rows = [[Range("You", self.quantiles, "accent")]]
        title = "Your answer and the true value"
        return range_graph(
            title, rows, log=asked.is_log, unit=asked.unit, truth=self.practice.value, width=340
        )


def own_questions(study: Study) -> list[Practice]:
    """The study's training variables that have a value, save any that a running exercise asks."""
    variables = study.variables.filter(role=Variable.Role.TRAINING, known__isnull=False)
    return [
        Practice(each.subject, each.definition, each.known.value, each.known.source)
        for each in variables.select_related("known").prefetch_related("questions__round__exercise")
        if not any(question.round.exercise.is_running for question in each.questions.all())
    ]


def practice_questions(study: Study) -> list[Practice]:
    return own_questions(study) or list(SHIPPED)


def outcomes(expert: Member) -> dict[str, Outcome]:
    """Of the questions that the expert has answered as they are now worded, by subject."""
    answers = {answer.subject: answer for answer in expert.practice_answers.all()}
    return {
        each.subject: Outcome(each, answer)
        for each in practice_questions(expert.study)
        if (answer := answers.get(each.subject))
        and Definition.load(answer.stored_definition) == each.definition
    }


def answer_practice(expert: Member, practice: Practice, value: Value) -> None:
    """The first answer stands, since the truth is shown right after it."""
    with changing(expert, Right.ANSWER):
        if practice.subject in outcomes(expert):
            return
        answer = {"stored_definition": practice.definition.dump(), "value": value}
        expert.practice_answers.update_or_create(subject=practice.subject, defaults=answer)
        shown = [
            each.pk for each in expert.study.variables.all() if each.subject == practice.subject
        ]
        Variable.objects.filter(pk__in=shown).update(is_unsealed=True)
        record(expert, "practice.answered", answer, subject=practice.subject)
