from functools import cached_property
from inspect import signature
from typing import TYPE_CHECKING, Any

from django.db import models
from django.urls import reverse
from django.utils import timezone

from elicit import stored
from elicit.judgments.protocols.machine import CLOSED, DESK, DRAFT, Options, Phase, Protocol
from elicit.prepared import prepared
from elicit.studies.definition import Definition
from elicit.studies.models import Member, MemberQuerySet, Study, Variable
from scoring.registry import Method, method_named

if TYPE_CHECKING:
    from elicit.judgments.answer_form import AnswerForm
    from elicit.judgments.guide import Guide


class ExerciseQuerySet(models.QuerySet["Exercise"]):
    def with_panel(self) -> "ExerciseQuerySet":
        return self.exclude(protocol_name=DESK)

    def asking(self, expert: int) -> "ExerciseQuerySet":
        """Those with this member on their panel."""
        member = Member.objects.current().experts().filter(pk=expert)
        chosen = Exercise.chosen_experts.through.objects.filter(member=expert)
        return self.filter(
            models.Q(every_expert=True) | models.Q(pk__in=chosen.values("exercise")),
            study__in=member.values("study"),
        )

    def sheets(self) -> "ExerciseQuerySet":
        return self.filter(protocol_name=DESK)


class Exercise(models.Model):
    """One method, applied to chosen variables by chosen experts under one protocol."""

    study = models.ForeignKey(Study, models.PROTECT, related_name="exercises")
    number = models.PositiveIntegerField()
    title = models.CharField(max_length=200)
    method_name = models.CharField(max_length=40)
    protocol_name = models.CharField(max_length=40)
    stored_options = models.JSONField()
    # The scoring settings that are planned, if other than the method's usual ones.
    stored_plan = models.JSONField(null=True, blank=True)
    every_variable = models.BooleanField(default=True)
    chosen_variables = models.ManyToManyField(Variable, related_name="+")
    every_expert = models.BooleanField(default=True)
    chosen_experts = models.ManyToManyField(Member, related_name="+")

    phase_name = models.CharField(max_length=40, default=DRAFT)
    # Counts changes of phase. A request names the step that it saw, so it cannot act twice.
    step = models.PositiveIntegerField(default=0)
    moved_at = models.DateTimeField(null=True, blank=True)
    # Counts every change that a live page shows.
    version = models.PositiveIntegerField(default=0)
    current_item = models.CharField(max_length=100, blank=True)
    timer_ends_at = models.DateTimeField(null=True, blank=True)

    objects = ExerciseQuerySet.as_manager()
    _held_rounds: list["Round"] | None = None

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["study", "number"], name="exercise_number")]

    @property
    def method(self) -> Method:
        return method_named(self.method_name)

    @property
    def protocol(self) -> Protocol:
        from elicit.judgments.protocols.declared import PROTOCOLS  # They query these models.

        return PROTOCOLS[self.protocol_name]

    @property
    def phase(self) -> Phase:
        return self.protocol.phases[self.phase_name]

    @property
    def options(self) -> Options:
        return stored.load(Options, self.stored_options)

    @property
    def plan(self) -> dict[str, Any] | None:
        """The planned scoring settings, as stored."""
        scoring = self.method.scoring
        if self.stored_plan or not scoring:
            return self.stored_plan or None
        # Settings that must be chosen, such as a number of subsets, have no usual value.
        needed = (
            p for p in signature(scoring.settings_type).parameters.values() if p.default is p.empty
        )
        return None if any(needed) else stored.dump(scoring.settings_type())

    @property
    def answer_form(self) -> type["AnswerForm"]:
        return self.method.protocols[self.protocol_name]

    def form_for(self, definition: Definition) -> type["AnswerForm"]:
        return self.method.form_for(definition) if self.method.form_for else self.answer_form

    @property
    def guide(self) -> "Guide | None":
        return self.method.guide(self) if self.method.guide else None

    @property
    def variables(self) -> models.QuerySet[Variable]:
        """What it asks about. Training variables are for practice, unless chosen by name."""
        every = self.study.variables.exclude(role=Variable.Role.TRAINING)
        chosen = every if self.every_variable else self.chosen_variables.all()
        return chosen.filter(scale=Variable.Scale.TASK) if self.method.judges_tasks else chosen

    @property
    def panel(self) -> MemberQuerySet:
        experts = Member.objects.filter(study=self.study_id).current().experts()
        return experts if self.every_expert else experts.filter(pk__in=self.chosen_experts.all())

    def has_on_panel(self, member: Member) -> bool:
        return bool(_if_asking(self.pk, member.pk))

    def hold_rounds(self) -> None:
        """Read the rounds once, for a page that changes nothing and asks about them often."""
        self._held_rounds = self._rounds_now()

    def _rounds_now(self) -> list["Round"]:
        if self._held_rounds is not None:
            return self._held_rounds
        if "rounds" in getattr(self, "_prefetched_objects_cache", ()):
            return list(self.rounds.all())
        rounds = _rounds(self.pk)
        for round in rounds:
            round.exercise = self
        return rounds

    @property
    def last_round(self) -> "Round | None":
        return next(reversed(self._rounds_now()), None)

    @property
    def open_round(self) -> "Round | None":
        return next((round for round in self._rounds_now() if round.is_open), None)

    @property
    def last_closed_round(self) -> "Round | None":
        return next((round for round in reversed(self._rounds_now()) if not round.is_open), None)

    @property
    def last_revealed_round(self) -> "Round | None":
        return next((round for round in reversed(self._rounds_now()) if round.is_revealed), None)

    @property
    def scorable(self) -> "Round | Exercise | None":
        """What a new analysis would take: the last closed round, or what the group agreed."""
        if not self.method.scoring:
            return None
        if self.method.scoring.takes_rounds:
            return self.last_closed_round
        return self if self.phase_name == CLOSED or self.is_sheet else None

    @property
    def refs(self) -> dict[str, Any]:
        return {"exercise": self.number}

    @property
    def is_sheet(self) -> bool:
        return self.protocol_name == DESK

    @property
    def page(self) -> str:
        return reverse("sheet" if self.is_sheet else "exercise", args=[self.study.key, self.number])

    @property
    def has_started(self) -> bool:
        return self.phase_name != DRAFT

    @property
    def is_running(self) -> bool:
        return self.phase_name not in (DRAFT, CLOSED)

    @property
    def seconds_left(self) -> int | None:
        if not self.timer_ends_at:
            return None
        return max(0, round((self.timer_ends_at - timezone.now()).total_seconds()))

    def touch(self) -> None:
        """Make the live pages fetch themselves again."""
        Exercise.objects.filter(pk=self.pk).update(version=models.F("version") + 1)
        self.version += 1


@prepared
def _if_asking(exercise: int, expert: int) -> ExerciseQuerySet:
    return Exercise.objects.asking(expert).filter(pk=exercise).only("pk").order_by()


class Round(models.Model):
    """One pass over some questions. It exists from its opening, and never reopens."""

    exercise = models.ForeignKey(Exercise, models.PROTECT, related_name="rounds")
    number = models.PositiveIntegerField()
    opened_at = models.DateTimeField(auto_now_add=True)
    deadline = models.DateTimeField(null=True, blank=True)
    closed_at = models.DateTimeField(null=True, blank=True)
    is_revealed = models.BooleanField(default=False)
    # Staff see the answers only as counts, even once it has closed.
    is_secret = models.BooleanField(default=False)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["exercise", "number"], name="round_number"),
            models.UniqueConstraint(
                fields=["exercise"], condition=models.Q(closed_at=None), name="one_open_round"
            ),
        ]

    @property
    def is_open(self) -> bool:
        return self.closed_at is None

    @property
    def is_overdue(self) -> bool:
        return self.deadline is not None and self.deadline <= timezone.now()

    @property
    def refs(self) -> dict[str, Any]:
        """How events and addresses name this round."""
        return {"exercise": self.exercise.number, "round": self.number}


@prepared
def _rounds(exercise: int) -> models.QuerySet[Round]:
    return Round.objects.filter(exercise=exercise)


class Question(models.Model):
    """What one judgment is about, as frozen when its round opened.

    `subject` is the same for the same question in each round: a variable, or a ballot.
    """

    round = models.ForeignKey(Round, models.PROTECT, related_name="questions")
    position = models.PositiveIntegerField()
    subject = models.CharField(max_length=100)
    variable = models.ForeignKey(
        Variable, models.PROTECT, null=True, blank=True, related_name="questions"
    )
    stored_definition = models.JSONField()

    class Meta:
        ordering = ["position"]
        constraints = [
            models.UniqueConstraint(fields=["round", "position"], name="question_position"),
            models.UniqueConstraint(fields=["round", "subject"], name="question_subject"),
        ]

    @cached_property
    def definition(self) -> Definition:
        return Definition.load(self.stored_definition)

    @property
    def form_class(self) -> type["AnswerForm"]:
        return self.round.exercise.form_for(self.definition)
