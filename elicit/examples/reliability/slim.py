"""Two groups judge the response tasks in SLIM-MAUD sessions, on the factors that were voted for."""

from collections.abc import Mapping, Sequence

from elicit import stored
from elicit.examples.panel import experts_by_letter
from elicit.examples.reliability.tasks import response_tasks
from elicit.examples.work import analyse
from elicit.judgments.discussion import record_dissent
from elicit.judgments.exercises import Plan, create_exercise
from elicit.judgments.guide import agree, guide_of
from elicit.judgments.methods.slim import METHOD_NAME
from elicit.judgments.methods.slim.factors import STARTERS, Sourced, save_factor
from elicit.judgments.methods.slim.group import Makeup
from elicit.judgments.methods.slim.session import Confirmed
from elicit.judgments.models import Exercise
from elicit.judgments.phases import advance
from elicit.studies.models import Member
from scoring.methods.slim import Settings
from scoring.models import Analysis

BACKGROUNDS: tuple[tuple[str, ...], ...] = (
    ("operations",),
    ("operations",),
    ("human-factors",),
    ("risk",),
)
# By group and factor: the tasks' ratings, the ideal point and the swing points.
GROUPS = {
    "Day group": {
        "Time available": ((8, 1, 7, 6, 3, 5), 9, 100),
        "Procedures": ((9, 3, 7, 2, 8, 5), 9, 80),
        "Stress": ((4, 9, 6, 1, 6, 3), 4, 40),
        "Training": ((8, 5, 5, 2, 8, 3), 9, 55),
    },
    "Night group": {
        "Time available": ((8, 2, 6, 7, 4, 6), 9, 90),
        "Information": ((8, 2, 8, 3, 6, 3), 9, 100),
        "Training": ((7, 6, 6, 4, 7, 5), 9, 35),
    },
}
DISSENT = "Synthetic dissent: the cross-tie leaves more time than this."


def hold_sessions(actor: Member) -> list[Analysis]:
    tasks, experts, results = response_tasks(actor), experts_by_letter(actor), []
    for place, (name, factors) in enumerate(GROUPS.items()):
        members = experts[place::2]
        plan = Plan(
            title=f"Response tasks, {name.lower()}",
            method=METHOD_NAME,
            protocol="consensus",
            variables=tasks,
            experts=members,
        )
        exercise = create_exercise(actor, plan)
        advance(actor, exercise)
        backgrounds = {member.key: own for member, own in zip(members, BACKGROUNDS, strict=True)}
        _agree(actor, exercise, "group", Makeup(name=name, backgrounds=backgrounds))
        _agree(actor, exercise, "tasks", Confirmed(tuple(task.code for task in tasks)))
        _work_through(actor, exercise, factors)
        if not place:
            record_dissent(actor, exercise, members[0], "ratings-1", DISSENT)
        advance(actor, exercise)
        results.append(analyse(actor, exercise, Settings()))
    return results


def _work_through(
    actor: Member, exercise: Exercise, factors: Mapping[str, tuple[Sequence[int], int, int]]
) -> None:
    subjects = [task.subject for task in exercise.variables]
    entries: dict[str, dict[str, str]] = {"weights": {}, "indices": {}}
    for number, (name, (ratings, ideal, points)) in enumerate(factors.items(), 1):
        starter = next(each for each in STARTERS if each.name == name)
        save_factor(actor, exercise, Sourced(starter, actor.study.factors.get(name=name).source))
        entries[f"ratings-{number}"] = dict(zip(subjects, map(str, ratings), strict=True))
        entries[f"ideal-{number}"] = {"rating": str(ideal)}
        entries["weights"][f"factor-{number}"] = str(points)
    independent = {"can_differ": "yes", "ideals_unaffected": "yes"}
    while (step := guide_of(exercise).next_step) and step.definition:
        if step.page:
            agree(actor, exercise, step, stored.dump(Confirmed(tuple(factors))))
        else:
            form = exercise.form_for(step.definition)(
                step.definition, entries.get(step.subject, independent)
            )
            form.full_clean()
            agree(actor, exercise, step, form.value())


def _agree(actor: Member, exercise: Exercise, subject: str, value: object) -> None:
    agree(actor, exercise, guide_of(exercise).steps[subject], stored.dump(value))
