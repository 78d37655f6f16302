"""Live pages poll with the state that they show, and get no body while it stands."""

import hashlib
from http import HTTPStatus

from django.http import HttpRequest, HttpResponse


def state_of(shown: object) -> str:
    return hashlib.sha256(repr(shown).encode()).hexdigest()[:16]


def unchanged(request: HttpRequest, state: str) -> HttpResponse | None:
    return HttpResponse(status=HTTPStatus.NO_CONTENT) if request.GET.get("state") == state else None
