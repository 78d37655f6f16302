"""The steps of a SLIM-MAUD session, each worked out from what the group has agreed before it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import zip_longest
from typing import Any

from elicit import stored
from elicit.errors import Refused
from elicit.judgments.answer_form import Value
from elicit.judgments.guide import Exhibit, Guide, Step
from elicit.judgments.items import revisions
from elicit.judgments.methods.questionnaire import Replies, replies
from elicit.judgments.methods.slim.factors import (
    FEWEST,
    KIND,
    Factor,
    Sourced,
    delete_factor,
    factors_in,
    is_factor,
    save_factor,
)
from elicit.judgments.methods.slim.group import BACKGROUNDS, MODES, Makeup
from elicit.judgments.methods.slim.independence import Decision, Suspect, Suspects
from elicit.judgments.methods.slim.indices import Acceptance
from elicit.judgments.methods.slim.ratings import Ideal, ask_ideal, ask_ratings
from elicit.judgments.methods.slim.titles import title_of
from elicit.judgments.methods.slim.weights import Swing, Weighing, Weights
from elicit.judgments.methods.task_ratings import Rated
from elicit.judgments.methods.tasks import AboutTasks, Task, anchors_among, as_tasks, tasks_of
from elicit.judgments.models import Item
from elicit.judgments.standing import Standing
from elicit.studies.definition import Definition
from elicit.studies.models import Member, Variable
from scoring.methods import slim

GROUP, TASKS, FACTORS, TECHNIQUE, WEIGHTS, INDICES = (
    "group",
    "tasks",
    "factors",
    "technique",
    "weights",
    "indices",
)
# The aspect of the step for finding factors that shows no triad. A number skips that many.
NO_TRIAD = "direct"
DELETED_BY_CHECK = "In the independence check"
ASK_GROUP = Definition(code="Group", text="Who is in the group?")


@dataclass(frozen=True)
class Confirmed:
    """A list that the group has found complete."""

    names: tuple[str, ...]


@dataclass(frozen=True)
class Technique:
    name: str = "swing"


@dataclass(frozen=True, kw_only=True)
class FactorList(Definition):
    subjects: tuple[str, ...]


@dataclass(frozen=True)
class Column:
    """A factor with as much as is agreed about it."""

    subject: str
    factor: Factor
    ratings: tuple[int, ...] | None
    ideal: int | None
    utilities: tuple[float, ...] | None

    @property
    def is_excluded(self) -> bool:
        return bool(self.ratings and self.ideal and not self.utilities)


def ask_tasks(tasks: tuple[Task, ...]) -> AboutTasks:
    return AboutTasks(code="Tasks", text="Which tasks does this session judge?", tasks=tasks)


class SlimGuide(Guide):
    template = "live/slim/so_far.html"

    def plan(self) -> list[Step]:
        steps = [
            self._step(GROUP, "Prepare", "Group", ASK_GROUP, page="slim_group"),
            self._tasks_step,
        ]
        for place, column in enumerate(self.columns):
            steps += self._rating_steps(column.subject, column.factor)
            steps += filter(None, (self._check(other, column) for other in self.columns[:place]))
        listed = FactorList(
            code="Factors",
            text="What makes these tasks succeed or fail?",
            subjects=tuple(self.factors),
        )
        is_prepared = steps[0].is_done and steps[1].is_done
        title = "More factors?" if self.factors else "Find factors"
        steps.append(
            self._step(
                FACTORS, "Combine", title, listed if is_prepared else None, page="slim_factors"
            )
        )
        if len(self.counted) < FEWEST:
            steps[-1] = replace(steps[-1], item=None)
        weighing = self._weighing() if all(step.is_done for step in steps) else None
        steps.append(
            weights := self._step(WEIGHTS, "Combine", "Weights", weighing, is_private=True)
        )
        acceptance = self._acceptance(weights.agreed) if weights.agreed else None
        return [*steps, self._step(INDICES, "Combine", "Indices", acceptance)]

    def follow_up(self, actor: Member, step: Step, value: Value) -> None:
        if not isinstance(asked := step.definition, Suspects):
            return
        decision = stored.load(Decision, value)
        for suspect, outcome in ((asked.first, "delete-first"), (asked.second, "delete-second")):
            if decision.outcome in (outcome, "merge"):
                delete_factor(actor, self.exercise, suspect.subject, DELETED_BY_CHECK)
        if decision.merged:
            source = f"Merged from “{asked.first.factor.name}” and “{asked.second.factor.name}”"
            save_factor(actor, self.exercise, Sourced(decision.merged, source))

    def title_of(self, subject: str, entry: int) -> str:
        return title_of(subject, entry, self._revisions)

    def exhibit(self, step: Step, aspect: str = "") -> Exhibit | None:
        kind, *numbers = step.subject.split("-")
        if not step.definition or kind == GROUP:
            return None
        context: dict[str, Any] = {"asked": step.definition}
        if kind == FACTORS:
            skipped = aspect or "0"
            context["triad"] = self.triad(int(skipped)) if skipped.isdecimal() else ()
        elif kind in ("ratings", "ideal"):
            column = next(c for c in self.columns if c.subject == f"{KIND}-{numbers[0]}")
            context["column"], kind = column, "ratings"
            context["rows"] = list(zip_longest(self.tasks, column.ratings or ()))
        elif kind != TASKS:
            context["form"] = self.exercise.form_for(step.definition)(step.definition, {})
            context["agreed"] = self.summary(step.item) if step.item and step.is_done else []
        return Exhibit(f"live/slim/shown/{kind}.html", context)

    def revisions(self, step: Step) -> list[Item]:
        if step.subject != FACTORS:
            return super().revisions(step)
        return [
            item for item in self._revisions if item.subject == FACTORS or is_factor(item.subject)
        ]

    def summary(self, item: Item) -> list[tuple[str, str]]:
        if not item.value:
            last = self.exercise.items.filter(subject=item.subject, value__isnull=False).last()
            return [("Deleted", self.summary(last)[0][1])] if last else []
        if is_factor(item.subject):
            sourced = stored.load(Sourced, item.value)
            return [
                *zip(("Factor", "Pole 1", "Pole 9"), vars(sourced.factor).values(), strict=True),
                ("Source", sourced.source),
            ]
        if item.subject in (TASKS, FACTORS):
            return [
                (f"All the {item.subject}", ", ".join(stored.load(Confirmed, item.value).names))
            ]
        if item.subject == GROUP:
            makeup = stored.load(Makeup, item.value)
            members = self.exercise.study.members.filter(key__in=makeup.backgrounds).order_by(
                "number"
            )
            return [
                ("Group", makeup.name),
                *[("Plant", makeup.plant)] * bool(makeup.plant),
                *(
                    (
                        m.pseudonym,
                        ", ".join(BACKGROUNDS[b] for b in makeup.backgrounds[m.key])
                        or "Not stated",
                    )
                    for m in members
                ),
                ("Rescaling", MODES[makeup.mode]),
            ]
        return super().summary(item)

    @cached_property
    def variables(self) -> list[Variable]:
        """In the order agreed, so that reordering the study's list makes nothing stale."""
        agreed = self.items[TASKS].definition if TASKS in self.items else None
        places = {task.subject: n for n, task in enumerate(tasks_of(agreed) if agreed else ())}
        return sorted(self.exercise.variables, key=lambda v: places.get(v.subject, len(places)))

    @cached_property
    def tasks(self) -> tuple[Task, ...]:
        return as_tasks(self.variables)

    @cached_property
    def makeup(self) -> Makeup | None:
        item = self.items.get(GROUP)
        return stored.load(Makeup, item.value) if item and item.value else None

    @property
    def mode(self) -> slim.Mode:
        return self.makeup.mode if self.makeup else "range"

    @cached_property
    def factors(self) -> dict[str, Sourced]:
        return factors_in(self.items)

    @cached_property
    def columns(self) -> list[Column]:
        return [self._column(subject, each.factor) for subject, each in self.factors.items()]

    @property
    def counted(self) -> list[Column]:
        return [column for column in self.columns if column.utilities]

    @property
    def rows(self) -> list[tuple[Task, list[int | None]]]:
        return [
            (task, [c.ratings[n] if c.ratings else None for c in self.columns])
            for n, task in enumerate(self.tasks)
        ]

    @property
    def shares(self) -> list[float | None]:
        agreed = self.steps[WEIGHTS].agreed
        return (
            [stored.load(Weights, agreed).shares.get(c.subject) for c in self.columns]
            if agreed
            else []
        )

    @cached_property
    def replies(self) -> Replies | None:
        return replies(self.exercise)

    def triad(self, skipped: int = 0) -> tuple[Task, ...]:
        """The three tasks that the factors so far tell apart least, or the next after `skipped`."""
        places = {task.subject: place for place, task in enumerate(self.tasks)}
        used = (
            stored.load(Sourced, i.value).triad
            for i in self._revisions
            if i.value and is_factor(i.subject)
        )
        shown: set[Any] = {
            tuple(sorted(places.get(subject, -1) for subject in triad)) for triad in used if triad
        }
        utilities = [column.utilities for column in self.counted if column.utilities]
        for _ in range(skipped + 1):
            if not (found := slim.next_triad(len(self.tasks), utilities, shown)):
                return ()
            shown.add(found)
        return tuple(self.tasks[place] for place in found or ())

    @cached_property
    def _revisions(self) -> list[Item]:
        return revisions(self.exercise)

    @cached_property
    def _tasks_step(self) -> Step:
        return self._step(TASKS, "Prepare", "Tasks", ask_tasks(self.tasks), page="slim_tasks")

    def _step(
        self, subject: str, stage: str, title: str, definition: Definition | None, **more: Any
    ) -> Step:
        return Step(
            subject=subject,
            stage=stage,
            title=title,
            definition=definition,
            item=self.items.get(subject),
            **more,
        )

    def _rating_steps(self, subject: str, factor: Factor) -> list[Step]:
        number, stage = subject.removeprefix(KIND), factor.name
        ratings = ask_ratings(factor, self.tasks) if self._tasks_step.is_done else None
        return [
            self._step(
                f"ratings{number}", stage, "Ratings", ratings, is_private=True, is_repeated=True
            ),
            self._step(f"ideal{number}", stage, "Ideal point", ask_ideal(factor), is_repeated=True),
        ]

    def _column(self, subject: str, factor: Factor) -> Column:
        rated, chosen = (step.agreed for step in self._rating_steps(subject, factor))
        by_task = stored.load(Rated, rated).by_task if rated else {}
        ratings = tuple(by_task[task.subject] for task in self.tasks) if rated else None
        ideal = stored.load(Ideal, chosen).rating if chosen else None
        utilities = slim.utilities(ratings, ideal, self.mode) if ratings and ideal else None
        return Column(subject, factor, ratings, ideal, utilities)

    def _check(self, first: Column, second: Column) -> Step | None:
        r = (
            slim.correlation(first.utilities, second.utilities)
            if first.utilities and second.utilities
            else None
        )
        if r is None or not slim.is_suspect(r):
            return None
        one, other = (
            Suspect(c.subject, c.factor, c.ratings or (), c.ideal or 0) for c in (first, second)
        )
        asked = Suspects(
            code="Independence",
            text=f"Are “{one.factor.name}” and “{other.factor.name}” really two factors?",
            tasks=self.tasks,
            first=one,
            second=other,
            r=round(r, 6),
        )
        subject = "check" + "".join(c.subject.removeprefix(KIND) for c in (first, second))
        return self._step(
            subject, other.factor.name, f"Check against {one.factor.name}", asked, is_repeated=True
        )

    def _weighing(self) -> Weighing:
        chosen = self.items.get(TECHNIQUE)
        technique = stored.load(Technique, chosen.value) if chosen and chosen.value else Technique()
        swings = tuple(
            Swing(c.subject, c.factor, c.ideal, *slim.distances(c.ratings, c.ideal, self.mode))
            for c in self.counted
            if c.ratings and c.ideal
        )
        return Weighing(
            code="Weights",
            text="How much does each factor matter?",
            swings=swings,
            mode=self.mode,
            technique=technique.name,
        )

    def _acceptance(self, weights: Value) -> Acceptance:
        shares = stored.load(Weights, weights).shares
        rated = tuple(
            slim.Factor(c.factor.name, c.ratings or (), c.ideal or 0, shares.get(c.subject, 0.0))
            for c in self.columns
        )
        session = slim.Session(tuple(task.code for task in self.tasks), rated, mode=self.mode)
        return Acceptance(
            code="Indices",
            text="Does this ranking match your experience?",
            tasks=self.tasks,
            session=session,
        )


def gather_session(standing: Standing) -> slim.Session:
    """What the group accepted, with the anchors as they are known now."""
    guide = SlimGuide(standing.exercise)
    accepted = guide.steps[INDICES].definition
    if step := guide.next_step:
        raise Refused(
            f"The step “{step.full_title}” has changed since the group agreed. Reopen the session "
            "to confirm it."
        )
    assert isinstance(accepted, Acceptance)
    return replace(accepted.session, anchors=anchors_among(guide.variables))


def was_accepted(
    session: slim.Session, items: Mapping[str, Item], variables: Sequence[Variable]
) -> bool:
    """Whether `gather_session` gave this. It reads the last step's question, and needs no guide."""
    accepted = items[INDICES].definition
    assert isinstance(accepted, Acceptance)
    anchors = anchors_among(each for each in variables if each.definition.is_task)
    same_anchors = sorted(anchors, key=repr) == sorted(session.anchors, key=repr)
    return same_anchors and replace(accepted.session, anchors=session.anchors) == session
