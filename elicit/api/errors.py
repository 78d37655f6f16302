"""The one shape of every error: a code, and problems that each name a place and a cause."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import PermissionDenied, SuspiciousOperation
from django.db import OperationalError
from django.http import Http404, HttpRequest, JsonResponse
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions, serializers
from rest_framework.response import Response
from rest_framework.settings import api_settings

from elicit.errors import Refused
from elicit.studies.access import Locked
from elicit.web.errors import MOST_PROBLEMS, RETRY_SECONDS

CODES = {
    400: "invalid",
    401: "unauthenticated",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    409: "refused",
    413: "too_large",
    415: "unsupported_type",
    429: "throttled",
    503: "unavailable",
}
_PLACES = {
    401: "header.Authorization",
    405: "method",
    415: "header.Content-Type",
    429: "header.Authorization",
}
_NOT_FOUND = "There is nothing at this address, or nothing that you may see."

_UNAVAILABLE = "The database is out of reach. Try again shortly; a change may not have been made."

logger = logging.getLogger(__name__)

# A place and a cause.
Fault = tuple[str, str]


class ProblemSerializer(serializers.Serializer[Any]):
    place = serializers.CharField(
        help_text="Such as `body.0.code` or `query.limit`. `path` is what the address names."
    )
    cause = serializers.CharField(help_text="A sentence for people. Its wording may change.")


class ErrorSerializer(serializers.Serializer[Any]):
    code = serializers.ChoiceField([*CODES.values(), "locked"])
    problems = ProblemSerializer(many=True)


class Invalid(Exception):
    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = faults


class TooLarge(exceptions.APIException):
    status_code = 413


@contextmanager
def refusal_at(place: str) -> Iterator[None]:
    """For where a refusal is the fault of what was sent, and not of the study's state."""
    try:
        yield
    except Locked:
        raise
    except Refused as refusal:
        raise Invalid(*((place, problem) for problem in refusal.problems)) from None


def faults_in(detail: Any, place: str) -> Iterator[Fault]:
    """A serializer's nested errors, flattened."""
    if isinstance(detail, dict):
        for key, inner in detail.items():
            is_own = key == api_settings.NON_FIELD_ERRORS_KEY
            yield from faults_in(inner, place if is_own else f"{place}.{key}")
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from faults_in(inner, place if isinstance(inner, str) else f"{place}.{index}")
    else:
        yield place, str(detail)


def explain(error: Exception, context: dict[str, Any]) -> Response | None:
    match error:
        case Invalid():
            return _response(400, *error.faults)
        case Refused():
            code = "locked" if isinstance(error, Locked) else ""
            return _response(409, *(("path", problem) for problem in error.problems), code=code)
        case Http404():
            return _response(404, ("path", _NOT_FOUND))
        case PermissionDenied():
            return _response(403, ("path", "Your role in this study does not allow this."))
        case SuspiciousOperation():
            return _response(400, ("body", "The request has too many parts, or too large a part."))
        case OperationalError():
            logger.error("The database failed a call: %s", error)
            response = _response(503, ("path", _UNAVAILABLE))
            response["Retry-After"] = str(RETRY_SECONDS)
            return response
        case exceptions.APIException(status_code=status):
            response = _response(status, *faults_in(error.detail, _PLACES.get(status, "body")))
            if status == 401:
                response["WWW-Authenticate"] = "Bearer"
            if wait := getattr(error, "wait", None):
                response["Retry-After"] = str(wait)
            return response
    return None


@csrf_exempt
def unknown_address(request: HttpRequest) -> JsonResponse:
    cause = _NOT_FOUND if request.path.endswith("/") else "Addresses end with a slash."
    return JsonResponse(_response(404, ("path", cause)).data, status=404)


def _response(status: int, *faults: Fault, code: str = "") -> Response:
    problems = [{"place": place, "cause": cause} for place, cause in faults[:MOST_PROBLEMS]]
    if (more := len(faults) - MOST_PROBLEMS) > 0:
        problems.append({"place": "body", "cause": f"And {more} more."})
    return Response({"code": code or CODES[status], "problems": problems}, status)
