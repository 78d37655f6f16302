"""Read a request's body, within limits."""

import json
import math
import re
from collections.abc import Iterable, Mapping
from typing import IO, Any

from rest_framework.exceptions import ParseError
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import BaseParser, MultiPartParser
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request

from elicit.api.errors import Invalid, TooLarge

LARGEST_BODY = 2_000_000
# A bundle can be this large. Other files have lower limits of their own.
LARGEST_UPLOAD = 500_000_000
DEEPEST = 16
_TOO_DEEP = f"The JSON is nested more than {DEEPEST} deep."
# JSON can spell these, but neither database can store them.
_NOT_TEXT = re.compile("[\0\ud800-\udfff]")
_EXACT_DIGITS = 15


class LimitedJson(BaseParser):
    media_type = "application/json"

    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> Any:
        body = stream.read(LARGEST_BODY + 1)
        if len(body) > LARGEST_BODY:
            raise TooLarge(f"A JSON body can hold {LARGEST_BODY // 10**6} MB at most.")
        try:
            data = json.loads(body.decode("utf-8-sig"), parse_int=_whole)
        except UnicodeDecodeError as error:
            raise ParseError(f"Byte {error.start + 1} is not UTF-8.") from None
        except json.JSONDecodeError as error:
            raise ParseError(
                f"Line {error.lineno}, column {error.colno} is not JSON: {error.msg}."
            ) from None
        except RecursionError:
            raise ParseError(_TOO_DEEP) from None
        _check(data, "body", DEEPEST)
        return data


class LimitedUpload(MultiPartParser):
    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> Any:
        assert parser_context
        if int(parser_context["request"].META["CONTENT_LENGTH"]) > LARGEST_UPLOAD:
            raise TooLarge(f"An upload can hold {LARGEST_UPLOAD // 10**6} MB at most.")
        return super().parse(stream, media_type, parser_context)


class AlwaysJson(DefaultContentNegotiation):
    """Errors are JSON even to a client that asks only for a file."""

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type


def _whole(digits: str) -> float:
    return int(digits) if len(digits) <= _EXACT_DIGITS else float(digits)


def _check(value: Any, place: str, levels_left: int) -> None:
    if isinstance(value, dict | list):
        if not levels_left:
            raise ParseError(_TOO_DEEP)
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            _check(key, place, levels_left)
            _check(inner, f"{place}.{str(key)[:100]}", levels_left - 1)
    elif isinstance(value, float) and not math.isfinite(value):
        raise Invalid((place, "Give a finite number."))
    elif isinstance(value, str) and _NOT_TEXT.search(value):
        raise Invalid((place, "Text cannot hold a null character or half a surrogate pair."))
