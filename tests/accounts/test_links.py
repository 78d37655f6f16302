import re
import smtplib
from datetime import timedelta

from django.contrib.sessions.models import Session
from django.core.mail.backends.locmem import EmailBackend
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from elicit.accounts.models import PersonalLink
from elicit.studies.members import Person, add_experts, add_staff
from elicit.studies.models import Role
from elicit.studies.studies import Brief, edit_study
from tests.cast import PASSWORD, account, signed_in, text


def home(expert):
    return reverse("expert_home", args=[expert.key])


def issue(cast, channel, people):
    data = {"channel": channel, "person": [person.key for person in people]}
    return cast.client(cast.facilitator).post(cast.url("links_issue"), data, follow=True)


def test_a_scanner_spends_nothing_and_gains_nothing(cast):
    expert, scanner = cast.experts[0], Client()
    link, before = cast.link(expert), cast.actions()
    assert "Terms of participation" in text(scanner.get(link))
    assert scanner.get(home(expert)).status_code == 404
    assert cast.actions() == before
    assert PersonalLink.objects.get().opened_at is None


def test_a_link_works_on_several_devices_and_is_stored_only_as_a_hash(cast):
    expert = cast.experts[0]
    [link] = set(
        re.findall(r"http://testserver(/join/[^/]+/)", text(issue(cast, "copy", [expert])))
    )
    cast.link(expert)  # A further link leaves the first valid.
    for device in (Client(), Client()):
        device.post(link, {"terms": cast.study.terms_digest})
        assert device.get(home(expert)).status_code == 200
    stored = [*PersonalLink.objects.values(), *(s.get_decoded() for s in Session.objects.all())]
    assert link.split("/")[2] not in str(stored)
    assert cast.actions()[-3:] == ["link.minted", "link.minted", "link.opened"]


def test_revoking_or_expiry_ends_access_on_the_next_request(cast):
    revoked, expired = cast.experts
    links = {expert: cast.link(expert) for expert in cast.experts}
    devices = {expert: cast.client(expert) for expert in cast.experts}
    cast.client(cast.facilitator).post(cast.url("links_revoke", revoked.key))
    assert devices[expired].get(home(expired)).status_code == 200
    expired.links.update(expires_at=timezone.now() - timedelta(seconds=1))
    for expert in cast.experts:
        assert devices[expert].get(home(expert)).status_code == 404
        assert "This link does not work" in text(Client().post(links[expert]))


def test_a_shared_device_forgets_the_expert_before(cast):
    first, second = cast.experts
    device = cast.client(first)
    device.post(cast.link(second), {"terms": cast.study.terms_digest})
    assert device.get(home(first)).status_code == 404
    device.post(reverse("expert_leave", args=[second.key]))
    assert device.get(home(second)).status_code == 404


def test_consent_is_to_the_terms_on_the_screen_and_can_be_declined(cast):
    [expert] = add_experts(cast.facilitator, [Person("Synthetic C")])
    link, shown, device = cast.link(expert), cast.study.terms_digest, Client()
    edit_study(cast.facilitator, Brief(title="Alarm study", terms="Stricter terms"))
    assert "The terms changed" in text(device.post(link, {"terms": shown}, follow=True))
    assert "You have declined" in text(device.post(link, {"decline": ""}, follow=True))
    assert "Declined" in text(cast.client(cast.facilitator).get(cast.url("people")))
    device.post(link, {"terms": cast.study.terms_digest})
    assert device.get(home(expert)).status_code == 200


def test_cards_carry_a_code_and_a_link_each(cast):
    page = text(issue(cast, "card", cast.experts))
    assert page.count("QR code of the link") == 2
    assert len(set(re.findall("/join/[^/]+/", page))) == 2


def test_mail_invites_then_reminds_each_with_a_link_that_works(cast, mail_server):
    [no_address] = add_experts(cast.facilitator, [Person("Synthetic C")])
    assert "no address for Synthetic C" in text(issue(cast, "mail", [cast.experts[0], no_address]))
    issue(cast, "mail", cast.experts[:1])
    assert [(m.subject, m.to) for m in mail_server] == [
        ("Invitation: Alarm study", ["a@example.org"]),
        ("Reminder: Alarm study", ["a@example.org"]),
    ]
    for mail in mail_server:
        assert "Welcome, Synthetic A" in text(Client().get(re.search("/join/[^/]+/", mail.body)[0]))


def test_a_refused_mail_is_reported_and_its_link_revoked(cast, mail_server, monkeypatch):
    def refuse(backend, messages):
        raise smtplib.SMTPDataError(554, "no")

    monkeypatch.setattr(EmailBackend, "send_messages", refuse)
    assert "did not take the mail for Synthetic A" in text(issue(cast, "mail", cast.experts[:1]))
    assert not PersonalLink.objects.valid().exists()


def test_with_no_mail_server_nothing_pretends_to_be_sent(cast):
    assert "Mail is not set up" in text(issue(cast, "mail", cast.experts))
    assert not PersonalLink.objects.exists()


def test_staff_join_once_with_a_new_account(cast):
    link = cast.link(add_staff(cast.facilitator, Person("New reviewer"), Role.REVIEWER))
    details = {"name": "New reviewer", "email": "New@Example.org", "password": PASSWORD}
    assert "You are a reviewer" in text(Client().post(link, details, follow=True))
    assert Client().post(link, {**details, "email": "other@example.org"}).status_code == 404


def test_staff_join_with_an_account_that_is_not_yet_a_member(cast):
    link = cast.link(add_staff(cast.facilitator, Person("Colleague"), Role.FACILITATOR))
    assert "already a member" in text(cast.client(cast.facilitator).post(link))
    assert "You are a facilitator" in text(signed_in(account("Colleague")).post(link, follow=True))
