"""What a new round can ask, and what must hold before it does."""

from collections.abc import Sequence

from django.urls import reverse

from elicit.judgments.answer_form import AnswerForm
from elicit.judgments.guide import guide_of
from elicit.judgments.models import Exercise, Question
from elicit.judgments.protocols.machine import Obstacle, Options
from elicit.studies.models import Variable
from elicit.text.display import count, listing


def about(
    variables: Sequence[Variable],
    form: type[AnswerForm],
    options: Options,
    panel: Sequence[int] = (),
) -> list[Question]:
    return _numbered(form.questions(variables, options, panel))


def as_prepared(exercise: Exercise) -> list[Question]:
    preparation = exercise.method.preparation
    return _numbered(preparation.questions(exercise)) if preparation else []


def every_variable(exercise: Exercise) -> list[Question]:
    return _ask(exercise, list(exercise.variables))


def not_yet_asked(exercise: Exercise) -> list[Variable]:
    if exercise.last_closed_round and not _in_batches(exercise):
        return []
    return list(exercise.variables.exclude(questions__round__exercise=exercise))


def batch_outlook(exercise: Exercise) -> str:
    left = len(not_yet_asked(exercise)) if exercise.has_started and _in_batches(exercise) else 0
    return f"{count(left, 'question')} of {exercise.variables.count()} not asked yet." * bool(left)


def next_batch(exercise: Exercise) -> list[Question]:
    size = exercise.options.batch_size if _in_batches(exercise) else None
    return _ask(exercise, not_yet_asked(exercise)[:size])


def the_same_again(exercise: Exercise) -> list[Question]:
    """The last round's questions in their frozen words, so that the answers can be compared."""
    last = Question.objects.filter(round=exercise.last_closed_round).select_related("variable")
    return [
        Question(subject=q.subject, variable=q.variable, stored_definition=q.stored_definition)
        for q in last
    ]


def private_steps(exercise: Exercise) -> list[Question]:
    return guide_of(exercise).private_questions()


def is_agreed(exercise: Exercise) -> bool:
    return guide_of(exercise).next_step is None


def needs_a_panel(exercise: Exercise) -> list[Obstacle]:
    return [] if exercise.panel.exists() else [Obstacle("Add at least one expert", "experts_add")]


def needs_variables_and_a_panel(exercise: Exercise) -> list[Obstacle]:
    variables = list(exercise.variables)
    problems = exercise.answer_form.obstacles(variables, exercise.options)
    if not variables:
        problems.append(
            f"Add the {'tasks' if exercise.method.judges_tasks else 'variables'} to ask about"
        )
    spent = [v.code for v in variables if v.is_unsealed and v.role == Variable.Role.SEED]
    if spent and not exercise.method.judges_tasks:
        problems.append(f"Experts have seen the value of {listing(spent)}: ask other seeds")
    return [*(Obstacle(text, "variables") for text in problems), *needs_a_panel(exercise)]


def needs_preparing_and_a_panel(exercise: Exercise) -> list[Obstacle]:
    preparation = exercise.method.preparation
    assert preparation
    page = reverse(preparation.route, args=[exercise.study.key, exercise.number])
    problems = (Obstacle(text, address=page) for text in preparation.obstacles(exercise))
    return [*problems, *needs_a_panel(exercise)]


def _numbered(questions: list[Question]) -> list[Question]:
    for position, question in enumerate(questions, 1):
        question.position = position
    return questions


def _in_batches(exercise: Exercise) -> bool:
    return exercise.answer_form.asks_one_by_one(exercise.options)


def _ask(exercise: Exercise, variables: Sequence[Variable]) -> list[Question]:
    panel = [expert.number or 0 for expert in exercise.panel]
    return about(variables, exercise.answer_form, exercise.options, panel)
