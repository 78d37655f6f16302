"""Guessing is slowed, a room behind one address is not shut out, and revoking takes at once."""

from axes.models import AccessAttempt
from django.test import Client

from elicit.accounts.models import Tries
from elicit.studies.members import remove_member
from tests.accounts.test_passwords import NEW, account_link, reset_through, signs_in
from tests.api.calls import Caller
from tests.cast import PASSWORD, account, signed_in, text


def test_wrong_links_and_tokens_are_limited_while_right_ones_pass(cast, client, wait):
    staff, expert = Caller.of(cast, cast.facilitator), Caller.of(cast, cast.experts[0])
    assert {client.get(f"/join/wrong{n}/").status_code for n in range(30)} == {404}
    for url in ("/join/wrong/", "/setup/wrong/", "/password/reset/MQ/wrong/"):
        response = client.get(url)
        assert (response.status_code, response["Retry-After"]) == (429, "600")
    assert Caller("wrong").refused("get", "studies/")[0] == "throttled"

    assert client.get(cast.link(cast.experts[1])).status_code == 200
    assert [caller.send("get", "").status_code for caller in (staff, expert)] == [200, 200]
    assert signs_in(cast.facilitator.user.email, PASSWORD)
    wait(minutes=10)
    assert client.get("/join/wrong/").status_code == 404
    assert Tries.objects.get().count == 1


def test_a_pause_spares_open_sessions_and_other_places_and_stores_no_secret(db, client):
    user = account("Staff")
    at_work = signed_in(user)
    for _ in range(8):
        wrong = {"username": user.email, "password": "nearly-right", "next": "/join/secret/"}
        client.post("/sign-in/?next=/join/secret/", wrong)
    assert not signs_in(user.email, PASSWORD)
    assert at_work.get("/tokens/").status_code == 200
    stored = str(list(AccessAttempt.objects.values()))
    assert (user.email in stored, "secret" in stored, "nearly" in stored) == (True, False, False)
    right = {"username": user.email, "password": PASSWORD}
    assert Client(REMOTE_ADDR="192.0.2.1").post("/sign-in/", right).status_code == 302


def test_an_open_browser_cannot_try_passwords_without_end(db, wait):
    client = signed_in(account("Staff"))
    for _ in range(8):
        assert "not your password" in text(client.post("/password/", {"old_password": "x", **NEW}))
    assert "in 10 minutes" in text(client.post("/password/", {"old_password": PASSWORD, **NEW}))
    wait(minutes=10)
    assert client.post("/password/", {"old_password": PASSWORD, **NEW}).status_code == 302


def test_reset_mails_are_limited_by_account_and_the_page_does_not_tell(db, client, mail_server):
    first, second = account("First").email, account("Second").email
    for email in (*[first] * 5, "nobody@example.org", second):
        page = client.post("/password/forgotten/", {"email": email}, follow=True)
        assert "is on its way" in text(page)
    assert [mail.to for mail in mail_server] == [[first]] * 3 + [[second]]


def test_a_changed_or_reset_password_ends_other_sessions(db):
    user = account("Staff")
    here, there = signed_in(user), signed_in(user)
    here.post("/password/", {"old_password": PASSWORD, **NEW})
    assert [client.get("/tokens/").status_code for client in (here, there)] == [200, 302]
    reset_through(account_link(user.email))
    assert here.get("/tokens/").status_code == 302


def test_removed_staff_lose_pages_and_api_on_the_next_request(cast):
    client, api = cast.client(cast.colleague), Caller.of(cast, cast.colleague)

    def statuses():
        return client.get(cast.url("overview")).status_code, api.send("get", "").status_code

    assert statuses() == (200, 200)
    remove_member(cast.facilitator, cast.colleague)
    assert statuses() == (404, 404)
