"""The review's comments and their replies. They can be added to a signed study too."""

from dataclasses import dataclass, field

from elicit.errors import Refused
from elicit.studies.access import Right, changing, labels
from elicit.studies.items import revisions, save_item
from elicit.studies.models import Member, StudyItem

PREFIX = "comment-"


@dataclass(frozen=True)
class Comment:
    """`about` is the address of a page, from the study's own, and `title` names that page."""

    number: int
    item: StudyItem
    author: str
    text: str
    about: str
    title: str
    replies: list["Comment"] = field(default_factory=list)


def threads(viewer: Member) -> list[Comment]:
    names, found = labels(viewer), dict[int, Comment]()
    for item in revisions(viewer.study, PREFIX):
        said, number = item.value or {}, int(item.subject.removeprefix(PREFIX))
        comment = Comment(
            number, item, names[item.author.key], said["text"], said["about"], said["title"]
        )
        if said["reply_to"]:
            found[said["reply_to"]].replies.append(comment)
        else:
            found[number] = comment
    return list(found.values())


def awaiting_reply(viewer: Member) -> list[Comment]:
    """The threads in which somebody of the other role has had the last word."""
    return [
        each
        for each in threads(viewer)
        if [each, *each.replies][-1].item.author.role != viewer.role
    ]


def add_comment(
    actor: Member, text: str, *, about: str = "", title: str = "", reply_to: int | None = None
) -> int:
    with changing(actor, Right.REVIEW):
        if reply_to and all(each.number != reply_to for each in threads(actor)):
            raise Refused("There is no such comment to reply to.")
        number = len(revisions(actor.study, PREFIX)) + 1
        value = {"text": text, "about": about, "title": title, "reply_to": reply_to}
        save_item(actor, f"{PREFIX}{number}", value, right=Right.REVIEW, action="review.commented")
        return number
