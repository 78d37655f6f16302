"""What the guide has gathered, for the report."""

from elicit.studies.items import standing_items
from elicit.studies.models import Member


def documents(viewer: Member) -> dict[str, str]:
    """Plain text by title, with no person's name in it."""
    case = standing_items(viewer.study).get("case-structure")
    return {"Case structure": case.value["text"]} if case and case.value else {}


def deviations(viewer: Member) -> list[str]:
    """A sentence for each step that was skipped, with its reason."""
    skipped = standing_items(viewer.study, "skipped-").values()
    return [each.value["reason"] for each in skipped if each.value]
