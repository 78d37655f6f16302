"""Make a study's bundle, for a member who may see all of it."""

from typing import Any

from elicit.audit.chain import record
from elicit.bundle.archive import FULL, LEVELS, Bundle, pack
from elicit.bundle.database import read_rows
from elicit.bundle.entries import DOWNLOAD
from elicit.bundle.withholding import (
    withhold_deleted_values,
    withhold_names,
    withhold_secret_answers,
)
from elicit.errors import Refused
from elicit.judgments.methods.questionnaire import replies
from elicit.judgments.models import Round
from elicit.studies.access import Right, changing, may, variables_with_open_values
from elicit.studies.members import open_name_key
from elicit.studies.models import Member, Study
from elicit.text.display import listing


def obstacles(viewer: Member) -> list[str]:
    """Why the viewer may not have the bundle yet. A value since removed is still in its entry."""
    study = viewer.study
    running = Round.objects.filter(exercise__study=study, closed_at=None)
    found = [
        f"Round {round.number} of “{round.exercise.title}” is open, and its answers are sealed "
        "until it closes."
        for round in running.select_related("exercise")
    ]
    entered = study.events.filter(action="value.entered").values_list("refs", flat=True)
    valued = study.variables.filter(number__in={refs["variable"] for refs in entered})
    if sealed := [each.code for each in valued.exclude(pk__in=variables_with_open_values(viewer))]:
        holder = "the custodian" if study.custodian_id else "a facilitator"
        found.append(
            f"Known values are still sealed for you: {listing(sealed)}. They open once they have "
            f"been asked and their exercises have finished. Until then, only {holder} can "
            "download the bundle."
        )
    return found


def export_bundle(actor: Member, level: str) -> bytes:
    """The download is the bundle's own last entry, so a record cut short gives itself away."""
    if level not in LEVELS:
        raise Refused("Choose the review bundle or the bundle without names.")
    with changing(actor, Right.DOWNLOAD):
        if found := obstacles(actor):
            raise Refused(*found)
        if level != FULL and not may(actor, Right.SEE_NAMES):
            open_name_key(actor)
        record(actor, DOWNLOAD, level=level)
        bundle = Bundle(level, read_rows(actor.study), counts=_secret_counts(actor.study))
        withhold_secret_answers(bundle)
        if not may(actor, Right.SEE_KNOWN_VALUE):
            withhold_deleted_values(bundle)
        if level == FULL:
            withhold_names(bundle)
        return pack(bundle)


def _secret_counts(study: Study) -> list[dict[str, Any]]:
    """As the pages show them, but with no remarks: an entry tells who wrote one."""
    return [
        {"exercise": exercise.number, "csv": found.table.as_csv()}
        for exercise in study.exercises.filter(rounds__is_secret=True).distinct()
        if (found := replies(exercise)) and found.table
    ]
