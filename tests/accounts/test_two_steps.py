import base64
import hmac
import re
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.test import Client
from django.utils import timezone

from elicit.accounts.links import hash_token
from elicit.accounts.models import User
from elicit.accounts.qr import qr_code
from elicit.studies.members import Person, add_staff
from elicit.studies.models import Role
from tests.accounts.test_passwords import NEW, account_link
from tests.cast import PASSWORD, account, signed_in, text


def totp(key, seconds):
    """RFC 6238, apart from the library that the product uses."""
    digest = hmac.digest(key, (int(seconds) // 30).to_bytes(8), "sha1")
    return f"{int.from_bytes(digest[digest[-1] % 16 :][:4]) % 2**31 % 10**6:06}"


def recovery_codes(response):
    return re.findall(r"\b[a-z2-7]{4}(?:-[a-z2-7]{4}){3}\b", text(response))


def is_in(client):
    return client.get("/tokens/").status_code == 200


class Holder:
    """An account whose owner has the set-up page open, and its key in an app."""

    def __init__(self):
        self.user = account("Staff")
        self.browser = signed_in(self.user)
        self.page = text(self.browser.get("/two-steps/"))
        self.key = re.search(r"<code>([A-Z2-7 ]+)</code>", self.page)[1].replace(" ", "")

    def code(self, ahead=0):
        return totp(base64.b32decode(self.key), timezone.now().timestamp() + ahead)

    def confirm(self, code, password=PASSWORD, **more):
        return self.browser.post("/two-steps/", {"code": code, "password": password, **more})

    def past_password(self, **more):
        client = Client()
        client.post("/sign-in/", {"username": self.user.email, "password": PASSWORD, **more})
        return client

    def signs_in(self, code):
        client = self.past_password()
        client.post("/sign-in/code/", {"code": code})
        return is_in(client)


@pytest.fixture
def holder(db, wait):
    holder = Holder()
    holder.recovery = recovery_codes(holder.confirm(holder.code()))
    wait(minutes=2)
    return holder


def test_the_tests_own_codes_are_those_of_the_standard():
    assert [totp(b"12345678901234567890", at) for at in (59, 1111111109)] == ["287082", "081804"]


def test_switching_on_takes_the_password_and_a_code_and_ends_other_sessions(db, wait):
    holder = Holder()
    other = signed_in(holder.user)
    address = f"otpauth://totp/Elicit:staff%40example.org?secret={holder.key}&issuer=Elicit"
    assert qr_code(address, "QR code for the app") in holder.page
    assert "not your password" in text(holder.confirm(holder.code(), "wrong"))
    assert "not the app's code" in text(holder.confirm("é12345"))
    assert is_in(holder.past_password())

    codes = recovery_codes(holder.confirm(holder.code()))
    assert len(set(codes)) == 10
    assert (is_in(holder.browser), is_in(other)) == (True, False)
    assert not holder.signs_in(holder.code())
    kept = str(User.objects.values().get()) + text(holder.browser.get("/two-steps/"))
    assert codes[0].replace("-", "") not in kept.replace("-", "")
    assert holder.key not in str(dict(holder.browser.session))


def test_a_code_works_once_and_only_near_its_time(holder):
    client = holder.past_password(next="/tokens/")
    assert not is_in(client)
    assert not any(holder.signs_in(holder.code(ahead)) for ahead in (-60, 60))
    spaced = f"{holder.code(-30)[:3]} {holder.code(-30)[3:]}"
    assert client.post("/sign-in/code/", {"code": spaced}).url == "/tokens/"
    tries = [holder.signs_in(holder.code(ahead)) for ahead in (-30, 30, 30, 0)]
    assert tries == [False, True, False, False]


def test_a_recovery_code_works_once_and_new_ones_replace_the_old(holder):
    first, second, third, *_ = holder.recovery
    page = holder.past_password().post("/sign-in/code/", {"code": first.upper()}, follow=True)
    assert "9 recovery codes left" in text(page)
    assert not holder.signs_in(first)
    renewed = recovery_codes(holder.confirm(second))
    assert (holder.signs_in(third), holder.signs_in(renewed[0])) == (False, True)


def test_digits_that_look_like_a_recovery_codes_letters_pass(holder):
    User.objects.update(recovery_hashes=[hash_token("looploop2345abcd")])
    assert holder.signs_in("100p-100p-2345-abcd")


def test_five_wrong_codes_pause_the_account_in_every_browser(holder, wait):
    assert not any(holder.signs_in("wrong") for _ in range(5))
    page = holder.past_password().post("/sign-in/code/", {"code": holder.code()})
    assert "Try again in 10 minutes" in text(page)
    wait(minutes=10)
    assert holder.signs_in(holder.code())


def test_twenty_wrong_codes_pause_it_for_the_day(holder, wait):
    for _ in range(4):
        assert not any(holder.signs_in("wrong") for _ in range(5))
        wait(minutes=10)
    assert not holder.signs_in(holder.code())
    wait(days=1)
    assert holder.signs_in(holder.code())


def test_a_password_reset_still_asks_for_the_code_and_voids_half_done_sign_ins(holder, client):
    half_done = holder.past_password()
    reset = client.post(client.get(account_link(holder.user.email)).url, NEW)
    assert (reset.url, is_in(client)) == ("/sign-in/code/", False)
    for browser in (half_done, client):
        browser.post("/sign-in/code/", {"code": holder.code()})
    assert (is_in(half_done), is_in(client)) == (False, True)


def test_the_second_step_does_not_wait_for_ever(holder, wait):
    client = holder.past_password()
    wait(minutes=16)
    assert client.post("/sign-in/code/", {"code": holder.code()}).url == "/sign-in/"


def test_an_invitation_is_no_way_round(cast, holder):
    link = cast.link(add_staff(cast.facilitator, Person("Staff", holder.user.email), Role.REVIEWER))
    client = holder.past_password(next=link)
    page = client.post(link, {"name": "Staff", "email": holder.user.email, "password": PASSWORD})
    assert "has an account" in text(page)
    assert not is_in(client)
    assert client.post("/sign-in/code/", {"code": holder.code()}).url == link
    assert client.post(link).url == cast.url("overview")


def test_switching_off_takes_the_password_and_a_code(holder):
    holder.confirm("wrong", off="")
    holder.confirm(holder.code(), "wrong", off="")
    assert not is_in(holder.past_password())
    holder.confirm(holder.code(), off="")
    assert is_in(holder.browser)
    assert is_in(holder.past_password())


def test_the_operator_can_switch_it_off(holder):
    call_command("two_steps_off", holder.user.email.upper(), stdout=StringIO())
    assert is_in(holder.past_password())
    for email, words in ((holder.user.email, "already off"), ("x@example.org", "No account")):
        with pytest.raises(CommandError, match=words):
            call_command("two_steps_off", email)
