"""Check a study as it stands in the database."""

from elicit.audit.chain import first_fault
from elicit.studies.models import Study


def faults_in(study: Study) -> list[str]:
    """Each names its place. Nothing is recomputed, so a page can wait for it."""
    return list(filter(None, [first_fault(study)]))
