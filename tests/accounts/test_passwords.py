import re
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.test import Client
from django.urls import reverse

from elicit.accounts.models import User
from tests.cast import PASSWORD, account, signed_in, text

pytestmark = pytest.mark.django_db

NEW = {"new_password1": "another passphrase", "new_password2": "another passphrase"}


def account_link(*arguments):
    call_command("account_link", *arguments, "--url", "", stdout=(out := StringIO()))
    return out.getvalue().strip()


def signs_in(email, password):
    response = Client().post(reverse("sign_in"), {"username": email, "password": password})
    return response.status_code == 302


def reset_through(link):
    client = Client()
    return client.post(client.get(link).url, NEW, follow=True)


def test_the_first_account_needs_the_printed_link_which_works_once(client):
    details = {"name": "First", "email": "first@example.org", "password": PASSWORD}
    link = account_link()
    client.post(reverse("setup", args=["guess"]), details)
    assert "too short" in text(client.post(link, {**details, "password": "short"}))
    assert not User.objects.exists()

    assert text(client.post(link, details, follow=True)).count("Open the example") == 2
    Client().post(link, {**details, "email": "second@example.org"})
    assert User.objects.count() == 1
    assert signs_in("FIRST@example.org", PASSWORD)


def test_changing_a_password():
    user = account("Staff")
    signed_in(user).post(reverse("password_change"), {"old_password": PASSWORD, **NEW})
    assert not signs_in(user.email, PASSWORD)
    assert signs_in(user.email, NEW["new_password1"])


def test_resetting_with_no_mail_also_lifts_a_lockout(client):
    user = account("Staff")
    for _ in range(8):
        signs_in(user.email, "wrong")
    assert not signs_in(user.email, PASSWORD)
    assert signs_in(account("Neighbour").email, PASSWORD)
    assert "elicit manage account_link" in text(client.get(reverse("password_forgotten")))

    link = account_link(user.email)
    assert "Your new password is set" in text(reset_through(link))
    assert signs_in(user.email, NEW["new_password1"])
    assert "already used" in text(client.get(link))
    with pytest.raises(CommandError, match="No account has the address"):
        account_link("nobody@example.org")


def test_resetting_by_mail(client, mail_server):
    user = account("Staff")
    client.post(reverse("password_forgotten"), {"email": user.email})
    reset_through(re.search(r"http://testserver(\S+)", mail_server[0].body)[1])
    assert signs_in(user.email, NEW["new_password1"])
