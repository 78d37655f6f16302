"""Make a scored study from a file, all or nothing."""

import re
import secrets

from django.db import transaction

from elicit.accounts.models import User
from elicit.audit.chain import record
from elicit.exchange.formats import StudyFile
from elicit.exchange.formats.study_file import Wording
from elicit.judgments.exercises import Plan, create_exercise
from elicit.judgments.loading import store_round
from elicit.judgments.methods.quantiles import METHOD_NAME, Quantiles
from elicit.judgments.models import Submission
from elicit.studies.members import Person, add_experts
from elicit.studies.models import Variable
from elicit.studies.studies import Brief, create_study
from elicit.studies.variables import Known, add_variables
from scoring.analyses import request_analysis
from scoring.methods.classical import Item, Settings
from scoring.models import Analysis


@transaction.atomic
def import_study(user: User, title: str, file: StudyFile) -> Analysis:
    """The file's expert ids become names, since they may well be."""
    panel = file.panel
    actor = create_study(user, Brief(title=title))
    actor.study.import_notices = list(file.notices)
    actor.study.save(update_fields=["import_notices"])
    record(actor, "study.imported", {"file": file.name, "notices": file.notices})
    variables = add_variables(
        actor, [_variable(item, file.wordings[item.id]) for item in panel.items]
    )
    people = [Person(expert.id, groups=expert.groups) for expert in panel.experts]
    members = add_experts(actor, people, _numbers([expert.id for expert in panel.experts]))
    answers = {
        member: {
            v.subject: (Quantiles(values), "")
            for v, values in zip(variables, expert.answers, strict=True)
            if values
        }
        for member, expert in zip(members, panel.experts, strict=True)
    }
    exercise = create_exercise(actor, Plan(title="Imported answers", method=METHOD_NAME))
    round = store_round(actor, exercise, answers, Submission.Origin.IMPORT)
    has_seeds = any(item.realization is not None for item in panel.items)
    return request_analysis(actor, round, Settings(weights="global" if has_seeds else "equal"))


def _numbers(ids: list[str]) -> list[int]:
    """Ids such as Ex1, Ex2 are pseudonyms already, and keep their numbers. Others are shuffled."""
    parts = [match for name in ids if (match := re.fullmatch(r"(\D*)([0-9]{1,6})", name))]
    numbers = [int(match[2]) for match in parts]
    if len({match[1] for match in parts}) == 1 and len(set(numbers) - {0}) == len(ids):
        return numbers
    return secrets.SystemRandom().sample(range(1, len(ids) + 1), len(ids))


def _variable(item: Item, wording: Wording) -> tuple[Variable, Known | None]:
    variable = Variable(
        code=item.id,
        text=wording.question or item.id,
        unit=wording.unit,
        role=Variable.Role.QUERY if item.realization is None else Variable.Role.SEED,
        scale="task" if wording.task else "log" if item.log else "uniform",
        levels=list(item.levels),
        lower=item.lower,
        upper=item.upper,
        overshoot_below=item.overshoot_below,
        overshoot_above=item.overshoot_above,
    )
    return variable, None if item.realization is None else Known(item.realization)
