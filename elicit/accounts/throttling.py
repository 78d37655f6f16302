"""Limits on guessing. Django-axes counts wrong passwords at sign-in, and this counts the rest."""

import logging
import math
from dataclasses import dataclass
from datetime import timedelta

from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.deprecation import MiddlewareMixin

from elicit.accounts.models import Tries
from elicit.errors import Refused
from elicit.text.display import count

logger = logging.getLogger(__name__)


class TooManyTries(Refused):
    def __init__(self, wait: timedelta) -> None:
        self.seconds = math.ceil(wait.total_seconds())
        minutes = count(math.ceil(self.seconds / 60), "minute")
        super().__init__(f"Too many wrong tries. Try again in {minutes}.")


@dataclass(frozen=True)
class Limit:
    name: str
    most: int
    within: timedelta

    def spend(self, who: object) -> None:
        """Count a try before judging it, so that simultaneous ones cannot pass the limit."""
        key, now = self._key(who), timezone.now()
        tries = Tries.objects.filter(key=key, until__gt=now).first()
        if not tries:
            Tries.objects.filter(until__lte=now).delete()
            tries, _ = Tries.objects.get_or_create(key=key, defaults={"until": now + self.within})
        # Reading first spares a flood of tries the write lock.
        left = Tries.objects.filter(key=key, count__lt=self.most)
        if tries.count >= self.most or not left.update(count=F("count") + 1):
            raise TooManyTries(tries.until - now)
        if tries.count + 1 == self.most:
            logger.warning("The limit of %s tries is reached: %s", self.most, key)

    def forget(self, who: object) -> None:
        Tries.objects.filter(key=self._key(who)).delete()

    def _key(self, who: object) -> str:
        return f"{self.name} {who}"


CODES = Limit("two-step codes of account", 5, timedelta(minutes=10))
DAILY_CODES = Limit("two-step codes today of account", 20, timedelta(days=1))
CONFIRMATIONS = Limit("password confirmations of account", 8, timedelta(minutes=10))
RESET_MAILS = Limit("reset mails to account", 3, timedelta(hours=1))
WRONG_TOKENS = Limit("wrong links and tokens from", 30, timedelta(minutes=10))


def count_wrong_token(request: HttpRequest) -> None:
    """Only for a token found wrong: a right one must pass, whatever its neighbours have sent."""
    WRONG_TOKENS.spend(request.META.get("REMOTE_ADDR"))


class TooManyTriesMiddleware(MiddlewareMixin):
    """For wrong links. Forms show their own limits beside the field."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if not isinstance(exception, TooManyTries):
            return None
        response = render(request, "accounts/too_many_links.html", status=429)
        response["Retry-After"] = exception.seconds
        return response
