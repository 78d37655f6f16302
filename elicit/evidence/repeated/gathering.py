"""From a sheet to the model's input, with the experts' pooled answers as they stand now."""

from collections.abc import Collection

from elicit.errors import Refused
from elicit.evidence.repeated.content import Job
from elicit.studies.models import Study
from elicit.text.display import listing
from scoring.methods import msf
from scoring.methods.distributions import Tabulated
from scoring.models import Analysis


def pools(study: Study, subjects: Collection[str]) -> dict[str, tuple[Tabulated, str]]:
    """Each variable's distribution in the latest analysis that pooled it, with that source."""
    found: dict[str, tuple[Tabulated, str]] = {}
    done = study.analyses.filter(status=Analysis.Status.DONE, repeats=None)
    for analysis in done.defer("stored_input", "stored_result") if subjects else ():
        wanted = (analysis.choice.keys() & set(subjects)) - found.keys()
        if wanted and analysis.scoring.pooled:
            source = f"Analysis {analysis.number}: {analysis.description}"
            curves = analysis.scoring.pooled(analysis)
            found |= {subject: (curves[subject], source) for subject in wanted & curves.keys()}
    return found


def quantities(job: Job, study: Study) -> dict[str, msf.Quantity]:
    """Those that have a value so far."""
    pooled = pools(study, list(job.variables.values()))
    found = {
        name: msf.Quantity(name, value, "Fixed by the question")
        for name, value in job.how.fixed.items()
    }
    for name in (each.name for each in job.asked):
        if name in job.numbers:
            found[name] = msf.Quantity(name, job.numbers[name], job.source)
        elif (subject := job.variables.get(name)) in pooled:
            found[name] = msf.Quantity(name, *pooled[subject])
    return found


def actions_of(job: Job, study: Study) -> msf.Actions:
    found = quantities(job, study)
    lacking = [each for each in job.asked if each.name not in found and not each.is_optional]
    if any(each.name not in job.variables for each in lacking) or not (job.asked or job.sequences):
        raise Refused("Enter the values first.")
    if lacking:
        codes = [
            v.code
            for v in study.variables.all()
            if v.subject in {job.variables[e.name] for e in lacking}
        ]
        if len(codes) < len(lacking):
            raise Refused(
                "A variable that this sheet takes a value from was deleted. Enter the values again."
            )
        raise Refused(
            f"It waits for the experts: put {listing(codes)} to them by the classical model, and "
            "score that round."
        )
    counts: tuple[int, ...] = ()
    if job.mode == "counts":
        total, *errors = (int(job.numbers[each.name]) for each in job.asked)
        counts = (total - sum(errors), *errors)
    return msf.Actions(
        job.units,
        job.need,
        job.how.route,
        counts=counts,
        sequences=job.sequences,
        quantities=() if job.how.route == "observed" else tuple(found.values()),
        outer=job.outer,
    )
