"""For each task, the result that goes into the fault tree, and why."""

from collections.abc import Mapping, Sequence

from elicit.errors import Refused
from elicit.register.forms import AdoptionForm
from elicit.register.reading import Register
from elicit.studies.models import Member
from scoring.models import Analysis

FROM_DRILLS = (
    "Our own drills cover this task, and counts come before judgment. Lumping the six "
    "crews understates the spread, so the median is kept and the error factor widened."
)
FROM_RECORDS = (
    "Counted in our own records, with the dependence between the three actions. The counts give "
    "confidence limits and no distribution, so the error factor is chosen."
)
_SPREAD = "SLIM gives no percentiles, so the error factor is chosen, to span the other results."
FROM_SESSIONS = {
    "RESET": "The higher of the two groups' values, since no procedure prompts this step.",
    "CROSS-TIE": "The higher of the two groups' values, although one member dissented as to time.",
    "VENT": "The higher of the two groups' values, since the work is done alone and at night.",
}


def adopt_heps(
    actor: Member, sessions: Sequence[Analysis], drills: Analysis, records: Mapping[str, Analysis]
) -> None:
    entries = {entry.task.code: entry for entry in Register(actor).entries}

    def take(code: str, among: Sequence[Analysis], reason: str, error_factor: int) -> None:
        """The highest of those results, as a lognormal, through the register's own form."""
        own = (each for each in entries[code].results if each.analysis in among)
        result = max(own, key=lambda each: each.finding.value or 0)
        offered = AdoptionForm(None, result).initial
        typed = {
            **offered,
            "shape": "lognormal",
            "centre": "p50",
            "error_factor": error_factor,
            "reason": f"Synthetic reason: {reason}",
        }
        form = AdoptionForm({name: str(value) for name, value in typed.items()}, result)
        if not form.is_valid():
            raise Refused(form.errors.as_text())
        form.adopt(actor, entries[code].task)

    take("SHUT-OFF", [drills], FROM_DRILLS, error_factor=8)
    for code, reason in FROM_SESSIONS.items():
        take(code, sessions, f"{reason} {_SPREAD}", error_factor=5)
    for code, counted in records.items():
        take(code, [counted], FROM_RECORDS, error_factor=3)
