"""The answers that stand, as the input of any of the five calculations."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from elicit.errors import Refused
from elicit.judgments.methods.scaling.base import Comparing
from elicit.judgments.methods.scaling.estimates import Odds
from elicit.judgments.methods.scaling.pairs import Pairs
from elicit.judgments.methods.scaling.procedures import form_for
from elicit.judgments.methods.scaling.utility import Scores
from elicit.judgments.methods.tasks import Task, anchors_among
from elicit.judgments.standing import Standing
from scoring.methods.scaling import Design, Expert, Panel


def judged_tasks(standing: Standing) -> list[Task]:
    """As they were put. Factors, and tasks with limits alone, are not among them."""
    found: dict[str, Task] = {}
    for asked in (asking.question.definition for asking in standing.askings):
        if isinstance(asked, Odds) and "hep" in asked.parts:
            found[asked.subject] = Task(
                asked.subject, asked.code, asked.text, asked.conditions, asked.criterion
            )
        elif isinstance(asked, Scores) or (
            isinstance(asked, Comparing) and asked.about == "likelihood"
        ):
            found |= {task.subject: task for task in asked.tasks}
    return list(found.values())


def gather_panel(standing: Standing) -> Panel:
    codes = {task.subject: task.code for task in judged_tasks(standing)}
    if not codes:
        raise Refused("The tasks have not been judged yet.")
    answers: dict[int, dict[str, tuple[Any, ...]]] = defaultdict(lambda: defaultdict(tuple))
    design = Design()
    for asking in standing.askings:
        asked = asking.question.definition
        design = asked.design if isinstance(asked, Pairs) else design
        for expert, value in asking.values().items():
            for field, given in form_for(asked).judgments(asked, value).items():
                answers[expert.number or 0][field] += given
    variables = [
        each
        for each in standing.exercise.study.variables.select_related("known")
        if each.subject in codes
    ]
    as_asked = {variable.code: codes[variable.subject] for variable in variables}
    anchors = sorted(
        (replace(each, task=as_asked[each.task]) for each in anchors_among(variables)),
        key=lambda each: each.task,
    )
    return Panel(
        tuple(codes.values()),
        tuple(Expert(str(number), **own) for number, own in sorted(answers.items())),
        tuple(anchors),
        design,
        as_group=standing.exercise.protocol.reveals,
    )
