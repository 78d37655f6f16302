"""Two-step sign-in: time-based codes (RFC 6238), and recovery codes for a lost phone."""

import base64
import re
import secrets

import pyotp
from django.db import transaction
from django.utils import timezone
from django.utils.crypto import constant_time_compare

from elicit.accounts.links import hash_token
from elicit.accounts.models import User
from elicit.accounts.throttling import CODES, DAILY_CODES
from elicit.errors import Refused

RECOVERY_CODES = 10
SECONDS_PER_STEP = 30
# Recovery codes are read off paper, and hold neither of these digits.
_LOOKALIKES = str.maketrans("01", "ol")
_FIELDS = ["totp_secret", "totp_last_step", "recovery_hashes"]


def new_secret() -> str:
    return pyotp.random_base32()


def setup_address(user: User, secret: str) -> str:
    """What an authenticator app reads from the QR code."""
    return pyotp.TOTP(secret).provisioning_uri(user.email, issuer_name="Elicit")


def switch_on(user: User, secret: str, code: str) -> list[str]:
    """The code shows that the app has the secret. Returns the recovery codes."""
    step = _step_of(secret, _plain(code))
    if not step:
        raise Refused("That is not the app's code. Check that the phone's clock is right.")
    user.totp_secret, user.totp_last_step = secret, step
    with transaction.atomic():
        user.save(update_fields=_FIELDS)
        return renew_recovery_codes(user)


def switch_off(user: User) -> None:
    user.totp_secret, user.totp_last_step, user.recovery_hashes = "", 0, []
    user.save(update_fields=_FIELDS)
    CODES.forget(user.pk)
    DAILY_CODES.forget(user.pk)


def renew_recovery_codes(user: User) -> list[str]:
    """The one moment at which they are known. With 80 random bits, a plain hash hides them."""
    codes = [
        base64.b32encode(secrets.token_bytes(10)).decode().lower() for _ in range(RECOVERY_CODES)
    ]
    user.recovery_hashes = [hash_token(code) for code in codes]
    user.save(update_fields=["recovery_hashes"])
    return ["-".join(re.findall("....", code)) for code in codes]


def spend_code(user: User, code: str) -> None:
    """Take a code of either kind, once."""
    CODES.spend(user.pk)
    DAILY_CODES.spend(user.pk)
    code = _plain(code)
    with transaction.atomic():
        user.refresh_from_db(from_queryset=User.objects.select_for_update())
        if (recovery := hash_token(code.translate(_LOOKALIKES))) in user.recovery_hashes:
            user.recovery_hashes.remove(recovery)
        elif not (step := _step_of(user.totp_secret, code)):
            raise Refused("That is neither the app's code nor an unused recovery code.")
        elif step <= user.totp_last_step:
            raise Refused("That code has been used. Wait for the app's next one.")
        else:
            user.totp_last_step = step
        user.save(update_fields=_FIELDS)
    CODES.forget(user.pk)
    DAILY_CODES.forget(user.pk)


def _step_of(secret: str, code: str) -> int | None:
    """The step before and the one after count too, for slow fingers and clocks that differ."""
    if not secret:
        return None
    now = int(timezone.now().timestamp()) // SECONDS_PER_STEP
    codes = pyotp.HOTP(secret)
    steps = (now + 1, now, now - 1)
    return next((step for step in steps if constant_time_compare(codes.at(step), code)), None)


def _plain(code: str) -> str:
    return re.sub(r"[\s-]", "", code).lower()
