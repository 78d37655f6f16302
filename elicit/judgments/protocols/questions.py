"""What a new round can ask, and what must hold before it does."""

from collections.abc import Sequence

from elicit.judgments.answer_form import AnswerForm
from elicit.judgments.models import Exercise, Question
from elicit.judgments.protocols.machine import Obstacle, Options
from elicit.studies.models import Variable
from elicit.text.display import listing


def about(
    variables: Sequence[Variable], form: type[AnswerForm], options: Options
) -> list[Question]:
    """Unsaved questions, worded as the variables now stand."""
    return [
        Question(
            position=position,
            subject=variable.subject,
            variable=variable,
            stored_definition=form.ask(variable.definition, options).dump(),
        )
        for position, variable in enumerate(variables, 1)
    ]


def every_variable(exercise: Exercise) -> list[Question]:
    return about(list(exercise.variables), exercise.answer_form, exercise.options)


def not_yet_asked(exercise: Exercise) -> list[Variable]:
    return list(exercise.variables.exclude(questions__round__exercise=exercise))


def next_batch(exercise: Exercise) -> list[Question]:
    batch = not_yet_asked(exercise)[: exercise.options.batch_size]
    return about(batch, exercise.answer_form, exercise.options)


def the_same_again(exercise: Exercise) -> list[Question]:
    """The last round's questions in their frozen words, so that the answers can be compared."""
    last = Question.objects.filter(round=exercise.last_closed_round).select_related("variable")
    return [
        Question(subject=q.subject, variable=q.variable, stored_definition=q.stored_definition)
        for q in last
    ]


def needs_a_panel(exercise: Exercise) -> list[Obstacle]:
    return [] if exercise.panel.exists() else [Obstacle("Add at least one expert", "experts_add")]


def needs_variables_and_a_panel(exercise: Exercise) -> list[Obstacle]:
    variables = list(exercise.variables)
    problems = exercise.answer_form.obstacles(variables)
    if not variables:
        problems.append("Add the variables to ask about")
    if spent := [v.code for v in variables if v.is_unsealed and v.role == Variable.Role.SEED]:
        problems.append(f"Experts have seen the value of {listing(spent)}: ask other seeds")
    return [*(Obstacle(text, "variables") for text in problems), *needs_a_panel(exercise)]
