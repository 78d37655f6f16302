"""Answers that were given on paper, imported into an open round: all of a file, or nothing."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace

from elicit.errors import Refused
from elicit.exchange.formats.scaling import LAYOUTS
from elicit.judgments.answers import store_submission
from elicit.judgments.methods.scaling.base import ScalingForm, Sheet
from elicit.judgments.models import Judgment, Question, Round, Submission
from elicit.judgments.phases import changing_exercise
from elicit.judgments.sitting import Sitting
from elicit.studies.models import Member
from elicit.text.display import listing
from elicit.text.reading import name_key
from elicit.text.sources import Source
from elicit.text.tables import Table
from scoring.methods import InvalidInput
from scoring.methods.scaling import Expert
from scoring.methods.wording import titled

# The fields of an answer that hold a name, and what each names.
_NAMING = {"task": "task", "factor": "factor", "more": "task", "less": "task"}


@dataclass(frozen=True)
class Part:
    """The questions of a round that one file answers."""

    round: Round
    title: str
    layout: str
    hint: str
    questions: list[Question]

    @property
    def columns(self) -> list[str]:
        asks_limits = any(
            "lower" in getattr(each.definition, "parts", ()) for each in self.questions
        )
        return [*LAYOUTS[self.layout].columns, *("lower", "upper") * asks_limits]

    def template(self) -> Table:
        """A row for each answer that is wanted from each expert."""
        experts = self.round.exercise.panel.select_related("identity").order_by("identity__name")
        rows = [
            {"expert": expert.identity.name, **row}
            for expert in experts
            for question in self.questions
            for row in _form(question)
            .sheet(_form(question).for_expert(question.definition, expert.number or 0))
            .rows
        ]
        columns = list(
            dict.fromkeys([*["question"] * any("question" in row for row in rows), *self.columns])
        )
        return Table.of(
            self.title, columns, ([row.get(column, "") for column in columns] for row in rows)
        )

    def names(self) -> dict[tuple[str, str], str]:
        """Its tasks and factors, by their kind and how they may be spelled."""
        return {
            (kind, name_key(code)): code
            for question in self.questions
            for kind, codes in _form(question).names(question.definition).items()
            for code in codes
        }


def parts_of(round: Round) -> list[Part]:
    grouped: dict[tuple[str, str, str], list[Question]] = defaultdict(list)
    for question in round.questions.all():
        sheet: Sheet = _form(question).sheet(question.definition)
        grouped[sheet.title, sheet.layout, sheet.hint].append(question)
    return [Part(round, *sheet, questions) for sheet, questions in grouped.items()]


def import_sheet(actor: Member, part: Part, source: Source) -> tuple[int, list[str]]:
    """Returns the number of experts, and what had to be assumed."""
    read, round = LAYOUTS[part.layout].read(source), part.round
    with changing_exercise(actor, round.exercise):
        round.refresh_from_db(fields=["closed_at"])
        if not round.is_open:
            raise Refused("The round has closed, so nothing was imported.")
        panel, problems = list(round.exercise.panel.select_related("identity")), []
        given: dict[Member, list[Judgment]] = {}
        for answers in read.experts:
            try:
                expert = _find(answers.id, panel)
                if expert in given:
                    raise Refused("The file holds this expert under two names.")
                given[expert] = _judgments(
                    Sitting(round, expert, actor), part, _respelled(answers, part.names())
                )
            except (Refused, InvalidInput) as problem:
                problems.append(f"{source.name}, {titled('expert', answers.id)}: {problem}")
        answered = {expert: own for expert, own in given.items() if own}
        if problems or not answered:
            raise Refused(*problems or [f"{source.name} holds no answers."])
        for expert in sorted(answered, key=lambda expert: expert.number or 0):
            sitting = Sitting(round, expert, actor)
            sitting.drafts().filter(question__in=part.questions).delete()
            store_submission(sitting, answered[expert], Submission.Origin.IMPORT)
        return len(answered), [note for note in read.notes if "“question”" not in note]


def _judgments(sitting: Sitting, part: Part, answers: Expert) -> list[Judgment]:
    """With what the same facilitator has already entered for the round's other questions."""
    values = (
        (question, _form(question).from_sheet(question.definition, answers))
        for question in part.questions
    )
    new = {
        question: Judgment(question=question, value=value) for question, value in values if value
    }
    last = sitting.last_submission()
    if new and sitting.expert.declined_at:
        raise Refused("They have declined to take part.")
    if new and last and last.author_id != sitting.author.pk:
        who = (
            "They have submitted their own"
            if last.author_id == sitting.expert.pk
            else "Another facilitator has entered their"
        )
        raise Refused(f"{who} answers, which a file does not replace. Take their rows out of it.")
    earlier = (
        last.judgments.exclude(question__in=new).select_related("question") if last and new else []
    )
    kept = (
        Judgment(question=j.question, value=j.value, abstained=j.abstained, rationale=j.rationale)
        for j in earlier
    )
    return [*kept, *new.values()]


def _find(name: str, panel: list[Member]) -> Member:
    by_name = [
        each
        for each in panel
        if name_key(name) in (name_key(each.identity.name), name_key(each.identity.email))
    ]
    found = by_name or [each for each in panel if name_key(name) == name_key(each.pseudonym)]
    if len(found) != 1:
        cause = (
            "Several on the panel have this name" if found else "Nobody on the panel has this name"
        )
        raise Refused(
            f"{cause}. Give the name or e-mail as on the Experts page, or “Expert” and the number."
        )
    return found[0]


def _respelled(answers: Expert, names: Mapping[tuple[str, str], str]) -> Expert:
    lists = {
        field.name: getattr(answers, field.name) for field in fields(answers) if field.name != "id"
    }
    typed = {
        (named, getattr(each, key))
        for own in lists.values()
        for each in own
        for key, named in _NAMING.items()
        if hasattr(each, key)
    }
    if unknown := sorted(
        f"“{each}”" for named, each in typed if (named, name_key(each)) not in names
    ):
        raise Refused(f"This round does not ask about {listing(unknown)}.")
    return Expert(
        answers.id,
        **{
            kind: tuple(
                replace(
                    each,
                    **{
                        key: names[named, name_key(getattr(each, key))]
                        for key, named in _NAMING.items()
                        if hasattr(each, key)
                    },
                )
                for each in own
            )
            for kind, own in lists.items()
        },
    )


def _form(question: Question) -> type[ScalingForm]:
    assert issubclass(question.form_class, ScalingForm)
    return question.form_class
