"""Mail personal links. This happens in the request, so no token passes through the broker."""

import logging
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.template.loader import render_to_string

from elicit.accounts.links import Minted, mint_links, revoke_links
from elicit.accounts.models import PersonalLink
from elicit.errors import Refused
from elicit.studies.models import Member

logger = logging.getLogger(__name__)


@dataclass
class Delivery:
    sent: list[Member] = field(default_factory=list)
    without_address: list[Member] = field(default_factory=list)
    failed: list[Member] = field(default_factory=list)


def mail_links(actor: Member, members: Sequence[Member]) -> Delivery:
    """An invitation, or a reminder for whoever has been mailed before."""
    if not settings.MAIL_IS_SET_UP:
        raise Refused("Mail is not set up on this server. Copy the links or print cards instead.")
    delivery = Delivery(without_address=[m for m in members if not m.identity.email])
    addressed = [member for member in members if member.identity.email]
    connection = get_connection()
    try:
        connection.open()
    except OSError as error:
        raise Refused(
            f"The mail server could not be reached ({error}). Nothing was sent."
        ) from None
    mailed = PersonalLink.objects.filter(member__in=addressed, channel=PersonalLink.Channel.MAIL)
    invited = set(mailed.filter(revoked_at=None).values_list("member", flat=True))
    links = mint_links(actor, addressed, PersonalLink.Channel.MAIL, settings.ELICIT_URL)
    is_connected = True
    for minted in links:
        member = minted.link.member
        if is_connected and _send(connection, _message(actor, minted, member.pk in invited)):
            delivery.sent.append(member)
            continue
        revoke_links(actor, member, only=minted.link)
        delivery.failed.append(member)
        # A server that hangs up on one mail may take the rest. One that is gone is asked once.
        is_connected = is_connected and _reconnect(connection)
    with suppress(OSError):
        connection.close()
    return delivery


def _send(connection: BaseEmailBackend, message: EmailMessage) -> bool:
    try:
        connection.send_messages([message])
    except (OSError, ValueError) as error:
        logger.warning("A link could not be mailed: %s", type(error).__name__)
        return False
    return True


def _reconnect(connection: BaseEmailBackend) -> bool:
    with suppress(OSError):
        connection.close()
    try:
        connection.open()
    except OSError:
        return False
    return True


def _message(actor: Member, minted: Minted, reminder: bool) -> EmailMessage:
    person = minted.link.member
    context = {"sender": actor, "person": person, "minted": minted, "reminder": reminder}
    title = " ".join(actor.study.title.split())
    return EmailMessage(
        subject=f"{'Reminder' if reminder else 'Invitation'}: {title}",
        body=render_to_string("accounts/link_mail.txt", context),
        to=[person.identity.email],
        reply_to=[actor.identity.email] if actor.identity.email else None,
    )
