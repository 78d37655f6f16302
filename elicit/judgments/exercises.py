"""Plan exercises, and open and close their rounds."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils import timezone

from elicit import stored
from elicit.audit.chain import record
from elicit.errors import Refused
from elicit.judgments.models import Exercise, Question, Round
from elicit.studies.access import changing
from elicit.studies.models import Member, Variable, next_number
from scoring.registry import method_named


@dataclass(frozen=True, kw_only=True)
class Plan:
    """None for the variables or the experts means all of them, including those added later."""

    title: str
    variables: Sequence[Variable] | None = None
    experts: Sequence[Member] | None = None


@dataclass(frozen=True)
class Obstacle:
    """Something to do first, and the name of the study's page on which to do it."""

    text: str
    page: str


def create_exercise(actor: Member, method: str, plan: Plan) -> Exercise:
    with changing(actor):
        exercise = Exercise(
            study=actor.study,
            number=next_number(actor.study.exercises),
            method_name=method,
            protocol_name=method_named(method).protocols[0],
        )
        _apply(actor, exercise, plan, "exercise.created")
        return exercise


def edit_exercise(actor: Member, exercise: Exercise, plan: Plan) -> None:
    """The panel changes at once; the variables from the next round."""
    with changing(actor):
        _apply(actor, exercise, plan, "exercise.edited")


def obstacles_to_opening(exercise: Exercise) -> list[Obstacle]:
    variables = list(exercise.variables)
    found = [Obstacle(text, "variables") for text in exercise.method.obstacles(variables)]
    if not variables:
        found.append(Obstacle("Add the variables to ask about", "variables"))
    if not exercise.panel.exists():
        found.append(Obstacle("Add at least one expert", "experts_add"))
    return found


def open_round(actor: Member, exercise: Exercise) -> Round:
    """Freeze the questions and let the panel answer."""
    with changing(actor):
        if exercise.rounds.filter(closed_at=None).exists():
            raise Refused("A round of this exercise is already open.")
        if found := obstacles_to_opening(exercise):
            raise Refused(*(f"{obstacle.text}." for obstacle in found))
        round = exercise.rounds.create(number=next_number(exercise.rounds))
        questions = Question.objects.bulk_create(questions_for(list(exercise.variables), round))
        frozen = [[question.variable.number, question.stored_definition] for question in questions]
        record(actor, "round.opened", {"questions": frozen}, count=len(frozen), **round.refs)
        return round


def close_round(actor: Member, round: Round) -> None:
    with changing(actor):
        round.refresh_from_db(fields=["closed_at"])
        if not round.is_open:
            raise Refused(f"Round {round.number} is already closed.")
        round.closed_at = timezone.now()
        round.save(update_fields=["closed_at"])
        record(actor, "round.closed", **round.refs)


def questions_for(variables: Sequence[Variable], round: Round | None = None) -> list[Question]:
    """Unsaved questions; a preview has no round."""
    return [
        Question(
            round_id=round.pk if round else None,
            position=position,
            variable=variable,
            stored_definition=stored.dump(variable.definition),
        )
        for position, variable in enumerate(variables, 1)
    ]


def _apply(actor: Member, exercise: Exercise, plan: Plan, action: str) -> None:
    exercise.title = plan.title
    exercise.every_variable = plan.variables is None
    exercise.every_expert = plan.experts is None
    exercise.save()
    exercise.chosen_variables.set(plan.variables or [])
    exercise.chosen_experts.set(plan.experts or [])
    content = {
        "title": plan.title,
        "method": exercise.method_name,
        "protocol": exercise.protocol_name,
        "variables": plan.variables and sorted(variable.number for variable in plan.variables),
        "experts": plan.experts and sorted(expert.key for expert in plan.experts),
    }
    record(actor, action, content, exercise=exercise.number)
