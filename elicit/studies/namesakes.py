"""Find a person in a facilitator's other studies, such as copies, which erasure does not reach."""

from django.db.models import Q

from elicit.studies.access import Right, may
from elicit.studies.models import Member


def namesakes(viewer: Member, person: Member) -> list[Member]:
    """By name or address, and only where the viewer may see names."""
    own = Member.objects.filter(user=viewer.user_id or 0).exclude(study=viewer.study_id)
    studies = [each.study_id for each in own if may(each, Right.SEE_NAMES)]
    same = Q(identity__name__iexact=person.identity.name)
    if person.identity.email:
        same |= Q(identity__email__iexact=person.identity.email)
    found = Member.objects.filter(same, study__in=studies, identity__is_erased=False)
    return list(found.exclude(pk__in=own).select_related("study").order_by("study", "pk"))
