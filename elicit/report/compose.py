"""Put a study's report together, at one documentation level."""

from collections.abc import Mapping

from elicit.audit.chain import record
from elicit.bundle.checking import faults_in
from elicit.errors import Refused
from elicit.procedure.reading import deviations, documents, open_steps
from elicit.report import people
from elicit.report.answers import Answers
from elicit.report.document import Document, Writer, printable
from elicit.report.levels import Level
from elicit.report.results import Results
from elicit.results.dashboard import Notice, Scope
from elicit.review.commitments import commitments, departures
from elicit.review.guarding import blinding_of
from elicit.review.names import Names
from elicit.review.signing import standing
from elicit.studies.access import Right, changing, known_values, may
from elicit.studies.members import open_name_key
from elicit.studies.models import KnownValue, Member, Role, Study, Variable
from elicit.text.display import count, given, listing
from elicit.text.tables import Cell, Column, Line, Table


def issue_report(actor: Member, level: Level, expert: Member | None = None) -> Document:
    """It is recorded first, so that no name is read without an entry."""
    with changing(actor, Right.DOWNLOAD):
        for exercise in actor.study.exercises.all():
            if expert and exercise.is_running and may(expert, Right.SEE_EXERCISE, exercise):
                raise Refused(
                    f"Finish “{exercise.title}” first. This expert is still at work on it, and the "
                    "report shows the others' answers."
                )
        if level.links_names and not may(actor, Right.SEE_NAMES):
            open_name_key(actor)
        record(actor, "report.downloaded", level=level.name)
    return _compose(actor, level, expert)


def _compose(viewer: Member, level: Level, expert: Member | None) -> Document:
    study = viewer.study
    newest = study.events.latest("sequence")
    # An expert's copy must not unseal anything for them.
    known = {
        number: value
        for number, value in known_values(viewer).items()
        if level.in_full and (not expert or may(expert, Right.SEE_KNOWN_VALUE, value.variable))
    }
    results = Results(viewer, Scope(level.in_full, set(known), expert, level.links_names))
    answers = Answers(viewer, as_recorded=level.links_names) if level.in_full else None
    out = Writer(Names([]) if level.links_names else Names.of(study), shows_numbers=level.in_full)

    if expert:
        results.write_feedback(out, expert)
    out.heading("Purpose")
    out.add(study.purpose or "No purpose was stated.")
    people.write_roster(out, study)
    results.write_methods(out)
    _write_commitments(out, viewer)
    _write_questions(out, study, known)
    results.write_results(out)
    results.write_register(out)
    results.write_checks(out)
    if answers:
        answers.write_rationales(out)
    _write_deviations(out, viewer)
    people.write_signatures(out, study)
    _write_fingerprint(out, study, newest.sequence, newest.hash)
    if answers:
        _write_documents(out, viewer)
        answers.write_answers(out)
    if level.links_names:
        people.write_comments(out, viewer)
        people.write_name_key(out, study)

    audience = f"For {expert.pseudonym}" if expert else level.audience
    facts = {
        "Conducted by": printable(people.staff_names(study, Role.FACILITATOR)),
        "Reviewers": printable(people.staff_names(study, Role.REVIEWER)),
        "Date": people.day(newest.at),
        "Level": f"{level.title}. {audience}.",
        "Standing": standing(study),
        "Data": "Synthetic: this study is an example." * study.is_example,
        "Record": f"Up to entry {newest.sequence}",
    }
    subtitle = "Report of a structured expert judgment study"
    return Document(out.safe(study.title), subtitle, [f for f in facts.items() if f[1]], out.blocks)


def _write_commitments(out: Writer, viewer: Member) -> None:
    rounds = commitments(viewer)
    if not rounds:
        return
    out.heading("What was fixed in advance", 2)
    imported = [*dict.fromkeys(f"“{each.exercise.title}”" for each in rounds if each.is_imported)]
    if not all(each.is_imported for each in rounds):
        out.add(
            "Opening a round put a fingerprint of its questions, its planned scoring and the true "
            "values then known on the record. Later changes are listed under Deviations."
        )
    if imported:
        out.add(
            f"Answers to {out.free_text(listing(imported))} were imported, so the record does not "
            "show what was fixed before they were given."
        )
    out.add(blinding_of(viewer.study))


def _write_questions(out: Writer, study: Study, known: Mapping[int, KnownValue]) -> None:
    out.heading("Questions")
    variables = list(study.variables.exclude(role=Variable.Role.TRAINING))
    queries = [each for each in variables if each.role == Variable.Role.QUERY]
    seeds = [each for each in variables if each.role == Variable.Role.SEED]
    out.add(
        f"The study has {count(len(queries), 'query', 'queries')}, whose values it seeks, and "
        f"{count(len(seeds), 'seed')}, whose known values test the experts or anchor a scale."
    )
    for title, own in (("Queries", queries), ("Seeds and anchors", seeds)):
        out.add(Table(title, [*map(Column, ("Code", "Question", "Unit"))], [*map(_question, own)]))
    lines = [
        Line(
            [
                Cell(each.code),
                Cell(found.value, given(found.value)),
                Cell(each.unit),
                Cell(found.source),
            ]
        )
        for each in variables
        if (found := known.get(each.number))
    ]
    columns = [Column("Code"), Column("True value", numeric=True), Column("Unit"), Column("Source")]
    out.add(Table("True values and their sources", columns, lines))
    if unshown := [each.code for each in seeds if each.number not in known]:
        out.add(
            f"This report leaves out the true values of {listing(unshown)}."
            if known
            else "This report gives no true values."
        )


def _question(variable: Variable) -> Line:
    details = {
        "Conditions": variable.conditions,
        "Left open": variable.left_open,
        "Success": variable.criterion,
    }
    note = "\n".join(f"{label}: {text}" for label, text in details.items() if text)
    unit = "HEP" if variable.definition.is_task else variable.unit
    return Line([Cell(variable.code), Cell(variable.text, note=note), Cell(unit)])


def _write_deviations(out: Writer, viewer: Member) -> None:
    out.heading("Deviations")

    def section(title: str, sentences: list[str], otherwise: str) -> None:
        out.heading(title, 2)
        out.add(otherwise * (not sentences), *(Notice(out.free_text(s)) for s in sentences))

    section("From the procedure", deviations(viewer), "No step is recorded as skipped.")
    if undone := open_steps(viewer):
        out.add(f"Neither done nor skipped: {'; '.join(undone)}.")
    section(
        "From what was fixed in advance",
        departures(viewer),
        "Nothing departs from what the rounds committed to when they opened.",
    )


def _write_fingerprint(out: Writer, study: Study, entry: int, digest: str) -> None:
    out.heading("Fingerprint")
    out.add(
        "Every change to the study is an entry in a chain of hashes. When this report was made, "
        f"the newest was entry {entry}, with this SHA-256 hash:"
    )
    out.text(digest, "code")
    fault = next(iter(faults_in(study)), None)
    out.add(
        Notice(f"The record does not hold. {fault}", grave=True) if fault else None,
        "The record held at that time. "
        * (not fault)
        + "Keep this fingerprint away from the server. A record that is later rewritten or cut "
        "short will not hold this entry with this hash. The fingerprint does not cover the "
        "wording of this file, and does not show that the judgments are right.",
        "To check it, download the study's bundle after this report was made, and run:",
    )
    out.text(f"elicit verify BUNDLE.zip --fingerprint {entry} HASH", "code")


def _write_documents(out: Writer, viewer: Member) -> None:
    out.heading("Study documents")
    for title, text in {**documents(viewer), "Terms of participation": viewer.study.terms}.items():
        out.heading(title, 2)
        out.add(text)
