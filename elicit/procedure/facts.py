"""The study's data, as the procedure's steps look at it."""

from functools import cached_property
from typing import Any

from elicit.judgments.models import Exercise
from elicit.procedure import document
from elicit.studies.access import Right, require
from elicit.studies.items import standing_items
from elicit.studies.models import Candidate, Member, Variable
from scoring.analyses import results_for
from scoring.models import Analysis
from scoring.registry import Method, all_methods


class Facts:
    """What several steps ask about, fetched once."""

    def __init__(self, viewer: Member) -> None:
        require(viewer, Right.SEE_STUDY)
        self.viewer, self.study = viewer, viewer.study

    @cached_property
    def notes(self) -> dict[str, dict[str, Any]]:
        return {subject: item.value or {} for subject, item in standing_items(self.study).items()}

    @cached_property
    def variables(self) -> list[Variable]:
        return list(self.study.variables.exclude(role=Variable.Role.TRAINING))

    @cached_property
    def queries(self) -> list[Variable]:
        return [each for each in self.variables if each.role == Variable.Role.QUERY]

    @cached_property
    def seeds(self) -> list[Variable]:
        return [each for each in self.variables if each.role == Variable.Role.SEED]

    @cached_property
    def experts(self) -> list[Member]:
        return list(self.study.members.current().experts().filter(declined_at=None))

    @cached_property
    def candidates(self) -> list[Candidate]:
        return list(self.study.candidates.select_related("nominated_by"))

    @cached_property
    def exercises(self) -> list[Exercise]:
        return list(self.study.exercises.with_panel().prefetch_related("rounds"))

    @cached_property
    def deriving_methods(self) -> list[Method]:
        return [each for each in all_methods() if each.scoring and each.scoring.derives_targets]

    @cached_property
    def derivations(self) -> list[Analysis]:
        """The latest of each sheet."""
        names = [each.name for each in self.deriving_methods]
        done = results_for(self.viewer).filter(method_name__in=names).order_by("number")
        latest = {run.exercise_id: run for run in done.defer("stored_input", "stored_result")}
        return list(latest.values())

    @cached_property
    def results(self) -> list[Analysis]:
        of_panels = results_for(self.viewer).filter(exercise__in=self.exercises)
        return list(of_panels.defer("stored_input", "stored_result"))

    @cached_property
    def latest(self) -> list[Analysis]:
        """The newest result of each exercise."""
        return list({each.exercise_id: each for each in reversed(self.results)}.values())

    @cached_property
    def practised(self) -> set[str]:
        experts = self.study.members.filter(practice_answers__isnull=False)
        return set(experts.values_list("key", flat=True))

    @property
    def uses_seeds(self) -> bool:
        return document.uses_seeds(self.exercises)
