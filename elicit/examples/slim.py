"""The example's card sort, and two synthetic groups' SLIM-MAUD sessions on the same tasks."""

from collections.abc import Mapping, Sequence

from elicit import stored
from elicit.examples.tasks import example_tasks
from elicit.judgments.discussion import record_dissent
from elicit.judgments.exercises import Plan, create_exercise
from elicit.judgments.guide import agree, guide_of
from elicit.judgments.loading import store_round
from elicit.judgments.methods import sorting
from elicit.judgments.methods.slim import METHOD_NAME
from elicit.judgments.methods.slim.factors import STARTERS, Sourced, save_factor
from elicit.judgments.methods.slim.group import Makeup
from elicit.judgments.methods.slim.session import Confirmed
from elicit.judgments.models import Exercise, Submission
from elicit.judgments.phases import advance
from elicit.studies.models import Member
from scoring.analyses import request_analysis
from scoring.methods.slim import Settings
from scoring.methods.sorting import Settings as SortingSettings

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
        "Competence": ((7, 6, 6, 4, 7, 5), 9, 35),
    },
}
# Each member's pile for each task.
SORTS = ("121313", "122313", "121323", "122333", "211313", "122323", "121313", "111222")


def add_example(actor: Member) -> None:
    tasks, experts = example_tasks(actor), list(actor.study.members.experts())
    for place, (name, factors) in enumerate(GROUPS.items()):
        members = experts[place::2]
        plan = Plan(
            title=f"Recovery tasks, {name.lower()}",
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
        record_dissent(
            actor,
            exercise,
            members[0],
            "ratings-1",
            "Synthetic dissent: the cross-tie leaves more time than this.",
        )
        advance(actor, exercise)
        request_analysis(actor, exercise, Settings())


def add_sorting_example(actor: Member) -> None:
    tasks = example_tasks(actor)
    exercise = create_exercise(
        actor,
        Plan(title="Which tasks belong together", method=sorting.METHOD_NAME, variables=tasks),
    )
    panel = {}
    for expert, sort in zip(actor.study.members.experts(), SORTS, strict=True):
        piles = (
            tuple(t.subject for t, own in zip(tasks, sort, strict=True) if own == pile)
            for pile in sorted(set(sort))
        )
        panel[expert] = {"cards": (sorting.Piles(tuple(piles)), "")}
    request_analysis(
        actor, store_round(actor, exercise, panel, Submission.Origin.SYNTHETIC), SortingSettings(2)
    )


def _work_through(
    actor: Member, exercise: Exercise, factors: Mapping[str, tuple[Sequence[int], int, int]]
) -> None:
    subjects = [task.subject for task in exercise.variables]
    entries: dict[str, dict[str, str]] = {"weights": {}, "indices": {}}
    for number, (name, (ratings, ideal, points)) in enumerate(factors.items(), 1):
        starter = next(each for each in STARTERS if each.name == name)
        save_factor(actor, exercise, Sourced(starter, "From the starter list"))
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
