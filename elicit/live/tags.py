"""Tags by which the answering pages follow their exercise, without knowing of this package."""

from collections.abc import Sequence
from typing import Any

from django import template
from django.template.loader import get_template
from django.utils.safestring import SafeString, mark_safe

from elicit.judgments.models import Exercise
from elicit.judgments.sitting import Sitting
from elicit.live.following import follow_url
from elicit.live.revealed import Answer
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


@register.simple_tag
def each_answer(answers: Sequence[Answer], name: str) -> SafeString:
    """A template for each answer. It sees the answer alone, so one rendering serves all readers."""
    partial = get_template(name)
    for answer in answers:
        if name not in answer.rendered:
            answer.rendered[name] = partial.render({"answer": answer})
    return mark_safe("".join(answer.rendered[name] for answer in answers))
