"""The synthetic panel that both examples have: its nomination, consent and training."""

from datetime import timedelta

from django.utils import timezone

from elicit.procedure.candidates import Nomination, save_candidate, seat_selected
from elicit.procedure.notes import CriteriaForm, DryRunForm, TrainingForm
from elicit.report.rationales import confirm_rationales, newest, own_rationales
from elicit.studies.items import save_item
from elicit.studies.members import Person, accept_terms, add_experts
from elicit.studies.models import Candidate, Member

PLANT, OUTSIDE = "Synthetic plant", "Synthetic institute"
# By letter: the number, which follows no roster, and the group, affiliation and background.
PANEL = {
    "A": (3, "Operators", PLANT, "Shift supervisor for fourteen years."),
    "B": (7, "Operators", PLANT, "Control room operator, on night shifts."),
    "C": (1, "Operators", PLANT, "Simulator instructor, and once an operator."),
    "D": (6, "Operators", PLANT, "Field operator in the pump house."),
    "E": (8, "Analysts", OUTSIDE, "Studies how crews handle alarms."),
    "F": (2, "Analysts", PLANT, "Keeps the plant's risk model."),
    "G": (5, "Analysts", PLANT, "Engineer for the cooling water system."),
    "H": (4, "Analysts", OUTSIDE, "Reviews reliability studies of other plants."),
}
NAMES = {letter: f"Synthetic {letter}" for letter in PANEL}
PLAYED_EXPERT = 3
CRITERIA = (
    "Ten years with the cooling water system, or with studies of crews like ours. Operators and "
    "analysts in equal numbers, with two from outside the plant."
)


def seat_panel(actor: Member) -> None:
    first = None
    for letter, (_, _, affiliation, background) in PANEL.items():
        nomination = Nomination(
            name=NAMES[letter],
            affiliation=affiliation,
            background=background,
            is_outsider=affiliation == OUTSIDE,
            nominated_by=first,
            decision=Candidate.Decision.SELECTED,
            reason="Meets the criteria.",
        )
        candidate = save_candidate(actor, nomination)
        first = first or candidate
    save_item(actor, CriteriaForm.subject, {"text": CRITERIA})
    people = {
        number: Person(NAMES[letter], affiliation=affiliation, groups=(group,))
        for letter, (number, group, affiliation, _) in PANEL.items()
    }
    add_experts(actor, list(people.values()), list(people))
    seat_selected(actor)
    for expert in actor.study.members.experts():
        accept_terms(expert, actor.study.terms_digest)


def experts_by_letter(actor: Member) -> list[Member]:
    return list(actor.study.members.experts().order_by("identity__name"))


def rehearse(actor: Member, *, comments: str, changes: str, topics: str) -> None:
    """The dry run and the training meeting."""
    today = timezone.now().date()
    dry_run = {
        "day": (today - timedelta(weeks=3)).isoformat(),
        "specialists": 2,
        "outside": True,
        "minutes": actor.study.minutes,
        "comments": comments,
        "changes": changes,
    }
    save_item(actor, DryRunForm.subject, dry_run)
    training = {
        "day": (today - timedelta(weeks=1)).isoformat(),
        "topics": topics,
        "present": sorted(expert.key for expert in actor.study.members.experts()),
    }
    save_item(actor, TrainingForm.subject, training)


def close_with_checks(actor: Member) -> None:
    """Each expert checks their reasons before the report quotes them."""
    for expert in actor.study.members.experts():
        if written := own_rationales(expert):
            confirm_rationales(expert, seen=newest(written))
