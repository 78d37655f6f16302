"""Take over a whole study from its bundle, all or nothing."""

from django.db import DataError, IntegrityError, transaction

from elicit.accounts.models import User
from elicit.audit.chain import IMPORT, record
from elicit.bundle.archive import REVIEW, Bundle
from elicit.bundle.database import write_rows
from elicit.bundle.verifying import verify
from elicit.errors import Refused
from elicit.studies.models import Identity, Member, Role, Study


def import_bundle(user: User, bundle: Bundle) -> Member:
    """Returns the user's membership, as a further facilitator. Signed or archived, it stays so."""
    if bundle.level != REVIEW:
        raise Refused(
            "This is a bundle without names, which lacks part of the study. Ask for the review "
            "bundle."
        )
    if faults := verify(bundle, recompute=False).faults:
        raise Refused("The bundle does not verify, so nothing was imported.", *faults)
    rows = bundle.rows
    if len(rows["identities"]) != len(rows["members"]):
        raise Refused("The bundle lacks the name of a member, so nothing was imported.")
    [study] = rows["study"]
    if Study.objects.filter(key=study["key"]).exists():
        raise Refused(
            f"“{study['title']}” is already on this installation, and a study has only one record. "
            "If it is not among your studies, ask one of its facilitators to add you."
        )
    try:
        return _take_over(user, bundle)
    except (DataError, IntegrityError):
        raise Refused(
            "The bundle's rows clash with each other, or somebody has just imported it. Nothing "
            "was imported."
        ) from None


@transaction.atomic
def _take_over(user: User, bundle: Bundle) -> Member:
    member = Member.objects.create(study=write_rows(bundle.rows), role=Role.FACILITATOR, user=user)
    Identity.objects.create(member=member, name=user.name, email=user.email)
    content = {"secret round counts": bundle.counts} if bundle.counts else {}
    record(member, IMPORT, content, withheld=[list(part) for part in sorted(bundle.withheld)])
    return member
