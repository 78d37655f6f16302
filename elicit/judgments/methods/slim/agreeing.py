"""The changes behind the steps that have pages of their own: the tasks and the factors."""

from collections.abc import Collection, Sequence

from elicit import stored
from elicit.errors import Refused
from elicit.judgments.exercises import choose_variables
from elicit.judgments.guide import agree, guide_of
from elicit.judgments.methods.slim.factors import FEWEST, STARTERS, Sourced, save_factor
from elicit.judgments.methods.slim.session import FACTORS, TASKS, Confirmed, SlimGuide
from elicit.judgments.models import Exercise
from elicit.studies.access import changing
from elicit.studies.models import Member, Variable
from elicit.studies.pasting import read_variables
from elicit.studies.variables import add_variables
from elicit.text.sources import Source


def add_tasks(
    actor: Member, exercise: Exercise, pasted: str, beside: Sequence[Variable]
) -> list[Variable]:
    """Add new tasks to the study. The session then judges them and those `beside`."""
    with changing(actor):
        taken = actor.study.variables.values_list("code", flat=True)
        added = add_variables(actor, read_variables(Source.pasted(pasted), taken, tasks=True))
        choose_variables(actor, exercise, [*beside, *added])
        return added


def confirm_tasks(actor: Member, exercise: Exercise, tasks: list[Variable], note: str) -> None:
    if len(tasks) < 2:
        raise Refused("A session compares tasks. Add or tick at least two.")
    with changing(actor):
        choose_variables(actor, exercise, tasks)
        value = stored.dump(Confirmed(tuple(task.code for task in tasks)))
        agree(actor, exercise, guide_of(exercise).steps[TASKS], value, note=note)


def add_starters(actor: Member, exercise: Exercise, names: Collection[str]) -> None:
    if not (chosen := [each for each in STARTERS if each.name in names]):
        raise Refused("Tick the factors to add.")
    with changing(actor):
        for factor in chosen:
            save_factor(actor, exercise, Sourced(factor, "From the starter list"))


def confirm_factors(actor: Member, guide: SlimGuide) -> None:
    if len(guide.counted) < FEWEST:
        raise Refused("An index needs at least two rated factors on which the tasks differ.")
    names = tuple(each.factor.name for each in guide.factors.values())
    agree(actor, guide.exercise, guide.steps[FACTORS], stored.dump(Confirmed(names)))
