"""Buttons and boxes on live pages, which act without leaving the page."""

from collections.abc import Callable
from http import HTTPStatus

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from elicit.errors import Refused


def act(request: HttpRequest, action: Callable[[], object], back: str) -> HttpResponse:
    """With htmx the page refreshes itself, and a refusal leaves what was typed in place."""
    in_place = "HX-Request" in request.headers
    try:
        action()
    except Refused as refusal:
        if in_place:
            return HttpResponse(str(refusal), "text/plain; charset=utf-8", HTTPStatus.CONFLICT)
        messages.error(request, str(refusal))
    if in_place:
        return HttpResponse(status=HTTPStatus.NO_CONTENT, headers={"HX-Trigger": "refresh"})
    return redirect(back)
