"""The examples on offer, and each user's own copy of them."""

from django.db import transaction

from elicit.accounts.models import User
from elicit.audit.chain import record
from elicit.examples.classical.story import STORY as CLASSICAL
from elicit.examples.panel import PLAYED_EXPERT, close_with_checks, seat_panel
from elicit.examples.real_use import is_disposable
from elicit.examples.reliability.story import STORY as RELIABILITY
from elicit.examples.story import Story
from elicit.studies.example_origin import MADE, making_of
from elicit.studies.members import Person, add_staff
from elicit.studies.models import Member, Role, Study
from elicit.studies.studies import create_study

STORIES = {story.name: story for story in (CLASSICAL, RELIABILITY)}


def story_of(study: Study) -> Story | None:
    making = making_of(study)
    return STORIES.get(making.refs["story"]) if making else None


def on_offer(user: User) -> list[Story]:
    owned = _owned_by(user)
    return [story for name, story in STORIES.items() if name not in owned]


@transaction.atomic
def example_of(user: User, name: str) -> Member:
    """The user's own copy, made on first use."""
    User.objects.select_for_update(no_key=True).get(pk=user.pk)  # A double click makes one.
    return _owned_by(user).get(name) or _make(user, STORIES[name])


def _owned_by(user: User) -> dict[str, Member]:
    """One that can no longer be deleted makes way for a new one once it is archived."""
    own = Member.objects.current().filter(user=user, study__is_example=True)
    return {
        making.refs["story"]: member
        for member in own.select_related("study")
        if (making := making_of(member.study))
        and making.actor == member.key
        and (not member.study.is_archived or is_disposable(member.study))
    }


def _make(user: User, story: Story) -> Member:
    owner = create_study(user, story.brief, is_example=True)
    seat_panel(owner)
    story.conduct(owner)
    close_with_checks(owner)
    # Under the owner's name, so that no comment or signature passes for somebody else's.
    reviewer = add_staff(owner, Person(f"{user.name[:180]} (as reviewer)"), Role.REVIEWER)
    expert = owner.study.members.get(number=PLAYED_EXPERT)
    record(owner, MADE, story=story.name, expert=expert.key, reviewer=reviewer.key)
    return owner
