"""The door to every expert's page. An expert has no account, only a link held in the session."""

from collections.abc import Callable
from datetime import datetime
from functools import wraps
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone

from elicit.accounts.models import PersonalLink
from elicit.prepared import prepared
from elicit.studies.access import Right, require
from elicit.studies.models import Member
from elicit.studies.pages import View

_SESSION_KEY = "links"


def admit(request: HttpRequest, link: PersonalLink) -> None:
    """One expert per study and browser, so that a shared device forgets the one before."""
    request.session.cycle_key()
    held = request.session.get(_SESSION_KEY, {})
    request.session[_SESSION_KEY] = {**held, link.member.study.key: link.pk}


def dismiss(request: HttpRequest) -> None:
    request.session.pop(_SESSION_KEY, None)


def held_links(request: HttpRequest) -> QuerySet[PersonalLink]:
    held = request.session.get(_SESSION_KEY, {}).values()
    return PersonalLink.objects.valid().filter(pk__in=held).select_related("member__study")


def expert_frame(expert: Member) -> dict[str, Any]:
    """What the experts' layout needs."""
    return {
        "study": expert.study,
        "expert": expert,
        "home": reverse("expert_home", args=[expert.key]),
    }


def expert_page(*, needs_consent: bool = True) -> Callable[[View], View]:
    """Replace the expert's key by the member, checking the link on every request.

    The key is in the address so that a tab left open can never save as another expert.
    """

    def decorate(view: View) -> View:
        @wraps(view)
        def checked(request: HttpRequest, expert: str, **arguments: Any) -> HttpResponse:
            member = _admitted(request, expert)
            if not member:
                return render(request, "accounts/link_needed.html", status=404)
            require(member, Right.ANSWER)
            if needs_consent and not member.has_consented:
                return redirect("terms", expert)
            return view(request, member, **arguments)

        return checked

    return decorate


def _admitted(request: HttpRequest, key: str) -> Member | None:
    for link in request.session.get(_SESSION_KEY, {}).values():
        for member in _holder(link, key, timezone.now()):
            return member
    return None


@prepared
def _holder(link: int, key: str, now: datetime) -> QuerySet[Member]:
    valid = PersonalLink.objects.valid(now).filter(pk=link)
    return Member.objects.filter(key=key, pk__in=valid.values("member")).select_related("study")
