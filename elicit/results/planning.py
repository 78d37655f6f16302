"""Plan an exercise's scoring in advance, so that settings cannot be tuned to the answers unseen."""

from typing import Any

from django import forms

from elicit import stored
from elicit.audit.chain import record
from elicit.errors import Refused
from elicit.judgments.models import Exercise, Round
from elicit.judgments.phases import changing_exercise
from elicit.results.dashboard import SettingsForm
from elicit.studies.models import Member
from scoring.models import Analysis


class PlanForm(forms.Form):
    """Its fields are named as the method's settings are."""

    def settings(self) -> Any:
        raise NotImplementedError


def plan_scoring(actor: Member, exercise: Exercise, settings: object) -> None:
    with changing_exercise(actor, exercise):
        if exercise.rounds.exists():
            raise Refused(
                "The plan was fixed when the first round opened. You can still score with other "
                "settings."
            )
        exercise.stored_plan = stored.dump(settings)
        exercise.save(update_fields=["stored_plan"])
        record(actor, "plan.set", {"plan": exercise.stored_plan}, exercise=exercise.number)


def settings_form(
    viewer: Member, source: Round | Exercise, data: Any = None, like: Analysis | None = None
) -> SettingsForm:
    """It starts from an earlier run's settings, or else from the planned or the usual ones."""
    exercise = source.exercise if isinstance(source, Round) else source
    scoring = exercise.method.scoring
    assert scoring
    form = (scoring.settings_form or SettingsForm)(data, viewer, source, like)
    if not like and exercise.stored_plan:
        planned: object = stored.load(scoring.settings_type, exercise.stored_plan)
        form.initial = {**form.initial, **vars(planned)}
    return form
