"""Set up and edit exercises."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from elicit import stored
from elicit.audit.chain import record
from elicit.errors import Refused
from elicit.judgments.models import Exercise
from elicit.judgments.protocols.machine import DESK, Options
from elicit.studies.access import changing
from elicit.studies.models import Member, Variable, next_number
from scoring.registry import method_named


@dataclass(frozen=True, kw_only=True)
class Plan:
    """None for the variables or the experts means all of them, including those added later."""

    title: str
    method: str
    protocol: str = "individual"
    options: Options = field(default_factory=Options)
    variables: Sequence[Variable] | None = None
    experts: Sequence[Member] | None = None


def create_exercise(actor: Member, plan: Plan) -> Exercise:
    with changing(actor):
        exercise = Exercise(study=actor.study, number=next_number(actor.study.exercises))
        _apply(actor, exercise, plan, "exercise.created")
        return exercise


def edit_exercise(actor: Member, exercise: Exercise, plan: Plan) -> None:
    """The panel changes at once, and the variables when they are next put to it."""
    with changing(actor):
        exercise.refresh_from_db()
        fixed = exercise.method_name, exercise.protocol_name, exercise.options
        if exercise.has_started and fixed != (plan.method, plan.protocol, plan.options):
            raise Refused("The exercise has started, so its method, protocol and rules are fixed.")
        _apply(actor, exercise, plan, "exercise.edited")
        exercise.touch()


def choose_variables(actor: Member, exercise: Exercise, variables: Sequence[Variable]) -> None:
    """From now on it asks these, and none that are added to the study later."""
    with changing(actor):
        exercise.refresh_from_db()
        if exercise.every_variable or set(variables) != set(exercise.variables):
            plan = Plan(
                title=exercise.title,
                method=exercise.method_name,
                protocol=exercise.protocol_name,
                options=exercise.options,
                variables=variables,
                experts=None if exercise.every_expert else list(exercise.chosen_experts.all()),
            )
            edit_exercise(actor, exercise, plan)


def _apply(actor: Member, exercise: Exercise, plan: Plan, action: str) -> None:
    if plan.protocol not in (method_named(plan.method).protocols or [DESK]):
        raise Refused(f"{method_named(plan.method).title} cannot be run under that protocol.")
    exercise.title = plan.title
    exercise.method_name, exercise.protocol_name = plan.method, plan.protocol
    exercise.stored_options = stored.dump(plan.options)
    exercise.every_variable = plan.variables is None and exercise.protocol.uses_variables
    exercise.every_expert = plan.experts is None
    exercise.save()
    exercise.chosen_variables.set(plan.variables or [])
    exercise.chosen_experts.set(plan.experts or [])
    content = {
        "title": plan.title,
        "method": plan.method,
        "protocol": plan.protocol,
        "options": exercise.stored_options,
        "variables": plan.variables and sorted(variable.number for variable in plan.variables),
        "experts": plan.experts and sorted(expert.key for expert in plan.experts),
    }
    record(actor, action, content, exercise=exercise.number)
