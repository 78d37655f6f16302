"""What people are told while a service is away. `./dev bench faults` breaks the real ones."""

import pytest
from django.db import OperationalError, connection

from benchmarks._site.mail import MailServer
from elicit.accounts.mail import mail_links
from elicit.accounts.models import PersonalLink
from elicit.accounts.tokens import make_token
from tests.cast import text


@pytest.mark.parametrize(
    ("error", "status", "words"),
    [
        (OperationalError, 503, "cannot reach its database"),
        (RuntimeError, 500, "a fault of its own"),
    ],
)
def test_a_database_that_is_away_is_told_from_a_fault(cast, settings, error, status, words):
    settings.MIDDLEWARE = [each for each in settings.MIDDLEWARE if not each.startswith("tests.")]
    client, token = cast.client(cast.facilitator), make_token(cast.facilitator.user, "Script")
    client.raise_request_exception = False

    def fail(*arguments):
        raise error("secret particulars")

    with connection.execute_wrapper(fail):
        pages = [client.get(cast.url("overview")), client.post(cast.url("advance", 1))]
        call = client.get("/api/v1/studies/", headers={"Authorization": f"Bearer {token}"})
    assert [each.status_code for each in (*pages, call)] == [status] * 3
    assert all(words in text(each) and "secret" not in text(each) for each in pages)
    if status == 503:
        assert ["may not have arrived" in text(each) for each in pages] == [False, True]
        assert call.json()["code"] == "unavailable"


def test_a_mail_server_that_hangs_up_on_one_mail_is_offered_the_rest(cast, mail_server, settings):
    with MailServer(0) as server:
        server.trouble = {"a@example.org": "hang up"}
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = server.server_address
        delivery = mail_links(cast.facilitator, cast.experts)
    assert (delivery.failed, delivery.sent) == (cast.experts[:1], cast.experts[1:])
    assert [each["To"] for each in server.taken] == ["b@example.org"]
    assert PersonalLink.objects.valid().get().member == cast.experts[1]
