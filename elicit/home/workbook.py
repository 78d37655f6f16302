"""The whole study as one workbook, holding what its reader may see."""

from collections.abc import Iterable, Iterator

from django.utils import timezone

from elicit.audit.models import Event
from elicit.errors import Refused
from elicit.exchange.exporting import Format
from elicit.exchange.formats.table_writer import long_table
from elicit.exchange.formats.workbook import CONTENT_TYPE, LONGEST_CELL, write_workbook
from elicit.exchange.formats.writing import Written, loss
from elicit.exchange.panels import Origin, quantile_exercises, quantile_study
from elicit.home import answer_sheets
from elicit.home.sentences import Narrator, Told
from elicit.judgments.models import Round
from elicit.register.exports import adopted_table, results_table
from elicit.register.reading import Register
from elicit.results.dashboard import Notice, Scope
from elicit.results.provenance import rounds_scored
from elicit.studies.access import Right, known_values, may
from elicit.studies.models import Member
from elicit.studies.tables import variables_table
from elicit.text.display import count
from elicit.text.tables import Cell, Column, Line, Table
from scoring.analyses import is_sealed, results_for, stale_reasons
from scoring.models import Analysis


def write_study(viewer: Member, origin: Origin | None = None) -> Written:
    register, runs = Register(viewer, every_run=True), _analyses(viewer)
    tables = [
        *_quantiles(viewer),
        variables_table(viewer),
        _members(viewer),
        *answer_sheets.tables(viewer),
        _index(runs),
        *(_results(viewer, run) for run in runs),
        adopted_table(register),
        results_table(register.entries),
        _record(viewer),
    ]
    texts = ((t.title, c.value) for t in tables for line in t.lines for c in line.cells)
    cut = (title for title, text in texts if isinstance(text, str) and len(text) > LONGEST_CELL)
    losses = [*held_back(viewer), *loss("Text too long for a cell is cut on these sheets", cut)]
    sheets = [_about(viewer, losses), *(table for table in tables if table.lines)]
    return Written({".xlsx": write_workbook(sheets)}, tuple(losses))


def held_back(viewer: Member) -> list[str]:
    study, known = viewer.study, known_values(viewer)
    rounds = Round.objects.filter(exercise__study=study).select_related("exercise")
    valued = study.variables.exclude(known=None)
    found = [
        *(
            f"Round {round.number} of “{round.exercise.title}” is open: its answers are left out."
            for round in rounds.filter(closed_at=None)
        ),
        *loss(
            "Known values that are sealed for you are left out",
            (each.code for each in valued if each.number not in known),
        ),
        *loss(
            "Analyses that would give them away are left out",
            (str(run.number) for run in results_for(viewer) if is_sealed(viewer, run)),
        ),
    ]
    if rounds.filter(is_secret=True).exists():
        found.append("A questionnaire's answers are secret, and come as counts alone.")
    if may(viewer, Right.SEE_NAMES):
        found.append("The sheet “Members” gives each expert's name, so keep the file confidential.")
    else:
        found.append("Experts go by number: their names are left out.")
    return [*found, "Charts, longer checks, discussions, documents and attachments are left out."]


def _quantiles(viewer: Member) -> Iterator[Table]:
    for exercise in quantile_exercises(viewer):
        try:
            yield long_table(quantile_study(viewer, exercise), f"Quantiles {exercise.number}")
        except Refused:
            continue  # Nobody answered.


def _about(viewer: Member, losses: list[str]) -> Table:
    study = viewer.study
    rows = [
        ("Purpose", study.purpose),
        ("Exported", f"{timezone.now():%Y-%m-%d %H:%M} UTC, for a {viewer.role}"),
        ("Record", count(study.events.count(), "entry", "entries")),
        *(
            (f"Exercise {each.number}", f"{each.title}: {each.method.title}")
            for each in study.exercises.all()
        ),
        *(("Note", each) for each in losses),
    ]
    return Table.of("About", ["Study", study.title], (row for row in rows if row[1]))


def _members(viewer: Member) -> Table:
    members, rows = viewer.study.members.select_related("identity"), []
    for each in (*members.staff(), *members.experts()):
        person, is_named = each.identity, may(viewer, Right.SEE_NAMES)
        rows.append(
            (
                each.role,
                each.number,
                person.name * (is_named or not each.is_expert),
                person.email * is_named,
                person.affiliation * is_named,
                "; ".join(each.groups),
                "removed" if each.removed_at else "declined" if each.declined_at else "",
            )
        )
    names = ["Role", "Number", "Name", "E-mail", "Affiliation", "Groups", "Status"]
    return Table.of("Members", names, rows)


def _analyses(viewer: Member) -> list[Analysis]:
    return [run for run in results_for(viewer).order_by("number") if not is_sealed(viewer, run)]


def _index(runs: list[Analysis]) -> Table:
    stale = stale_reasons(runs)
    rows = (
        (
            run.number,
            run.exercise.title,
            run.description,
            rounds_scored(run.standing),
            stale.get(run.number),
            run.engine_version,
            run.input_digest,
        )
        for run in runs
    )
    names = ["Analysis", "Exercise", "Settings", "Input", "Stale", "Engine", "Input digest"]
    return Table.of("Analyses", names, rows)


def _results(viewer: Member, run: Analysis) -> Table:
    """The tables and warnings of its chapter in the report, one under another."""
    dashboard = run.scoring.dashboard(run, viewer, {"names": "off"})
    chapter = dashboard.chapter(Scope(in_full=True, known=set(known_values(viewer))))
    lines = []
    for part in (*dashboard.notices(), *chapter.results, *chapter.checks):
        if isinstance(part, Notice):
            lines.append(Line([Cell(part.text)]))
        elif isinstance(part, Table) and part.lines:
            lines += [
                Line([]),
                Line([Cell(part.title)], marked=True),
                Line([Cell(column.title) for column in part.columns], marked=True),
                *(Line(line.cells) for line in part.lines),
            ]
    return Table(f"Analysis {run.number}", [Column(run.description)], lines)


def _record(viewer: Member) -> Table:
    narrator = Narrator(viewer)
    return record_table((event, narrator.tell(event)) for event in viewer.study.events.all())


def record_table(told: Iterable[tuple[Event, Told]]) -> Table:
    rows = ((e.sequence, e.at.isoformat(), t.text, t.detail, e.hash) for e, t in told)
    return Table.of("Record", ["Entry", "When", "What happened", "Detail", "Hash"], rows)


FORMAT = Format(
    name="xlsx",
    title="The whole study as a workbook",
    summary=(
        "Variables, members, the answers of every closed round, results, the register and the "
        "record. Its sheets of quantiles can be imported again."
    ),
    suffix="xlsx",
    media_type=CONTENT_TYPE,
    write=write_study,
    whole_study_losses=held_back,
)
