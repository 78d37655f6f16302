"""Add, withdraw and find the experts' reference material."""

import hashlib
import re

from django.db.models import QuerySet, Sum
from django.db.models.functions import Length

from elicit.audit.chain import record
from elicit.errors import Refused
from elicit.studies.access import Right, changing, may
from elicit.studies.models import Attachment, Member, Study, Variable, next_number

MEGABYTE = 1024 * 1024
LARGEST_FILE = 10 * MEGABYTE
# The elicitation document and the bundle hold them all at once.
LARGEST_TOTAL = 50 * MEGABYTE
OTHER_TYPE = "application/octet-stream"
# No SVG: it can carry scripts.
_IMAGES = {
    "image/png": rb"\x89PNG\r\n\x1a\n\0\0\0\rIHDR",
    "image/jpeg": rb"\xff\xd8\xff",
    "image/gif": rb"GIF8[79]a",
    "image/webp": rb"RIFF....WEBPVP8[ LX]",
}


def media_type_of(data: bytes) -> str:
    """By the first bytes alone. A file's name and its declared type are the sender's claims."""
    found = (kind for kind, start in _IMAGES.items() if re.match(start, data, re.DOTALL))
    return next(found, OTHER_TYPE)


def check_size(size: int) -> None:
    if not size:
        raise Refused("This file is empty.")
    if size > LARGEST_FILE:
        raise Refused(
            f"This file is larger than {LARGEST_FILE // MEGABYTE} MB. Shrink it, or attach only "
            "the pages that the experts need."
        )


def add_attachment(
    actor: Member, name: str, data: bytes, description: str, variable: Variable | None = None
) -> Attachment:
    check_size(len(data))
    if not description.strip():
        raise Refused("Describe the file, for those who cannot see or open it.")
    with changing(actor):
        study = actor.study
        if variable and not study.variables.filter(pk=variable.pk).exists():
            raise Refused(f"{variable.code} is no longer a variable of this study.")
        used = standing_attachments(study).aggregate(size=Sum(Length("data")))["size"] or 0
        if used + len(data) > LARGEST_TOTAL:
            raise Refused(
                f"A study can hold {LARGEST_TOTAL // MEGABYTE} MB of attachments. "
                "Withdraw one to make room."
            )
        number = next_number(study.attachments)
        sha256 = hashlib.sha256(data).hexdigest()
        event = record(
            actor,
            "attachment.added",
            {"sha256": sha256, "name": name, "description": description},
            attachment=number,
            **({"variable": variable.number} if variable else {}),
        )
        return study.attachments.create(
            number=number,
            variable=variable,
            name=name,
            description=description,
            media_type=media_type_of(data),
            data=data,
            event=event,
        )


def withdraw_attachment(actor: Member, attachment: Attachment) -> None:
    """Experts no longer get it. Staff still do, since answers may rest on it."""
    with changing(actor):
        if standing_attachments(actor.study).filter(pk=attachment.pk).update(is_withdrawn=True):
            record(actor, "attachment.withdrawn", attachment=attachment.number)


def standing_attachments(study: Study) -> QuerySet[Attachment]:
    return study.attachments.filter(is_withdrawn=False).defer("data")


def may_open(viewer: Member, attachment: Attachment) -> bool:
    """An expert gets a question's material once they are asked that question."""
    if may(viewer, Right.SEE_STUDY):
        return True
    if attachment.is_withdrawn or not may(viewer, Right.ANSWER):
        return False
    variable = attachment.variable
    if not variable or variable.role == Variable.Role.TRAINING:
        return True
    return any(
        variable.questions.filter(round__exercise=exercise).exists()
        or (exercise.method.judges_tasks and variable in exercise.variables)
        for exercise in viewer.study.exercises.with_panel()
        if exercise.has_started and may(viewer, Right.SEE_EXERCISE, exercise)
    )
