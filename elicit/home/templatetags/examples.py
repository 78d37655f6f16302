"""What other pages show of the examples: the offer, the story and the choice of a role."""

from dataclasses import dataclass

from django import template
from django.http import HttpRequest

from elicit.accounts.models import User
from elicit.examples.stories import on_offer, story_of
from elicit.examples.story import Line, Reader, Story
from elicit.studies.models import Member, Role, Study
from elicit.studies.seats import acting_as, seats_of

register = template.Library()


@dataclass(frozen=True)
class Choice:
    roles: list[Role]
    current: str


@register.simple_tag
def examples_on_offer(user: User) -> list[Story]:
    return on_offer(user)


@register.simple_tag
def story_for(viewer: Member) -> list[Line]:
    story = story_of(viewer.study)
    return list(story.tell(Reader(viewer))) if story else []


@register.simple_tag
def choice_of_role(request: HttpRequest, study: Study) -> Choice | None:
    if not request.user.is_authenticated:
        return None
    own = study.members.current().filter(user=request.user).first()
    if not own or not (seats := seats_of(own)):
        return None
    is_experts_page = request.resolver_match and "expert" in request.resolver_match.kwargs
    return Choice(list(seats), Role.EXPERT if is_experts_page else acting_as(request, own).role)
