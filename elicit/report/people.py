"""The report's sections about people. Nothing else in it may hold an expert's name."""

from datetime import datetime

from elicit.report.document import Writer
from elicit.results.dashboard import Quote
from elicit.review.comments import threads
from elicit.review.names import is_a_number
from elicit.review.signing import signatures
from elicit.studies.models import Member, Role, Study
from elicit.text.display import count
from elicit.text.tables import Cell, Column, Line, Table

ERASED = "Name erased"


def day(moment: datetime) -> str:
    return f"{moment.day} {moment:%B %Y}"


def staff_names(study: Study, role: Role) -> str:
    members = study.members.current().filter(role=role, identity__is_erased=False)
    return ", ".join(sorted(members.values_list("identity__name", flat=True), key=str.casefold))


def write_roster(out: Writer, study: Study) -> None:
    """In the order of the names alone, and with nothing that an answer also carries."""
    out.heading("Panel")
    answered = set(study.members.exclude(submissions__round__closed_at=None).values_list("pk"))
    panel = [
        each.identity
        for each in study.members.experts().select_related("identity")
        if (each.pk,) in answered or not (each.removed_at or each.declined_at)
    ]
    if not panel:
        out.add("The study has no panel.")
        return
    if len(panel) == 1:
        out.add("The panel has one expert. A name here would say whose the answers are.")
        return
    named = [
        (each.name, each.affiliation)
        for each in panel
        if not (each.is_erased or each.member.declined_at or is_a_number(each))
    ]
    told = f"The panel has {count(len(panel), 'expert')}."
    if named:
        told += " They are listed alphabetically. Elsewhere they go by numbers."
    if unnamed := len(panel) - len(named):
        told += f" {unnamed} of them {'is' if unnamed == 1 else 'are'} not named."
    out.add(told)
    rows = sorted(named, key=lambda row: (row[0].casefold(), row))
    out.table(Table.of("The panel", ("Name", "Affiliation"), rows), naming=True)


def write_name_key(out: Writer, study: Study) -> None:
    out.heading("Name key, consents and selection")
    out.add(
        "This section links names to answers. Any published use of that link needs the approval "
        "of the expert concerned."
    )
    accepted = dict(study.events.filter(action="terms.accepted").values_list("actor", "at"))
    experts = study.members.experts().select_related("identity", "study")
    lines = [_key_line(each, accepted.get(each.key)) for each in experts]
    titles = ("Expert", "Name", "Affiliation", "Groups", "Terms")
    out.add(Table("The name key", [*map(Column, titles)], lines))
    candidates = study.candidates.exclude(member__identity__is_erased=True)
    nameable = {each.pk: each.name for each in candidates}
    lines = [
        Line(
            [
                Cell(each.name, note=each.affiliation),
                Cell(each.background, note="An outsider" * each.is_outsider),
                Cell(nameable.get(each.nominated_by_id or 0, "")),
                Cell(each.get_decision_display(), note=each.reason),
            ]
        )
        for each in candidates
    ]
    columns = [*map(Column, ("Candidate", "Background", "Nominated by", "Decision"))]
    out.add(Table("Nomination and selection", columns, lines))


def write_signatures(out: Writer, study: Study) -> None:
    out.heading("Signatures")
    erased = set(study.members.filter(identity__is_erased=True).values_list("key", flat=True))
    lines = [
        Line(
            [
                Cell(
                    ERASED if each.event.actor in erased else each.name, note=each.role.capitalize()
                ),
                Cell(each.meaning, note=out.safe(out.free_text(each.statement))),
                Cell(f"{day(each.at)}, {each.at:%H:%M} UTC", note=f"Entry {each.event.sequence}"),
                Cell("In force" if each.is_in_force else "Ended by a reopening"),
            ]
        )
        for each in signatures(study)
    ]
    titles = ("Signed by", "Meaning", "Time", "Standing")
    out.add(
        "A signature covers the record up to its own entry."
        if lines
        else "Nobody has signed the study."
    )
    out.table(Table("Signatures", [*map(Column, titles)], lines), naming=True)


def write_comments(out: Writer, viewer: Member) -> None:
    if found := threads(viewer):
        out.heading("The review's comments")
    for first in found:
        out.heading(f"Comment {first.number}" + f", on {first.title}" * bool(first.title), 3)
        for each in (first, *first.replies):
            out.add(Quote(each.text, f"{each.author}, {day(each.item.event.at)}"))


def _key_line(expert: Member, accepted_at: datetime | None) -> Line:
    if expert.declined_at:
        terms = Cell("Declined", note=day(expert.declined_at))
    elif accepted_at:
        standing = "Accepted" if expert.has_consented else "Accepted an earlier version"
        terms = Cell(standing, note=day(accepted_at))
    else:
        terms = Cell("No consent on record")
    who = expert.identity
    named = [Cell(who.name, note=who.email), Cell(who.affiliation), Cell(", ".join(expert.groups))]
    return Line(
        [
            Cell(expert.pseudonym, note="Removed" * bool(expert.removed_at)),
            *([Cell(ERASED), Cell(""), Cell("")] if who.is_erased else named),
            terms,
        ]
    )
