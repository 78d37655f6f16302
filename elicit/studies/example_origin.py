"""What tells an example that was made here from a study that merely says it is one."""

from elicit.audit.chain import IMPORT
from elicit.audit.models import Event
from elicit.studies.models import Study

MADE = "study.example_made"


def making_of(study: Study) -> Event | None:
    """The entry that ends its making. The actor owns it; the refs name its story and its seats.

    A bundle can hold any entry, but its import always adds one that it cannot take away.
    """
    if not study.is_example:
        return None
    found = list(study.events.filter(action__in=(MADE, IMPORT)))
    return found[0] if [each.action for each in found] == [MADE] else None
