"""Large tables of numbers, stored once and named by their hash wherever they are used.

Each is an attachment that is withdrawn from the start, so no expert is given it, and the bundle
carries and verifies it like any other. Its format is NumPy's .npy, a row for each column.
"""

import hashlib
import io
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from django.db.models import Sum
from django.db.models.functions import Length
from numpy.typing import NDArray

from elicit.audit.chain import record
from elicit.errors import Refused
from elicit.studies.access import changing
from elicit.studies.models import Member, Study, next_number

MEDIA_TYPE = "application/x-npy"
# They all go into the bundle.
LARGEST_TOTAL = 300 * 2**20

# An attachment's bytes by its number, from the database or from a bundle.
Files = Callable[[int], bytes]


@dataclass(frozen=True)
class DataTable:
    attachment: int
    sha256: str

    def read(self, files: Files) -> NDArray[np.float64]:
        data = files(self.attachment)
        if hashlib.sha256(data).hexdigest() != self.sha256:
            raise ValueError(f"Attachment {self.attachment} is not the table that was stored.")
        return np.asarray(np.load(io.BytesIO(data), allow_pickle=False), float)


def files_of(study: Study) -> Files:
    return lambda number: bytes(study.attachments.get(number=number).data)


def store_table(actor: Member, columns: NDArray[np.float64]) -> DataTable:
    np.save(buffer := io.BytesIO(), np.ascontiguousarray(columns, "<f8"))
    data = buffer.getvalue()
    sha256 = hashlib.sha256(data).hexdigest()
    facts = {"name": f"{sha256}.npy", "media_type": MEDIA_TYPE}
    with changing(actor):
        held = actor.study.attachments
        if same := held.filter(**facts).values_list("number", flat=True).first():
            return DataTable(same, sha256)
        used = held.filter(media_type=MEDIA_TYPE).aggregate(size=Sum(Length("data")))["size"] or 0
        if used + len(data) > LARGEST_TOTAL:
            raise Refused(
                f"A study can hold {LARGEST_TOTAL // 2**20} MB of tables, earlier revisions "
                f"included, and has {(LARGEST_TOTAL - used) // 2**20} MB left. Use fewer rows, or "
                "run elicit score on the file."
            )
        number = next_number(held)
        event = record(actor, "attachment.stored", {"sha256": sha256, **facts}, attachment=number)
        held.create(number=number, **facts, data=data, is_withdrawn=True, event=event)
        return DataTable(number, sha256)
