"""The panel sorts the tasks into piles, which parts the crew's response from maintenance."""

from collections.abc import Sequence

from elicit.examples.work import analyse
from elicit.judgments.exercises import Plan, create_exercise
from elicit.judgments.loading import store_round
from elicit.judgments.methods.sorting import METHOD_NAME, Piles
from elicit.judgments.models import Submission
from elicit.studies.models import Member, Variable
from scoring.methods.sorting import Settings

# Each expert's pile for each task.
SORTS = (
    *("11111122", "12121133", "11122233", "11112233"),
    *("12111133", "11121232", "11111122", "12122133"),
)


def sort_tasks(actor: Member, tasks: Sequence[Variable]) -> None:
    plan = Plan(title="Which tasks belong together", method=METHOD_NAME, variables=tasks)
    exercise, panel = create_exercise(actor, plan), {}
    for expert, sort in zip(actor.study.members.experts(), SORTS, strict=True):
        piles = (
            tuple(task.subject for task, own in zip(tasks, sort, strict=True) if own == pile)
            for pile in sorted(set(sort))
        )
        panel[expert] = {"cards": (Piles(tuple(piles)), "")}
    analyse(actor, store_round(actor, exercise, panel, Submission.Origin.SYNTHETIC), Settings(2))
