"""The report's sections on methods, results, checks and the HEP register."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from elicit.charts.bars import share_bars
from elicit.judgments.methods.ballot import Ballot, tally_of
from elicit.judgments.models import Exercise
from elicit.judgments.standing import history
from elicit.register import charts, tables
from elicit.register.reading import Entry, Register
from elicit.report.document import Writer
from elicit.results.dashboard import Chapter, Figure, Notice, Passage, Quote, Scope, figure_of
from elicit.results.provenance import rounds_scored
from elicit.studies.models import Member
from elicit.text.display import count, listing
from elicit.text.tables import Cell, Column, Line, Table
from scoring.analyses import is_sealed
from scoring.models import Analysis

MOST_ROWS_PER_CHART = 24
MOST_COLUMNS_WITH_WORDING = 5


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
        self._wordings = set(viewer.study.variables.values_list("text", flat=True))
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
        said: set[str] = set()
        for exercise in {each.method_name: each for each in self.exercises}.values():
            method = exercise.method
            told = (r.chapter.method for r in self.runs if r.analysis.method_name == method.name)
            out.heading(method.title, 2)
            paragraphs = next(told, method.summary).split("\n\n")
            out.add(*(each for each in paragraphs if each not in said))
            said.update(paragraphs)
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
                self._introduce(out, run, among=len(runs))
                out.add(*(each for each in run.notices if each.grave))
                out.add(*map(self._compact, run.chapter.results))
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
            "register sets each method's result for a task beside the others. "
            + (
                f"A distribution has been adopted for {len(register.adopted)} of "
                f"{count(len(register.entries), 'task')}."
                if register.adopted
                else "No distribution has been adopted yet."
            )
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
        out.add(_findings(entries))
        for some in _by_chart(entries):
            codes = listing([each.task.code for each in some])
            note = f"For {codes}. " * (len(some) > 1) + "An analysis's number is in brackets."
            out.add(figure_of(charts.side_by_side(some), note))
        agreement = tables.agreement(register)
        out.add(tables.agreement_verdict(agreement), agreement if self.scope.in_full else None)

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

    def _compact(self, passage: Passage) -> Passage:
        """A wide table has no room to repeat the questions' wording under their codes."""
        if not isinstance(passage, Table):
            return passage
        if sum(each.on_page for each in passage.columns) <= MOST_COLUMNS_WITH_WORDING:
            return passage
        lines = [
            replace(
                line,
                cells=[replace(c, note="") if c.note in self._wordings else c for c in line.cells],
            )
            for line in passage.lines
        ]
        return replace(passage, lines=lines)

    def _runs_of(self, exercise: Exercise) -> list[Run]:
        return [run for run in reversed(self.runs) if run.analysis.exercise_id == exercise.pk]

    def _introduce(self, out: Writer, found: Run, *, among: int) -> None:
        run = found.analysis
        if among > 1:
            is_latest = run == self.register.latest[run.exercise_id]
            out.heading("The latest result" if is_latest else "An earlier, adopted result", 3)
        out.text(
            f"Analysis {run.number}: {found.chapter.description or run.description}. "
            f"{rounds_scored(run.standing)} Calculated by Elicit\u00a0{run.engine_version}.",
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
                        Cell(None if each.is_sheet else _panel_size(each)),
                        Cell(len(closed) or None),
                    ]
                )
            )
        numbers = (Column(title, numeric=True) for title in ("Panel", "Rounds"))
        return Table("Exercises", [Column("Exercise"), Column("Method"), *numbers], lines)


def _panel_size(exercise: Exercise) -> int:
    """Somebody who answered and was later removed or erased is still in the results."""
    answered = exercise.study.members.filter(
        submissions__round__in=exercise.rounds.exclude(closed_at=None)
    )
    return len({*exercise.panel, *answered})


def _by_chart(entries: Sequence[Entry]) -> Iterator[list[Entry]]:
    some: list[Entry] = []
    for entry in (each for each in entries if each.results):
        if some and sum(len(each.results) + 2 for each in (*some, entry)) > MOST_ROWS_PER_CHART:
            yield some
            some = []
        some.append(entry)
    yield from [some] if some else []


def _findings(entries: Sequence[Entry]) -> Table:
    lines = []
    for entry in entries:
        for result in entry.results:
            found = result.finding
            bounds = [Cell(None), Cell(None), Cell("")]
            for first in found.bounds[:1]:
                bounds = [Cell(first.low or None), Cell(first.high), Cell(first.words)]
            cells = [
                Cell(entry.task.code),
                Cell(result.label, note=found.caution),
                Cell(found.value),
            ]
            lines.append(Line([*cells, *bounds], marked=result == entry.adopted_result))
    numbers = (Column(title, numeric=True) for title in ("HEP", "Lower", "Upper"))
    columns = [Column("Task"), Column("Method (analysis)"), *numbers, Column("The bounds are")]
    return Table("Every method's result for each task", columns, lines)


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
