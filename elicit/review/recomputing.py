"""What a recomputation found, in words."""

from dataclasses import dataclass

from elicit.audit.comparing import RELATIVE, differences
from elicit.studies.models import Member
from elicit.text.display import count, figure
from scoring.analyses import analyses_for, sees_known_values, stale_reasons
from scoring.models import Analysis


@dataclass(frozen=True)
class Reviewed:
    """A finished analysis, with its last recomputation if it has had one."""

    analysis: Analysis
    stale: str
    again: Analysis | None = None
    state: str = "Not recomputed"
    tone: str = ""
    words: str = ""


def reviewed(viewer: Member) -> list[Reviewed]:
    runs = list(analyses_for(viewer).defer("stored_input", "stored_result").order_by("number"))
    last = {run.repeats_id: run for run in runs}
    done = [run for run in runs if run.status == Analysis.Status.DONE and not run.repeats_id]
    stale = stale_reasons(done)
    return [
        Reviewed(run, stale.get(run.number, ""), again, *_verdict(viewer, run, again))
        if (again := last.get(run.pk))
        else Reviewed(run, stale.get(run.number, ""))
        for run in done
    ]


def _verdict(viewer: Member, run: Analysis, again: Analysis) -> tuple[str, str, str]:
    if again.is_unfinished:
        return "Recomputing", "working", ""
    if again.status != Analysis.Status.DONE:
        return f"Recomputation {again.status}", "attention", ""
    found = list(differences(run.stored_result, again.stored_result))
    if not found:
        return "Reproduced", "done", f"Every figure agrees to {figure(RELATIVE, 1)} of its size."
    where = f"{count(len(found), 'figure')} changed" + f": {found[0]}" * sees_known_values(
        viewer, run
    )
    if run.engine_version != again.engine_version:
        return (
            "Differs under this engine",
            "attention",
            f"From Elicit {run.engine_version} to {again.engine_version}, {where}.",
        )
    return "Does not reproduce", "attention", f"With the same engine, {where}."
