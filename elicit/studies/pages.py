"""The door to every staff page of a study."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.deprecation import MiddlewareMixin

from elicit.studies.access import Archived, Locked, Right, may, require
from elicit.studies.models import Member
from elicit.studies.seats import acting_as

View = Callable[..., HttpResponse]


def staff_page(right: Right) -> Callable[[View], View]:
    """Replace the study's key by the signed-in member. Outsiders get 404, other roles 403."""

    def decorate(view: View) -> View:
        @wraps(view)
        def checked(request: HttpRequest, study: str, **arguments: Any) -> HttpResponse:
            if not request.user.is_authenticated:
                return redirect_to_login(request.get_full_path())
            members = Member.objects.current().select_related("study")
            member = get_object_or_404(members, study__key=study, user=request.user)
            member = acting_as(request, member)
            require(member, right)
            return view(request, member, **arguments)

        return checked

    return decorate


class LockedMiddleware(MiddlewareMixin):
    """Any page may meet the lock of a signed or archived study, so one place explains it."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if not isinstance(exception, Locked):
            return None
        way_back = exception.way_back if isinstance(exception, Archived) else ""
        context = {"refusal": exception, "way_back": way_back}
        return render(request, "studies/locked.html", context, status=409)


def render_staff(
    request: HttpRequest, member: Member, template: str, **context: Any
) -> HttpResponse:
    rights = {right.name.lower(): may(member, right) for right in Right}
    # No page offers a change that would be refused, but a refused form keeps what was typed.
    rights["manage"] &= not member.study.is_read_only or request.method == "POST"
    return render(
        request, template, {"member": member, "study": member.study, "may": rights, **context}
    )
