from collections.abc import Callable
from contextlib import suppress
from ipaddress import ip_address

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils.cache import add_never_cache_headers

Handler = Callable[[HttpRequest], HttpResponse]


def no_store(get_response: Handler) -> Handler:
    """Pages hold sealed answers, so no browser or proxy may keep them."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        add_never_cache_headers(response)
        return response

    return middleware


def forwarded_address(get_response: Handler) -> Handler:
    """Each trusted proxy appends one address. Those before are whatever the client claimed."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if proxies := settings.ELICIT_PROXIES:
            chain = request.headers.get("X-Forwarded-For", "").split(",")
            with suppress(IndexError, ValueError):
                request.META["REMOTE_ADDR"] = str(ip_address(chain[-proxies].strip()))
        return get_response(request)

    return middleware
