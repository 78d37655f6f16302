"""The seats in which an example's owner can see it as others do. No account belongs to one."""

from django.http import HttpRequest

from elicit.studies.access import Right, may
from elicit.studies.example_origin import making_of
from elicit.studies.models import Member, Role

_SESSION_KEY = "reviewing_examples"


def seats_of(owner: Member) -> dict[Role, Member]:
    """Empty for anybody else. A seat is gone once it is removed, or a real person joins in it."""
    study = owner.study
    if not may(owner, Right.PLAY_ROLES, study) or not (making := making_of(study)):
        return {}
    keys = making.refs["expert"], making.refs["reviewer"]
    free = study.members.current().filter(key__in=keys, user=None).order_by("role")
    return {Role.FACILITATOR: owner, **{Role(each.role): each for each in free}}


def acting_as(request: HttpRequest, own: Member) -> Member:
    """Whom the staff pages serve. The session holds only a wish, which is checked every time."""
    if own.study.key not in request.session.get(_SESSION_KEY, ()):
        return own
    return seats_of(own).get(Role.REVIEWER, own)


def remember_seat(request: HttpRequest, seat: Member) -> None:
    others = [key for key in request.session.get(_SESSION_KEY, ()) if key != seat.study.key]
    request.session[_SESSION_KEY] = others + [seat.study.key] * (seat.role == Role.REVIEWER)
