"""Create a study and edit what it tells its experts."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING

from django.db import transaction
from django.db.models import QuerySet

from elicit.audit.chain import record
from elicit.studies.access import changing
from elicit.studies.models import DEFAULT_TERMS, Identity, Member, Role, Study

if TYPE_CHECKING:
    from elicit.accounts.models import User


@dataclass(frozen=True, kw_only=True)
class Brief:
    title: str
    purpose: str = ""
    terms: str = DEFAULT_TERMS
    minutes: int | None = None


def memberships(user: "User") -> QuerySet[Member]:
    current = Member.objects.current().filter(user=user)
    return current.select_related("study").order_by("-study__created_at")


@transaction.atomic
def create_study(user: "User", brief: Brief, *, is_example: bool = False) -> Member:
    """Returns the user's membership, as the new study's facilitator."""
    study = Study.objects.create(**asdict(brief), is_example=is_example)
    member = Member.objects.create(study=study, role=Role.FACILITATOR, user=user)
    Identity.objects.create(member=member, name=user.name, email=user.email)
    record(member, "study.created", asdict(brief) | {"is_example": is_example})
    return member


def edit_study(actor: Member, brief: Brief) -> None:
    """Experts who accepted other terms are asked again before they next answer."""
    with changing(actor):
        study = actor.study
        study.refresh_from_db()
        changed = {k: value for k, value in asdict(brief).items() if getattr(study, k) != value}
        if changed:
            for name, value in changed.items():
                setattr(study, name, value)
            study.save(update_fields=list(changed))
            record(actor, "study.edited", changed, fields=sorted(changed))
