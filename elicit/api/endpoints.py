"""The door to every call. One declaration checks it, shapes its JSON and writes its schema."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, wraps
from http import HTTPStatus
from inspect import getdoc
from typing import Any

from django.db.models import QuerySet, prefetch_related_objects
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param
from rest_framework.views import APIView

from elicit.accounts.models import PersonalLink, User
from elicit.api.authentication import ExpertLink
from elicit.api.errors import ErrorSerializer, Invalid, faults_in
from elicit.api.shapes import MOST_AT_ONCE, Shape
from elicit.studies.access import Right, require
from elicit.studies.models import Member
from elicit.studies.studies import memberships
from elicit.web.http import site_url

Handler = Callable[..., Any]
_ERROR = OpenApiResponse(ErrorSerializer, "What is wrong, and where.")


class Endpoint(APIView):
    """For staff, who hold an account's token."""

    throttle_scope = "calls"
    http_method_names = ["get", "post", "patch", "delete"]

    @property
    def account(self) -> User:
        assert isinstance(self.request.user, User)
        return self.request.user

    def member(self, study: str) -> Member:
        return get_object_or_404(memberships(self.account), study__key=study)


class ExpertEndpoint(Endpoint):
    """For an expert, whose personal link also names the study."""

    authentication_classes = [ExpertLink]
    permission_classes = []

    def member(self, study: str) -> Member:
        assert isinstance(self.request.auth, PersonalLink)
        return self.request.auth.member


@dataclass(frozen=True)
class Listing:
    """Only the items of the page asked for are shown."""

    items: Sequence[Any] | QuerySet[Any]
    show: Callable[[Any], Any]
    # Fetched at once for the items of the page.
    related: tuple[str, ...] = ()


class PagingSerializer(Shape):
    limit = serializers.IntegerField(min_value=1, max_value=MOST_AT_ONCE, default=100)
    offset = serializers.IntegerField(min_value=0, max_value=10**9, default=0)


def call(
    name: str,
    right: Right | None = None,
    *,
    takes: type[Shape] | None = None,
    gives: type[Shape] | None = None,
    lists: type[Shape] | None = None,
    many: bool = False,
    status: int = HTTPStatus.OK,
    file_type: str = "",
) -> Callable[[Handler], Handler]:
    """The handler gets the `member` who has the `right`, and the checked body as `data`.

    Outsiders get 404, other roles 403. With `many`, the body and the reply are lists. `name`
    begins with the call's group, and the handler's docstring is its public description.
    """
    as_list = {"many": True, "allow_empty": False, "max_length": MOST_AT_ONCE} if many else {}

    def decorate(handler: Handler) -> Handler:
        @wraps(handler)
        def checked(view: Endpoint, request: Request, study: str = "", **given: Any) -> Any:
            if right:
                given["member"] = view.member(study)
                require(given["member"], right)
            if takes:
                body = takes(data=request.data, partial=request.method == "PATCH", **as_list)  # type: ignore[arg-type]
                given["data"] = _valid(body, "body")
            found = handler(view, **given)
            if isinstance(found, HttpResponse):
                return found
            if lists:
                return Response(_page_of(lists)(_page(request, found)).data)
            return Response(gives(found, many=many).data if gives else None, status)

        summary, _, more = (getdoc(handler) or "").partition("\n\n")
        shape = _page_of(lists) if lists else gives(many=many) if gives else None
        reply: dict[Any, Any] = (
            {(int(status), file_type): OpenApiResponse(bytes, "The file.")}
            if file_type
            else {int(status): OpenApiResponse(shape, HTTPStatus(status).phrase)}
        )
        return extend_schema(
            operation_id=name,
            tags=[name.partition("_")[0]],
            summary=summary.removesuffix("."),
            description=" ".join(more.split()) or summary,
            parameters=[PagingSerializer] if lists else None,
            request=takes(many=many) if takes else None,
            responses={**reply, "4XX": _ERROR},
        )(checked)

    return decorate


def _valid(given: serializers.BaseSerializer[Any], place: str) -> Any:
    if not given.is_valid():
        raise Invalid(*faults_in(given.errors, place))
    return given.validated_data


def _page(request: Request, listing: Listing) -> dict[str, Any]:
    asked = _valid(PagingSerializer(data=request.query_params), "query")
    items, start, end = listing.items, asked["offset"], asked["offset"] + asked["limit"]
    count = items.count() if isinstance(items, QuerySet) else len(items)
    here = site_url(request) + request.get_full_path()
    shown = list(items[start:end])
    prefetch_related_objects(shown, *listing.related)
    return {
        "count": count,
        "next": replace_query_param(here, "offset", end) if end < count else None,
        "results": [listing.show(item) for item in shown],
    }


@cache
def _page_of(shape: type[Shape]) -> type[Shape]:
    fields = {
        "count": serializers.IntegerField(help_text="On all pages together."),
        "next": serializers.CharField(allow_null=True, help_text="The next page's address."),
        "results": shape(many=True),
    }
    return type(shape.__name__.replace("Serializer", "Page"), (Shape,), fields)
