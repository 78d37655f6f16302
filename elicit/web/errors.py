"""How refusals reach the reader."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib import messages
from django.db import OperationalError
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin
from django.views import defaults

from elicit.errors import NotInstalled, Refused

MOST_PROBLEMS = 50
RETRY_SECONDS = 5


@contextmanager
def refusal_on(form: BaseForm, field: str | None = None) -> Iterator[None]:
    """Turn a refusal into the form's errors, so the page comes back with what was typed."""
    try:
        yield
    except Refused as refusal:
        for problem in refusal.problems[:MOST_PROBLEMS]:
            form.add_error(field, problem)
        if (more := len(refusal.problems) - MOST_PROBLEMS) > 0:
            form.add_error(field, f"And {more} more.")


@contextmanager
def refusal_as_message(request: HttpRequest) -> Iterator[None]:
    """For buttons that carry no typing: show the refusal on the next page."""
    try:
        yield
    except Refused as refusal:
        messages.error(request, str(refusal))


class NotInstalledMiddleware(MiddlewareMixin):
    """Any page of a study may ask for its methods, so one place explains a missing one."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if not isinstance(exception, NotInstalled):
            return None
        return render(request, "not_installed.html", {"refusal": exception}, status=409)


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    return render(request, "403_csrf.html", status=403)


def server_error(request: HttpRequest) -> HttpResponse:
    """A database that is away is no fault of Elicit's, and passes. The page must not need it."""
    if not isinstance(sys.exception(), OperationalError):
        return defaults.server_error(request)
    page = render_to_string("503.html", {"was_sending": request.method == "POST"})
    return HttpResponse(page, status=503, headers={"Retry-After": str(RETRY_SECONDS)})
