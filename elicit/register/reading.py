"""The register as one member may see it: each task with its results and its adoption."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from django.http import Http404
from django.urls import reverse

from elicit.register.adoptions import adoptions_for, in_force
from elicit.results.findings import Finding
from elicit.studies.access import known_values, labels
from elicit.studies.models import KnownValue, Member, Variable
from elicit.studies.studies import memberships
from elicit.text.display import count, figure
from scoring.analyses import is_sealed, results_for, stale_reasons
from scoring.models import Adoption, Analysis


@dataclass(frozen=True)
class Result:
    """One finding of an analysis."""

    analysis: Analysis
    place: int
    finding: Finding
    stale: str
    warnings: tuple[str, ...]

    @property
    def key(self) -> str:
        return f"{self.analysis.number}-{self.place}"

    @property
    def method(self) -> str:
        return self.analysis.exercise.method.title.split(" (")[0]

    @property
    def label(self) -> str:
        named = ", ".join(filter(None, [self.method, self.finding.variant]))
        return f"{named} ({self.analysis.number})"

    @property
    def source(self) -> str:
        return f"Analysis {self.analysis.number}: {self.analysis.description}"

    @property
    def url(self) -> str:
        own = reverse("analysis", args=[self.analysis.study.key, self.analysis.number])
        return self.finding.link or own


@dataclass(frozen=True)
class Entry:
    task: Variable
    results: list[Result]
    adoption: Adoption | None
    # Why the adoption should be looked at again, if it should.
    doubt: str

    @property
    def url(self) -> str:
        return reverse("register_task", args=[self.task.study.key, self.task.number])

    @property
    def adopted_result(self) -> Result | None:
        wanted = self.adoption and (self.adoption.analysis, self.adoption.finding)
        return next((each for each in self.results if (each.analysis, each.place) == wanted), None)

    @property
    def warnings(self) -> str:
        """Those of the adopted result."""
        result = self.adopted_result
        return " ".join([result.finding.caution, *result.warnings]).strip() if result else ""

    @property
    def factor(self) -> float | None:
        """Between the highest and the lowest central value."""
        values = [each.finding.value for each in self.results if each.finding.value]
        return max(values) / min(values) if len(values) > 1 else None

    @property
    def verdict(self) -> str:
        if not self.factor:
            return "One result, so there is nothing to compare it with." * len(self.results)
        bounds = [each.finding.bounds[0] for each in self.results if each.finding.bounds]
        overlap = ""
        if len(bounds) > 1:
            meet = max(each.low for each in bounds) <= min(each.high for each in bounds)
            overlap = " Their bounds overlap." if meet else " Some of their bounds do not overlap."
        word = "agree within" if self.factor <= 3 else "differ by"
        return (
            f"The {count(len(self.results), 'result')} {word} a factor of "
            f"{figure(self.factor, 2)}.{overlap}"
        )


class Register:
    """It takes the latest result of each exercise and those adopted or, with `every_run`, all."""

    def __init__(self, viewer: Member, *, every_run: bool = False) -> None:
        self.viewer, self.study = viewer, viewer.study
        self.history = adoptions_for(viewer)
        self.adopted = in_force(self.history)
        done = results_for(viewer).select_related("study")
        runs = list(done.defer("stored_input", "stored_result").order_by("number"))
        self.latest = {run.exercise_id: run for run in runs}
        wanted = {*self.latest.values(), *(each.analysis for each in self.adopted.values())}
        self.has_earlier_runs = len(wanted) < len(runs)
        runs = [run for run in runs if every_run or run in wanted]
        self.analyses = [run for run in runs if not is_sealed(viewer, run)]
        self.sealed = len(runs) - len(self.analyses)
        self.stale = stale_reasons(runs)

    @cached_property
    def results(self) -> list[Result]:
        found = []
        for run in self.analyses:
            dashboard = run.scoring.dashboard(run, self.viewer, {"names": "off"})
            findings, stale = dashboard.findings(), self.stale.get(run.number, "")
            warnings = tuple(
                each.text for each in (dashboard.notices() if findings else ()) if each.grave
            )
            found += [Result(run, *pair, stale, warnings) for pair in enumerate(findings)]
        return found

    @cached_property
    def entries(self) -> list[Entry]:
        """Every task but those that only serve as seeds, anchors, practice or a sheet's input."""
        sheets = ((each, each.method.worksheet) for each in self.study.exercises.sheets())
        helpers = {
            subject
            for each, kind in sheets
            if kind
            for subject in kind(self.viewer, each).content.helpers
        }
        by_task = defaultdict(list)
        for result in self.results:
            by_task[result.finding.subject].append(result)
        return [
            Entry(task, by_task[task.subject], self.adopted.get(task), self._doubt(task))
            for task in self.study.variables.all()
            if any(each.task == task for each in self.history)
            or (
                task.subject not in helpers
                and (
                    by_task[task.subject]
                    or (task.scale, task.role) == (Variable.Scale.TASK, Variable.Role.QUERY)
                )
            )
        ]

    @cached_property
    def names(self) -> dict[str, str]:
        return labels(self.viewer)

    @cached_property
    def borrowed(self) -> list[tuple[KnownValue, str]]:
        """Anchors from other studies, each with a link to its origin if the viewer may go there."""
        known = known_values(self.viewer)
        open_to = (
            {each.study.key for each in memberships(self.viewer.user)}
            if self.viewer.user
            else set()
        )
        origins = {
            e.refs["variable"]: e.refs for e in self.study.events.filter(action="anchor.borrowed")
        }
        return [
            (
                known[number],
                reverse("register_task", args=[refs["origin"], refs["task"]])
                * (refs["origin"] in open_to),
            )
            for number, refs in origins.items()
            if number in known
        ]

    def entry(self, number: int) -> Entry:
        for entry in self.entries:
            if entry.task.number == number:
                return entry
        raise Http404

    def result(self, key: str) -> tuple[Entry, Result] | None:
        pairs = ((entry, result) for entry in self.entries for result in entry.results)
        return next((pair for pair in pairs if pair[1].key == key), None)

    def _doubt(self, task: Variable) -> str:
        if not (adoption := self.adopted.get(task)):
            return ""
        run = adoption.analysis
        if reason := self.stale.get(run.number):
            return f"Analysis {run.number} is stale. {reason}"
        latest = self.latest[run.exercise_id]
        is_newer = latest != run and latest.requested_at > adoption.event.at
        return f"Analysis {latest.number} of the same input has run since." * is_newer
