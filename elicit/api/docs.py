"""The OpenAPI schema, and the page that shows it. Neither needs a token or another host."""

from functools import cache
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from drf_spectacular.generators import SchemaGenerator

INTRODUCTION = """
Run a study from a script, under the access rules of the pages. Make a token under
[API tokens](/tokens/) and send it as `Authorization: Bearer TOKEN`. The calls under **expert** take
the token of a personal link instead.

Version 1 only grows: calls, keys and choices may be added, so ignore those that you do not know.
The wording of sentences may change, and so may whatever is marked **not stable**.
"""


@cache
def document() -> dict[str, Any]:
    found: dict[str, Any] = SchemaGenerator().get_schema(public=True)  # type: ignore[no-untyped-call]
    found["info"]["description"] = INTRODUCTION.strip().replace("\n", " ").replace("  ", "\n\n")
    return found


def schema(request: HttpRequest) -> HttpResponse:
    return JsonResponse(document())


def reference(request: HttpRequest) -> HttpResponse:
    return render(request, "api/docs.html")
