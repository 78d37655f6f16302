"""What experts wrote beside their answers, and their check of it before release."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import QuerySet

from elicit.judgments.models import Judgment
from elicit.review.names import Names
from elicit.studies.access import Right, require
from elicit.studies.items import save_item, standing_items
from elicit.studies.models import Member, Study, StudyItem

_CHECKED = "rationales-checked-"


@dataclass(frozen=True)
class Mention:
    """A rationale that holds a panel member's name, affiliation or address."""

    judgment: Judgment
    kinds: list[str]


def published(viewer: Member) -> QuerySet[Judgment]:
    """The judgments of closed rounds that are not secret, in every revision, oldest first."""
    require(viewer, Right.SEE_STUDY)
    return _judgments(viewer.study).exclude(submission__round__closed_at=None)


def own_rationales(expert: Member) -> list[Judgment]:
    """Those of open rounds too."""
    return _distinct(_judgments(expert.study).filter(submission__expert=expert))


def newest(rationales: Sequence[Judgment]) -> int:
    return max((each.submission.number for each in rationales), default=0)


def has_checked(expert: Member, rationales: Sequence[Judgment]) -> bool:
    """A check covers the wordings that had been submitted by then."""
    return not rationales or _covers(
        standing_items(expert.study, _CHECKED + expert.key), expert, rationales
    )


def _covers(checks: dict[str, StudyItem], expert: Member, rationales: Sequence[Judgment]) -> bool:
    item = checks.get(_CHECKED + expert.key)
    return newest(rationales) <= (item.value["through"] if item and item.value else 0)


def confirm_rationales(expert: Member, *, seen: int) -> None:
    """`seen` is `newest` as it was on the screen."""
    through = min(seen, newest(own_rationales(expert)))
    save_item(
        expert,
        _CHECKED + expert.key,
        {"through": through},
        right=Right.ANSWER,
        action="rationales.checked",
    )


def yet_to_check(viewer: Member) -> list[Member]:
    written = defaultdict(list)
    for each in _distinct(published(viewer)):
        written[each.submission.expert].append(each)
    checks = standing_items(viewer.study, _CHECKED)
    waiting = (expert for expert, own in written.items() if not _covers(checks, expert, own))
    return sorted(waiting, key=lambda expert: expert.number or 0)


def mentions(viewer: Member) -> list[Mention]:
    names = Names.of(viewer.study)
    return [
        Mention(each, kinds)
        for each in _distinct(published(viewer))
        if (kinds := names.found_in(f"{each.rationale}\n{each.moderated}"))
    ]


def _judgments(study: Study) -> QuerySet[Judgment]:
    own = Judgment.objects.filter(
        submission__round__exercise__study=study, submission__round__is_secret=False
    )
    # Not joined: many judgments share a submission or a question, which is then read once.
    related = own.prefetch_related(
        "submission__expert", "submission__event", "question__round__exercise"
    )
    return related.order_by("submission__event__sequence", "question__position")


def _distinct(judgments: QuerySet[Judgment]) -> list[Judgment]:
    """Each wording once, as first submitted."""
    first: dict[tuple[int, str, str], Judgment] = {}
    for each in judgments.exclude(rationale=""):
        first.setdefault((each.submission.expert_id, each.question.subject, each.rationale), each)
    return list(first.values())
