"""Make a study from a file, all or nothing, and score whatever answers it holds."""

import re
import secrets
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import transaction
from django.urls import reverse

from elicit.accounts.models import User
from elicit.audit.chain import record
from elicit.exchange.formats import IntervalFile, StudyFile
from elicit.exchange.formats.study_file import Wording
from elicit.exchange.formats.writing import loss
from elicit.judgments.exercises import Plan, create_exercise
from elicit.judgments.loading import store_round
from elicit.judgments.methods import four_step as intervals
from elicit.judgments.methods.quantiles import METHOD_NAME, Quantiles
from elicit.judgments.models import Submission
from elicit.studies.members import Person, add_experts
from elicit.studies.models import Member, Variable
from elicit.studies.studies import Brief, create_study
from elicit.studies.variables import Known, add_variables
from scoring.analyses import request_analysis
from scoring.methods import four_step
from scoring.methods.classical import Item, Settings
from scoring.models import Analysis

_TITLE = "Imported answers"


@dataclass(frozen=True)
class Imported:
    """A file of questions alone gives no analysis."""

    facilitator: Member
    analysis: Analysis | None

    @property
    def url(self) -> str:
        """Where to go next."""
        key = self.facilitator.study.key
        if self.analysis:
            return reverse("analysis", args=[key, self.analysis.number])
        return reverse("variables", args=[key])


@transaction.atomic
def import_study(user: User, title: str, file: StudyFile | IntervalFile) -> Imported:
    """The file's expert ids become names, since they may well be."""
    actor = create_study(user, Brief(title=title))
    if isinstance(file, IntervalFile):
        _note(actor, file.name, list(file.notices))
        return Imported(actor, _store_intervals(actor, file))
    emails = _usable(file.emails)
    dropped = (name for name, email in file.emails.items() if email and name not in emails)
    _note(
        actor, file.name, [*file.notices, *loss("Faulty or shared e-mails are left out", dropped)]
    )
    return Imported(actor, _store_quantiles(actor, file, emails))


def _note(actor: Member, name: str, notices: list[str]) -> None:
    actor.study.import_notices = notices
    actor.study.save(update_fields=["import_notices"])
    record(actor, "study.imported", {"file": name, "notices": notices})


def _store_quantiles(actor: Member, file: StudyFile, emails: dict[str, str]) -> Analysis | None:
    panel = file.panel
    variables = add_variables(
        actor, [_variable(item, file.wordings[item.id]) for item in panel.items]
    )
    if not panel.experts:
        return None
    people = [
        Person(each.id, emails.get(each.id, ""), groups=each.groups) for each in panel.experts
    ]
    members = add_experts(actor, people, _numbers([expert.id for expert in panel.experts]))
    answers = {
        member: {
            v.subject: (Quantiles(values), "")
            for v, values in zip(variables, expert.answers, strict=True)
            if values
        }
        for member, expert in zip(members, panel.experts, strict=True)
    }
    exercise = create_exercise(actor, Plan(title=_TITLE, method=METHOD_NAME))
    round = store_round(actor, exercise, answers, Submission.Origin.IMPORT)
    has_seeds = any(item.realization is not None for item in panel.items)
    return request_analysis(actor, round, Settings(weights="global" if has_seeds else "equal"))


def _store_intervals(actor: Member, file: IntervalFile) -> Analysis | None:
    """Two rounds are IDEA's. Any other number goes under the protocol that allows any."""
    made = {
        item.id: Variable(
            code=item.id, text=file.questions[item.id], lower=item.lower, upper=item.upper
        )
        for item in file.items
    }
    add_variables(actor, [(variable, None) for variable in made.values()])
    names = list(file.experts)
    added = add_experts(actor, [Person(name) for name in names], _numbers(names))
    members = dict(zip(names, added, strict=True))
    if not (asked := [made[item.id] for item in file.items if file.answers_to(item)]):
        return None
    rounds = [round for round in file.rounds if round]
    protocol = "idea" if len(rounds) == 2 else "individual"
    plan = Plan(title=_TITLE, method=intervals.METHOD_NAME, protocol=protocol, variables=asked)
    exercise = create_exercise(actor, plan)
    for given in rounds:
        answers = {
            members[name]: {made[code].subject: (answer, "") for code, answer in own.items()}
            for name, own in given.items()
        }
        round = store_round(actor, exercise, answers, Submission.Origin.IMPORT)
    return request_analysis(actor, round, four_step.Settings())


def _usable(emails: dict[str, str]) -> dict[str, str]:
    """A study takes each address once."""
    owners: dict[str, str] = {}
    for name, email in emails.items():
        try:
            validate_email(email)
        except ValidationError:
            continue
        owners.setdefault(email.casefold(), name)
    return {name: emails[name] for name in owners.values()}


def _numbers(ids: list[str]) -> list[int]:
    """Ids such as Ex1, Ex2 are pseudonyms already, and keep their numbers. Others are shuffled."""
    parts = [match for name in ids if (match := re.fullmatch(r"(\D*)([0-9]{1,6})", name))]
    numbers = [int(match[2]) for match in parts]
    if len({match[1] for match in parts}) == 1 and len(set(numbers) - {0}) == len(ids):
        return numbers
    return secrets.SystemRandom().sample(range(1, len(ids) + 1), len(ids))


def _variable(item: Item, wording: Wording) -> tuple[Variable, Known | None]:
    is_seed = wording.seed or item.realization is not None
    variable = Variable(
        code=item.id,
        text=wording.question or item.id,
        unit=wording.unit,
        role=Variable.Role.SEED if is_seed else Variable.Role.QUERY,
        scale="task" if wording.task else "log" if item.log else "uniform",
        levels=list(item.levels),
        lower=item.lower,
        upper=item.upper,
        overshoot_below=item.overshoot_below,
        overshoot_above=item.overshoot_above,
    )
    return variable, None if item.realization is None else Known(item.realization)
