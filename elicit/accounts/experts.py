"""The door to every expert's page. An expert has no account, only a link held in the session."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from elicit.accounts.models import PersonalLink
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
            link = held_links(request).filter(member__key=expert).first()
            if not link:
                return render(request, "accounts/link_needed.html", status=404)
            require(link.member, Right.ANSWER)
            if needs_consent and not link.member.has_consented:
                return redirect("terms", expert)
            return view(request, link.member, **arguments)

        return checked

    return decorate
