"""A study's quantile answers as one member may take them away. Experts go by number."""

from dataclasses import replace

from elicit.errors import Refused
from elicit.exchange.formats.study_file import StudyFile, Wording
from elicit.exchange.formats.writing import loss
from elicit.judgments.models import Exercise
from elicit.judgments.standing import Standing
from elicit.results.provenance import rounds_scored
from elicit.studies.access import Right, require, variables_with_open_values
from elicit.studies.models import Member
from scoring.methods.classical import Panel
from scoring.models import Analysis

# An exercise as it now stands, or the input that an analysis froze.
Origin = Exercise | Analysis


def quantile_exercises(viewer: Member) -> list[Exercise]:
    """Those with a closed round."""
    require(viewer, Right.SEE_RESULTS)
    exercises = viewer.study.exercises.prefetch_related("rounds")
    return [each for each in exercises if _takes_quantiles(each) and each.last_closed_round]


def quantile_study(viewer: Member, origin: Origin) -> StudyFile:
    """Its notices say what is held back, whatever the format."""
    require(viewer, Right.SEE_RESULTS)
    standing, panel = _answers(origin)
    open_values = variables_with_open_values(viewer)
    questions = {code: asking.question for code, asking in standing.by_code().items()}
    sealed = [
        item.id
        for item in panel.items
        if item.realization is not None and questions[item.id].variable_id not in open_values
    ]
    items = tuple(replace(i, realization=None) if i.id in sealed else i for i in panel.items)
    asked = {code: question.definition for code, question in questions.items()}
    judgments = [each for asking in standing.askings for each in asking.judgments.values()]
    notices = [
        *loss("True values that are sealed for you are left out, so these are queries", sealed),
        *(standing.conflicts() if isinstance(origin, Exercise) and not sealed else []),
    ]
    if any(len(askings) > 1 for askings in standing.history):
        notices.append(f"It holds one answer per expert and variable. {rounds_scored(standing)}")
    if any(each.rationale for each in judgments):
        notices.append("The experts' rationales are left out.")
    notices += loss(
        "Conditions are left out",
        (code for code, d in asked.items() if d.conditions or d.left_open or d.criterion),
    )
    wordings = {
        code: Wording(each.text * (each.text != code), each.unit, each.is_task)
        for code, each in asked.items()
    }
    return StudyFile(standing.exercise.title, Panel(items, panel.experts), wordings, tuple(notices))


def _answers(origin: Origin) -> tuple[Standing, Panel]:
    exercise = origin if isinstance(origin, Exercise) else origin.exercise
    scoring, round = exercise.method.scoring, exercise.last_closed_round
    if not (scoring and round and _takes_quantiles(exercise)):
        raise Refused(f"“{exercise.title}” has no closed round of quantiles.")
    if isinstance(origin, Exercise):
        standing = Standing(round)
        panel = scoring.gather(standing)
    else:
        standing, panel = origin.standing, origin.input
    if not panel.experts or not panel.items:
        raise Refused(f"Nobody has answered in the closed rounds of “{exercise.title}”.")
    return standing, panel


def _takes_quantiles(exercise: Exercise) -> bool:
    scoring = exercise.method.scoring
    return bool(scoring and scoring.input_type is Panel)
