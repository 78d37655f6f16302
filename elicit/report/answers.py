"""The report's sections of single answers and their rationales."""

import re
from collections import defaultdict
from collections.abc import Sequence

from elicit.judgments.models import Exercise, Judgment
from elicit.report.document import Writer
from elicit.report.rationales import published
from elicit.results.dashboard import Quote
from elicit.studies.models import Member
from elicit.text.tables import Cell, Column, Line, Table

MOST_PARTS_AS_COLUMNS = 6
LONGEST_COLUMN_TITLE = 24
LONGEST_CELL = 40

Parts = list[tuple[str, str]]


class Answers:
    """Each expert's last answers in each closed round or, `as_recorded`, every revision.

    Only the record's own wording shows a rationale as it was before a facilitator moderated it.
    """

    def __init__(self, viewer: Member, *, as_recorded: bool) -> None:
        self.as_recorded = as_recorded
        variables = viewer.study.variables.values_list("code", "text")
        self._codes = {f"{code}: {text}": code for code, text in variables}
        judgments = list(published(viewer))
        last = {
            (each.submission.round_id, each.submission.expert_id): each.submission_id
            for each in judgments
        }
        standing = set(last.values())
        # One instance of each question, so that its definition is read once.
        questions = {each.question_id: each.question for each in judgments}
        self.by_exercise: dict[Exercise, dict[str, list[Judgment]]] = {}
        for each in sorted(judgments, key=_order):
            question = each.question = questions[each.question_id]
            if (as_recorded or each.submission_id in standing) and not question.definition.practice:
                asked = self.by_exercise.setdefault(question.round.exercise, defaultdict(list))
                asked[question.subject].append(each)
        for asked in self.by_exercise.values():
            for given in asked.values():
                given.sort(key=lambda each: each.submission.expert.number or 0)

    def write_rationales(self, out: Writer) -> None:
        out.heading("Rationales")
        start = len(out.blocks)
        for exercise, asked in self.by_exercise.items():
            quoted = [
                (given, quotes) for given in asked.values() if (quotes := self._quotes(given))
            ]
            if quoted:
                out.heading(out.free_text(exercise.title), 2)
            for given, quotes in quoted:
                definition = given[-1].question.definition
                out.heading(definition.code, 3)
                out.text(definition.text * (definition.text != definition.code), "aside")
                out.add(*quotes)
        if len(out.blocks) == start:
            out.add("The experts gave no rationales in any closed round.")

    def write_answers(self, out: Writer) -> None:
        if not self.by_exercise:
            return
        out.heading("The experts' answers")
        out.add(
            "Every revision is listed, with its entry in the record."
            if self.as_recorded
            else "Each expert's last answer in each closed round is listed, where it had changed."
        )
        for exercise, asked in self.by_exercise.items():
            out.heading(out.free_text(exercise.title), 2)
            out.add(*(self._table(out, given) for given in asked.values()))

    def _quotes(self, given: Sequence[Judgment]) -> list[Quote]:
        quotes: dict[tuple[int, str], Quote] = {}
        for each in given:
            text = each.rationale if self.as_recorded else each.shown_rationale
            if text := text or "[redacted]" * each.redacted:
                source = f"{each.submission.expert.pseudonym}, round {each.question.round.number}"
                source += ", as moderated" * (each.was_moderated and not self.as_recorded)
                quotes.setdefault((each.submission.expert_id, text), Quote(text, source))
        return list(quotes.values())

    def _table(self, out: Writer, given: Sequence[Judgment]) -> Table:
        rows: list[tuple[Judgment, Parts]] = []
        before: dict[int, object] = {}
        for each in given:
            said = each.value, each.abstained, each.question.definition
            is_news = self.as_recorded or before.get(each.submission.expert_id) != said
            if (each.value or each.abstained) and is_news:
                rows.append((each, self._parts(out, each)))
            before[each.submission.expert_id] = said
        titles = _shared_titles([parts for _, parts in rows if parts])
        numeric = all(re.match(r"[−\d]", said) for _, parts in rows for _, said in parts)
        columns = [
            Column("Expert"),
            Column("Round", numeric=True, on_page=any(e.question.round.number > 1 for e in given)),
            Column("Entry", numeric=True, on_page=self.as_recorded),
            *([Column(title, numeric) for title in titles] or [Column("Answer")]),
        ]
        lines = [Line([*_origin(each), *_cells(parts, titles)]) for each, parts in rows]
        units = dict.fromkeys(filter(None, (each.question.definition.unit for each in given)))
        unit = f", in {' and later in '.join(units)}" * bool(units)
        return Table(f"Answers to {given[-1].question.definition.code}{unit}", columns, lines)

    def _parts(self, out: Writer, judgment: Judgment) -> Parts:
        """A task goes by its code alone. An answer can hold words, such as an idea voted for."""

        def brief(text: str) -> str:
            for wording, code in self._codes.items() if ": " in text else ():
                text = text.replace(wording, code)
            return out.free_text(text.replace("\n", ", "))

        question, value = judgment.question, judgment.value
        parts = question.form_class.summary(question.definition, value) if value else []
        return [(brief(label), brief(said)) for label, said in parts]


def _order(judgment: Judgment) -> tuple[int, ...]:
    question = judgment.question
    return question.round.exercise.number, question.round.number, question.position


def _origin(judgment: Judgment) -> list[Cell]:
    submission = judgment.submission
    who = submission.expert.pseudonym.replace(" ", "\u00a0")
    return [Cell(who), Cell(judgment.question.round.number), Cell(submission.number)]


def _shared_titles(answers: Sequence[Parts]) -> list[str]:
    """The parts' labels, if all answers have the same few and they would head columns well."""
    found = {tuple(label for label, _ in parts) for parts in answers}
    titles = list(found.pop()) if len(found) == 1 else []
    too_long = any(len(title) > LONGEST_COLUMN_TITLE for title in titles)
    too_long |= any(len(said) > LONGEST_CELL for parts in answers for _, said in parts)
    return [] if too_long or len(titles) > MOST_PARTS_AS_COLUMNS else titles


def _cells(parts: Parts, titles: Sequence[str]) -> list[Cell]:
    if not parts:
        return [Cell("Abstained"), *(Cell("") for _ in titles[1:])]
    if titles:
        return [Cell(value) for _, value in parts]
    return [Cell("\n".join(f"{label}: {value}" for label, value in parts))]
