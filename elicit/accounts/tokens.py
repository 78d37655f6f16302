"""API tokens: make, use and revoke them."""

import secrets
from datetime import timedelta

from django.utils import timezone

from elicit.accounts.links import hash_token
from elicit.accounts.models import ApiToken, User

# It lets people, and scanners for leaked secrets, tell what they have found.
PREFIX = "elicit_"
# Noting every use would turn every read into a write.
NOTED_EVERY = timedelta(minutes=1)


def make_token(user: User, name: str) -> str:
    """The one moment at which the token is known."""
    token = PREFIX + secrets.token_urlsafe(32)
    ApiToken.objects.create(user=user, name=name, token_hash=hash_token(token))
    return token


def use_token(token: str) -> User | None:
    """The account that the token stands for, if any."""
    held = ApiToken.objects.filter(token_hash=hash_token(token), user__is_active=True)
    found, now = held.select_related("user").first(), timezone.now()
    if found and (not found.used_at or now - found.used_at >= NOTED_EVERY):
        held.update(used_at=now)
    return found.user if found else None


def revoke_token(user: User, key: str) -> bool:
    return ApiToken.objects.filter(user=user, key=key).delete()[0] > 0
