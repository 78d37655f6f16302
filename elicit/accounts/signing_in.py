"""The one way into a staff session, so that no page can skip the second step."""

from datetime import timedelta

from django.contrib.auth import login
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.crypto import constant_time_compare

from elicit.accounts.models import User
from elicit.accounts.two_steps import spend_code

TIME_FOR_CODE = timedelta(minutes=15)
_BACKEND = "django.contrib.auth.backends.ModelBackend"
_SESSION_KEY = "awaiting_code"


def sign_in_as(request: HttpRequest, user: User, onward: str) -> HttpResponse:
    """For somebody who has shown or just set the account's password."""
    if not user.has_two_steps:
        login(request, user, backend=_BACKEND)
        return HttpResponseRedirect(onward)
    request.session.cycle_key()
    request.session[_SESSION_KEY] = {
        "user": user.pk,
        "credentials": user.get_session_auth_hash(),
        "until": (timezone.now() + TIME_FOR_CODE).timestamp(),
        "onward": onward,
    }
    return redirect("sign_in_code")


def awaited_user(request: HttpRequest) -> User | None:
    """Whose code this browser owes, unless time is up or the password has changed since."""
    awaited = request.session.get(_SESSION_KEY)
    if not awaited or awaited["until"] < timezone.now().timestamp():
        return None
    user = User.objects.filter(pk=awaited["user"], is_active=True).first()
    if user and constant_time_compare(user.get_session_auth_hash(), awaited["credentials"]):
        return user
    return None


def finish_signing_in(request: HttpRequest, user: User, code: str) -> HttpResponse:
    spend_code(user, code)
    onward = request.session.pop(_SESSION_KEY)["onward"]
    login(request, user, backend=_BACKEND)
    return HttpResponseRedirect(onward)
