"""Who is calling, and how often. Cookies count for nothing, so no call needs a CSRF token."""

from typing import TYPE_CHECKING, Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed, Throttled
from rest_framework.request import Request
from rest_framework.throttling import ScopedRateThrottle

from elicit.accounts.links import find_link, redeem_link
from elicit.accounts.models import PersonalLink
from elicit.accounts.throttling import TooManyTries, count_wrong_token
from elicit.accounts.tokens import use_token

if TYPE_CHECKING:
    from rest_framework.views import APIView


class Bearer(BaseAuthentication):
    wanted: str

    def authenticate(self, request: Request) -> tuple[Any, Any]:
        scheme, _, token = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            raise AuthenticationFailed(f"Send “Authorization: Bearer” and {self.wanted}.")
        if not (found := self.holder(token.strip())):
            try:
                count_wrong_token(request)
            except TooManyTries as refusal:
                raise Throttled(refusal.seconds, "Too many wrong tokens.") from None
            raise AuthenticationFailed(f"The token is unknown or revoked. Send {self.wanted}.")
        return found

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"

    def holder(self, token: str) -> tuple[Any, Any] | None:
        raise NotImplementedError


class AccountToken(Bearer):
    wanted = "a token from your account's page “API tokens”"

    def holder(self, token: str) -> tuple[Any, None] | None:
        user = use_token(token)
        return (user, None) if user else None


class ExpertLink(Bearer):
    """An expert has no account, so `request.auth` holds their link."""

    wanted = "the token of a personal link, which is the part after /join/"

    def holder(self, token: str) -> tuple[None, PersonalLink] | None:
        link = find_link(token)
        if not link or not link.member.is_expert:
            return None
        if not link.opened_at:
            redeem_link(link)
        return None, link


class BearerScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = Bearer
    match_subclasses = True

    def __init__(self, target: Bearer) -> None:
        self.target, self.name = target, type(target).__name__

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer", "description": f"Send {self.target.wanted}."}


class Throttle(ScopedRateThrottle):
    """By person: a workshop shares one address, and anybody can make more tokens."""

    def get_cache_key(self, request: Request, view: "APIView") -> str:
        link = request.auth
        who = f"expert-{link.member_id}" if isinstance(link, PersonalLink) else request.user.pk
        return f"throttle-{self.scope}-{who}"
