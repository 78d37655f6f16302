"""Delete a study that holds nobody's judgments, with every row that it has."""

import logging
from collections.abc import Iterator

from django.urls import reverse

from elicit.bundle.tables import TABLES, target_of
from elicit.errors import Refused
from elicit.examples.real_use import is_disposable
from elicit.judgments.models import Draft, Exercise, PracticeAnswer
from elicit.judgments.protocols.machine import Obstacle
from elicit.lifecycle.designs import holds_outcome
from elicit.procedure.attachments import standing_attachments
from elicit.review.comments import threads
from elicit.studies.access import Right, changing
from elicit.studies.models import Member, Study
from elicit.text.display import count, listing

logger = logging.getLogger(__name__)


def obstacles(study: Study) -> list[Obstacle]:
    """What would be lost. Nothing synthetic counts."""
    if is_disposable(study):
        return []
    people = reverse("people", args=[study.key])
    if study.is_example:
        return [Obstacle("Experts who are not synthetic have taken part", address=people)]
    found = [
        Obstacle(f"“{each.title}” holds {listing(work)}", address=each.page)
        for each in study.exercises.all()
        if (work := list(_work_in(each)))
    ]
    if PracticeAnswer.objects.filter(expert__study=study).exists():
        found.append(Obstacle("Experts have answered practice questions", address=people))
    if study.is_locked:
        found.append(Obstacle("The study is signed", address=reverse("review", args=[study.key])))
    return found


def contents(viewer: Member) -> list[str]:
    """What goes with the study, in words."""
    study = viewer.study
    experts = study.members.current().experts().count()
    notes = study.items.filter(event__action="document.saved").exists()
    entries = count(study.events.count(), "entry", "entries")
    counted = (
        (study.variables.count(), "variable", "variables"),
        (study.exercises.with_panel().count(), "exercise", "exercises"),
        (study.exercises.sheets().count(), "sheet of evidence", "sheets of evidence"),
        (study.analyses.count(), "analysis", "analyses"),
        (experts, "expert, whose links stop working", "experts, whose links stop working"),
        (study.candidates.count(), "candidate for the panel", "candidates for the panel"),
        (standing_attachments(study).count(), "attachment", "attachments"),
        (len(threads(viewer)), "comment in the review", "comments in the review"),
    )
    return [
        *(count(*each) for each in counted if each[0]),
        *["The notes on the procedure"] * notes,
        f"The purpose, the terms and the record of {entries}",
    ]


def delete_study(actor: Member) -> None:
    """An answer takes the study's lock too, so it is either found here or finds no study."""
    with changing(actor, Right.GUARD):
        study = actor.study
        if found := obstacles(study):
            raise Refused(*(f"{each.text}." for each in found), "Archive the study instead.")
        # A page notes its expert's presence without that lock.
        list(study.members.select_for_update())
        _delete_rows(study)
    # The record went with it, so this is the only trace.
    logger.warning("Study %s was deleted by account %s.", study.key, actor.user_id)


def _work_in(exercise: Exercise) -> Iterator[str]:
    if exercise.rounds.filter(submissions__isnull=False).exists():
        yield "submitted answers"
    drafts = Draft.objects.filter(question__round__exercise=exercise, is_pending=True)
    if any(d.abstained or d.rationale or any(d.entries.values()) for d in drafts.iterator()):
        yield "unsubmitted drafts"
    if any(holds_outcome(exercise.method, item) for item in exercise.items.iterator()):
        yield "evidence" if exercise.is_sheet else "what the group agreed"
    if exercise.ideas.exists():
        yield "ideas"
    if exercise.comments.exists():
        yield "a discussion"
    if exercise.analyses.exists():
        yield "results"


def _delete_rows(study: Study) -> None:
    """The bundle's tables, last first. Drafts, links and the like cascade from them."""
    rows = {each: each.model.objects.filter(**{each.path_to_study: study.pk}) for each in TABLES}
    for place, table in enumerate(TABLES):
        for field in table.fields:
            if field.many_to_one and target_of(field) in TABLES[place:]:
                rows[table].update(**{field.name: None})
    for table in reversed(TABLES):
        rows[table].only("pk").delete()
