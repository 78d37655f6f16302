"""Personal links: mint, find, redeem and revoke them."""

import hashlib
import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from elicit.accounts.models import PersonalLink
from elicit.audit.chain import record
from elicit.errors import Refused
from elicit.studies.access import Right, changing
from elicit.studies.models import Member

LIFETIME = timedelta(days=60)


@dataclass(frozen=True)
class Minted:
    """The one moment at which a link's address is known."""

    link: PersonalLink
    url: str


def mint_links(
    actor: Member, members: Sequence[Member], channel: PersonalLink.Channel, site: str
) -> list[Minted]:
    """A further link for each member; earlier ones stay valid.

    Each is recorded, because whoever holds a link can answer as its expert.
    """
    minted = {}
    with changing(actor, Right.GUARD):
        # By key, since the order of the entries must not follow the roster.
        for member in sorted(members, key=lambda member: member.key):
            if member.user_id:
                raise Refused(f"{member.identity.name} has joined, and signs in with a password.")
            token = secrets.token_urlsafe(24)
            link = member.links.create(
                token_hash=hash_token(token), channel=channel, expires_at=timezone.now() + LIFETIME
            )
            record(actor, "link.minted", member=member.key, channel=channel.value)
            minted[member] = Minted(link, site + reverse("join", args=[token]))
    return [minted[member] for member in members]


def find_link(token: str) -> PersonalLink | None:
    return PersonalLink.objects.valid().filter(token_hash=hash_token(token)).first()


@transaction.atomic
def redeem_link(link: PersonalLink) -> None:
    """A link works again and again, on any device. Its first use is recorded."""
    link.member.study.lock()
    if PersonalLink.objects.filter(pk=link.pk, opened_at=None).update(opened_at=timezone.now()):
        record(link.member, "link.opened")


def revoke_links(actor: Member, member: Member, only: PersonalLink | None = None) -> int:
    """Devices that came in through these links lose access on their next request."""
    with changing(actor, Right.GUARD):
        links = PersonalLink.objects.valid().filter(member=member)
        revoked = (links.filter(pk=only.pk) if only else links).update(revoked_at=timezone.now())
        if revoked:
            record(actor, "link.revoked", member=member.key, count=revoked)
        return revoked


def hash_token(token: str) -> str:
    # The token has 192 random bits, so a slow or salted hash would add nothing.
    return hashlib.sha256(token.encode()).hexdigest()
