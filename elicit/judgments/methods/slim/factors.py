"""The performance shaping factors (PSFs) of a session: add, rename and delete them."""

from collections.abc import Mapping
from dataclasses import dataclass

from elicit import stored
from elicit.errors import Refused
from elicit.judgments.guide import check_agreeing
from elicit.judgments.items import save_item, spare_subject, standing_items
from elicit.judgments.models import Exercise, Item
from elicit.judgments.phases import changing_exercise
from elicit.studies.models import Member

KIND = "factor"
LONGEST_NAME = 80
FEWEST, MOST_ADVISED = 2, 8


@dataclass(frozen=True)
class Factor:
    """`low` and `high` name the poles at ratings 1 and 9."""

    name: str
    low: str
    high: str


@dataclass(frozen=True)
class Sourced:
    """`triad` holds the subjects of the three tasks that prompted it, if any did."""

    factor: Factor
    source: str
    triad: tuple[str, ...] = ()


# The factors that groups chose most often in NUREG/CR-4016. The poles are ours.
STARTERS = (
    Factor("Training", "Never practised", "Drilled often"),
    Factor("Time available", "Far too little", "Ample"),
    Factor("Information", "Missing or misleading", "Clear and complete"),
    Factor("Procedures", "None that fit", "Clear steps"),
    Factor("Complexity", "One plain action", "Many linked decisions"),
    Factor("Stress", "Bored", "Overwhelmed"),
    Factor("Competence", "Novice", "Long experience"),
    Factor("Equipment design", "Invites errors", "Prevents errors"),
    Factor("Environment", "Hostile", "Comfortable"),
)


def is_factor(subject: str) -> bool:
    return subject.startswith(f"{KIND}-")


def factors_in(items: Mapping[str, Item]) -> dict[str, Sourced]:
    return {
        s: stored.load(Sourced, item.value)
        for s, item in items.items()
        if is_factor(s) and item.value
    }


def save_factor(
    actor: Member, exercise: Exercise, sourced: Sourced, subject: str = "", note: str = ""
) -> None:
    """Add a factor or, with `subject`, reword one."""
    with changing_exercise(actor, exercise):
        check_agreeing(exercise)
        factor, present = sourced.factor, factors_in(standing_items(exercise))
        if subject and subject not in present:
            raise Refused("That factor has since been deleted.")
        if factor.low.casefold() == factor.high.casefold():
            raise Refused(f"The two poles of “{factor.name}” must differ.")
        if any(
            factor.name.casefold() == each.factor.name.casefold()
            for s, each in present.items()
            if s != subject
        ):
            raise Refused(f"The session already has a factor named “{factor.name}”.")
        save_item(
            actor,
            exercise,
            subject or spare_subject(exercise, KIND),
            stored.dump(sourced),
            note=note,
        )


def delete_factor(actor: Member, exercise: Exercise, subject: str, note: str = "") -> None:
    """Its ratings stay on the record."""
    with changing_exercise(actor, exercise):
        check_agreeing(exercise)
        if subject in factors_in(standing_items(exercise)):
            save_item(actor, exercise, subject, None, note=note)
