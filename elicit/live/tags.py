"""Tags by which the answering pages follow their exercise, without knowing of this package."""

from typing import Any

from django import template

from elicit.judgments.models import Exercise
from elicit.judgments.sitting import Sitting
from elicit.live.following import follow_url
from elicit.live.screen import Screen
from elicit.studies.models import Member

register = template.Library()


@register.inclusion_tag("live/_follow.html")
def follow(expert: Member, exercise: Exercise | None = None) -> dict[str, Any]:
    return {"exercise": exercise, "poll": follow_url(expert, exercise)}


@register.simple_tag
def earlier_reveal(sitting: Sitting, subject: str) -> Screen | None:
    """What the panel was last shown of this question, as the sitting's expert saw it."""
    screen = Screen(sitting.round.exercise, sitting.expert, subject)
    return screen if screen.subject == subject else None
