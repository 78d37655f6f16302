"""Small helpers for reading requests and making downloads."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from django.conf import settings
from django.core.exceptions import BadRequest, PermissionDenied
from django.http import HttpRequest, HttpResponse, QueryDict
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from elicit.charts.drawing import Drawing
from elicit.text.tables import Table

if TYPE_CHECKING:
    from elicit.accounts.models import User


def download(content: str | bytes, name: str, suffix: str, content_type: str) -> HttpResponse:
    charset = "; charset=utf-8" * isinstance(content, str)
    response = HttpResponse(content, content_type=content_type + charset)
    filename = f"{slugify(name)[:80] or 'elicit'}.{suffix}"
    response["Content-Disposition"] = content_disposition_header(True, filename) or ""
    return response


def csv_download(table: Table, name: str = "") -> HttpResponse:
    # The byte-order mark makes Excel read UTF-8.
    return download("\ufeff" + table.as_csv(), f"{name} {table.title}", "csv", "text/csv")


def svg_download(drawing: Drawing, name: str) -> HttpResponse:
    return download(drawing.standalone(), f"{name} {drawing.title}", "svg", "image/svg+xml")


def site_url(request: HttpRequest) -> str:
    return str(settings.ELICIT_URL) or f"{request.scheme}://{request.get_host()}"


def posted(request: HttpRequest) -> QueryDict | None:
    """The data to bind a form to: None unless the request is a POST."""
    return request.POST if request.method == "POST" else None


def signed_in(request: HttpRequest) -> "User":
    if not request.user.is_authenticated:
        raise PermissionDenied
    return request.user


def posted_text(request: HttpRequest, name: str) -> str:
    return request.POST.get(name, "").replace("\r\n", "\n").replace("\0", "")


def whole_numbers(words: Iterable[str]) -> list[int]:
    """Those that could be an id or a count."""
    return [int(word) for word in words if word.isdecimal() and len(word) < 9]


def posted_number(request: HttpRequest, name: str) -> int:
    for number in whole_numbers(request.POST.getlist(name)):
        return number
    raise BadRequest(f"{name} must be a whole number.")


def with_name_choice(request: HttpRequest) -> dict[str, Any]:
    """The query, with `names` as last chosen: a room may be watching the next page too."""
    if "names" in request.GET:
        request.session["names"] = request.GET["names"][:3]
    return {**request.GET.dict(), "names": request.session.get("names")}
