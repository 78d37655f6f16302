"""The first account is made through a link that only the server's operator can see."""

from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac

from elicit.accounts.models import User


def setup_path() -> str | None:
    """None once an account exists."""
    return None if User.objects.exists() else reverse("setup", args=[_token()])


def may_set_up(token: str) -> bool:
    return constant_time_compare(token, _token()) and not User.objects.exists()


def _token() -> str:
    return salted_hmac("first account", "", algorithm="sha256").hexdigest()[:32]
