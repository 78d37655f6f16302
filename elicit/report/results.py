"""The report's sections on methods, results, checks and the HEP register."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from elicit.charts.bars import share_bars
from elicit.judgments.methods.ballot import Ballot, tally_of
from elicit.judgments.models import Exercise
from elicit.judgments.standing import history
from elicit.register import charts, tables
from elicit.register.reading import Register
from elicit.report.document import Writer
from elicit.results.dashboard import Chapter, Figure, Notice, Passage, Quote, Scope, figure_of
from elicit.results.provenance import rounds_scored
from elicit.studies.models import Member
from elicit.text.display import count
from elicit.text.tables import Cell, Column, Line, Table
from scoring.analyses import is_sealed
from scoring.models import Analysis

TASKS_PER_CHART = 3


@dataclass(frozen=True)
class Run:
    analysis: Analysis
    chapter: Chapter
    notices: list[Notice]


class Results:
    """The latest result of each exercise, and any earlier one that was adopted."""

    def __init__(self, viewer: Member, scope: Scope) -> None:
        self.scope, self.register = scope, Register(viewer)
        register, readers = self.register, [viewer, *filter(None, [scope.expert])]

        def is_open(run: Analysis) -> bool:
            return not any(is_sealed(reader, run) for reader in readers)

        register.analyses = list(filter(is_open, register.analyses))
        register.adopted = {t: a for t, a in register.adopted.items() if is_open(a.analysis)}
        self.runs = [self._read(viewer, run) for run in register.analyses]
        self.exercises = [
            each
            for each in viewer.study.exercises.prefetch_related("rounds")
            if each.pk in register.latest or (each.has_started and not each.is_sheet)
        ]

    def write_methods(self, out: Writer) -> None:
        out.heading("Method")
        if not self.exercises:
            out.add("No exercise has started.")
            return
        out.add(f"The study used {count(len(self.exercises), 'exercise')}.", self._overview(out))
        for exercise in {each.method_name: each for each in self.exercises}.values():
            method = exercise.method
            told = (r.chapter.method for r in self.runs if r.analysis.method_name == method.name)
            out.heading(method.title, 2)
            out.add(next(told, method.summary))
        if protocols := {e.protocol_name: e.protocol for e in self.exercises if not e.is_sheet}:
            out.heading("How the panel worked", 2)
        for protocol in protocols.values():
            out.text(protocol.summary, "bullet", f"{protocol.title}.")

    def write_results(self, out: Writer) -> None:
        out.heading("Results")
        out.add("There are none yet." * (not self.exercises))
        for exercise in self.exercises:
            out.heading(out.free_text(exercise.title), 2)
            if exercise.is_running:
                out.add(Notice("It is still running. Nothing from an open round is shown.", True))
            runs = self._runs_of(exercise)
            for run in runs:
                self._introduce(out, run.analysis, among=len(runs))
                out.add(*run.chapter.results, *(each for each in run.notices if each.grave))
            if exercise.pk in self.register.latest:
                sealed = "Its results are withheld, as they would give away values that are sealed."
                out.add(sealed * (not runs))
            else:
                out.add(*(list(_votes(out, exercise)) or ["It has no result yet."]))

    def write_register(self, out: Writer) -> None:
        register = self.register
        entries = [each for each in register.entries if each.results or each.adoption]
        if not entries:
            return
        out.heading("HEP register")
        out.add(
            "A human error probability, or HEP, is the probability of failing a task once. The "
            "register sets each method's result for a task beside the others. A distribution has "
            f"been adopted for {len(register.adopted)} of {count(len(register.entries), 'task')}."
        )
        if register.adopted:
            table = tables.overview(register)
            columns = [replace(c, on_page=c.title != "Results") for c in table.columns]
            pairs = zip(register.entries, table.lines, strict=True)
            out.add(Table("Adopted HEPs", columns, [line for each, line in pairs if each.adoption]))
        for entry in entries:
            if entry.adoption:
                out.add(Quote(entry.adoption.reason, f"Why this was adopted for {entry.task.code}"))
                if doubts := f"{entry.doubt} {entry.warnings}".strip():
                    out.add(Notice(f"{entry.task.code}: {doubts}", grave=True))
        for start in range(0, len(entries), TASKS_PER_CHART):
            some = entries[start : start + TASKS_PER_CHART]
            if any(each.results for each in some):
                out.add(
                    figure_of(charts.side_by_side(some), "An analysis's number is in brackets.")
                )
        agreement = tables.agreement(register)
        out.add(tables.agreement_verdict(agreement), agreement)

    def write_checks(self, out: Writer) -> None:
        out.heading("Checks")
        checks = [
            (run, [*run.chapter.checks, *(each for each in run.notices if not each.grave)])
            for run in self.runs
        ]
        self._by_run(out, checks, "No result has been checked.")

    def write_feedback(self, out: Writer, expert: Member) -> None:
        out.heading("Your number and feedback")
        out.add(f"In this report you are {expert.pseudonym}. Keep this copy to yourself.")
        feedback = [(run, run.chapter.feedback) for run in self.runs]
        self._by_run(out, feedback, "No analysis here scores single experts.")

    def _by_run(
        self, out: Writer, passages: Sequence[tuple[Run, Sequence[Passage]]], otherwise: str
    ) -> None:
        filled = [(run, own) for run, own in passages if any(map(_has_content, own))]
        out.add(otherwise * (not filled))
        for run, own in filled:
            exercise = run.analysis.exercise
            which = f", analysis {run.analysis.number}" * (len(self._runs_of(exercise)) > 1)
            out.heading(out.free_text(exercise.title) + which, 2)
            out.add(*own)

    def _read(self, viewer: Member, run: Analysis) -> Run:
        dashboard = run.scoring.dashboard(run, viewer, {"names": "off"})
        notices = dashboard.notices()
        if stale := self.register.stale.get(run.number):
            notices.insert(0, Notice(f"This result is stale. {stale}", grave=True))
        return Run(run, dashboard.chapter(self.scope), notices)

    def _runs_of(self, exercise: Exercise) -> list[Run]:
        return [run for run in reversed(self.runs) if run.analysis.exercise_id == exercise.pk]

    def _introduce(self, out: Writer, run: Analysis, *, among: int) -> None:
        if among > 1:
            is_latest = run == self.register.latest[run.exercise_id]
            out.heading("The latest result" if is_latest else "An earlier, adopted result", 3)
        out.text(
            f"Analysis {run.number}: {run.description}. {rounds_scored(run.standing)} "
            f"Calculated by Elicit {run.engine_version}.",
            "aside",
        )

    def _overview(self, out: Writer) -> Table:
        lines = []
        for each in self.exercises:
            closed = [r for r in each.rounds.all() if not r.is_open and not r.is_secret]
            lines.append(
                Line(
                    [
                        Cell(out.free_text(each.title)),
                        Cell(each.method.title, note=each.protocol.title * (not each.is_sheet)),
                        Cell(None if each.is_sheet else each.panel.count()),
                        Cell(len(closed) or None),
                    ]
                )
            )
        numbers = (Column(title, numeric=True) for title in ("Panel", "Rounds"))
        return Table("Exercises", [Column("Exercise"), Column("Method"), *numbers], lines)


def _has_content(passage: Passage) -> bool:
    return bool(passage.lines if isinstance(passage, Table) else passage)


def _votes(out: Writer, exercise: Exercise) -> Iterator[Passage]:
    """A ballot is tallied as its round closes, so no analysis stands for it."""
    last = exercise.last_closed_round
    for *_, asking in history(last).values() if last and not last.is_secret else ():
        if not isinstance(ballot := asking.question.definition, Ballot):
            continue
        ideas = {key: out.free_text(text) for key, text in ballot.choices}
        tally = tally_of(asking)
        yield (
            f"The group ranked {count(len(ideas), 'idea')} on the question “{ballot.text}” "
            f"Round {asking.round.number} had {count(len(asking.values()), 'ballot')}."
        )
        if total := sum(each.points for each in tally):
            shares = [(ideas[each.item], each.points / total) for each in tally if each.points]
            yield Figure(share_bars("Shares of the points", shares))
        numbers = (Column(title, numeric=True) for title in ("Rank", "Points", "Voters"))
        lines = [
            Line([Cell(ideas[e.item]), *map(Cell, (e.rank, e.points, e.voters))]) for e in tally
        ]
        yield Table("The tally", [Column("Idea"), *numbers], lines)
