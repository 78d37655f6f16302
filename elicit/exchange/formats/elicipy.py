"""ELICIPY: a questionnaire, and a file for each submission of seed or target answers."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from elicit.errors import Refused
from elicit.exchange.formats.elicipy_people import Submission, gather_people
from elicit.exchange.formats.study_file import StudyBuilder, StudyFile, Wording
from elicit.exchange.formats.writing import loss
from elicit.text.choices import Choices
from elicit.text.display import listing
from elicit.text.numbers import read_number
from elicit.text.reading import (
    Row,
    heading,
    is_missing,
    is_summary,
    name_key,
    split_names,
    summary_note,
)
from elicit.text.scales import read_scale
from elicit.text.sources import Grid, Source
from scoring.methods.classical import Item, Panel

_KINDS = ("seed", "target")
_LEVELS = ("5", "50", "95")
_NEEDED = ("IDX", "SHORT Q", "SCALE", "QUEST_TYPE")
_NUMERIC = ("MINVAL", "MAXVAL", "REALIZATION")
# Titles hold hyphens and brackets, so a heading is split at its last such ending.
_HEADING = re.compile(
    r"(.*)-\s*(5|50|95)%ile\s*\([^;()]{0,40};[^;()]{0,40}\)\s*\[.*\]", re.S | re.I
)
_LONGEST_HEADING = 1000


@dataclass(frozen=True)
class _Question:
    code: str
    kind: str
    title: str


def is_header(titles: Sequence[str]) -> bool:
    return _is_questionnaire(titles) or len(_quantile_columns(titles)) >= len(_LEVELS)


def read_elicipy(sources: Sequence[Source], choices: Choices) -> StudyFile:
    found = [(source, source.table(_is_meant)) for source in sources]
    tables = [table for _, table in found if table]
    forms = [table for table in tables if _is_questionnaire(table.header.cells)]
    if not forms:
        raise Refused(f"{tables[0].name} holds ELICIPY answers. Give their questionnaire too.")
    if len(forms) > 1:
        raise Refused(f"{listing([each.name for each in forms])} are questionnaires. Give one.")
    study = StudyBuilder(forms[0].source.name, choices)
    questions = _Questionnaire(study, forms[0]).read()
    study.notices += loss(
        "These files are not ELICIPY's, and were not used",
        (source.name for source, table in found if not table),
    )
    if study.problems:
        raise Refused(*study.problems)
    answers = [table for table in tables if table is not forms[0]]
    submissions = [each for table in answers for each in _submissions(study, table, questions)]
    if not answers:
        panel = Panel(tuple(study.items.values()), ())
        return StudyFile(study.name, panel, study.wordings, tuple(study.notices))
    emails = {}
    for name, own in gather_people(study, submissions).items():
        emails[name] = next((each.email for each in own if each.email), "")
        study.groups[name] = tuple(dict.fromkeys(g for each in own for g in each.groups))
        for each in own:
            for code, quantiles in each.answers.items():
                study.add_answer(each.place, name, code, quantiles)
    return replace(study.finish(), emails=emails)


def _is_meant(titles: Sequence[str]) -> bool:
    """Beside a questionnaire, answers whose headings are spoilt must not be passed over."""
    return is_header(titles) or "emailaddress" in map(heading, titles)


def _is_questionnaire(titles: Sequence[str]) -> bool:
    return {"shortq", "questtype"} <= set(map(heading, titles))


def _quantile_columns(titles: Sequence[str]) -> dict[int, re.Match[str]]:
    short = ((n, title) for n, title in enumerate(titles) if len(title) <= _LONGEST_HEADING)
    return {n: match for n, title in short if (match := _HEADING.fullmatch(title))}


class _Questionnaire:
    def __init__(self, study: StudyBuilder, table: Grid) -> None:
        self.study, self.table = study, table
        self.columns = {heading(title): n for n, title in enumerate(table.header.cells)}
        self.mark = table.mark([self._cell(row, n) for row in table.rows for n in _NUMERIC])

    def read(self) -> list[_Question]:
        table, study = self.table, self.study
        if lacking := [name for name in _NEEDED if heading(name) not in self.columns]:
            raise Refused(f"{table.place(table.header.line)}: no column {listing(lacking)}.")
        if not table.rows:
            raise Refused(f"{table.name} holds no questions.")
        wordings, labels = self._languages(), [self._cell(row, "LABEL") for row in table.rows]
        if not all(labels) or len(set(labels)) < len(labels):
            labels = [
                self._cell(row, "QUEST_TYPE")[:1].upper()
                + self._cell(row, "IDX").removesuffix(".0")
                for row in table.rows
            ]
        questions = []
        for row, code in zip(table.rows, labels, strict=True):
            kind = self._cell(row, "QUEST_TYPE").casefold()
            questions.append(_Question(code, kind, self._cell(row, "SHORT Q")))
            try:
                self._add(row, questions[-1], next(filter(None, map(row.cell, wordings)), ""))
            except Refused as refusal:
                study.problems += refusal.problems
        study.notices += [*self._losses(questions), *table.notes([])]
        return questions

    def _add(self, row: Row, question: _Question, wording: str) -> None:
        place, is_seed = self.table.place(row.line), question.kind == "seed"
        if len(row.cells) > len(self.table.header.cells):
            raise Refused(f"{place}: more cells than the header has.")
        if question.kind not in _KINDS:
            raise Refused(f"{place}, column QUEST_TYPE: write seed or target.")
        if question.code in self.study.items:
            raise Refused(f"{place}, column IDX: an earlier {question.kind} has this number.")
        try:
            log = read_scale(self._cell(row, "SCALE")) != "uniform"
        except Refused:
            raise Refused(f"{place}, column SCALE: write uni or log.") from None
        lower, upper = self._number(row, "MINVAL"), self._number(row, "MAXVAL")
        item = Item(
            question.code,
            log=log,
            realization=self._number(row, "REALIZATION") if is_seed else None,
            lower=None if log and (lower or 0) <= 0 else lower,
            upper=upper,
        )
        text = ": ".join(dict.fromkeys(filter(None, (question.title, wording))))
        self.study.add_item(place, item, Wording(text, self._cell(row, "UNITS"), seed=is_seed))

    def _languages(self) -> list[int]:
        """The columns of wording: the chosen one, then those that stand in where it is blank."""
        columns = {
            name.removeprefix("longq").upper(): n
            for name, n in self.columns.items()
            if name.startswith("longq") and any(row.cell(n) for row in self.table.rows)
        }
        if len(columns) < 2:
            return list(columns.values())
        options = {name: name or "Unnamed" for name in columns}
        usual = "ENG" if "ENG" in columns else next(iter(columns))
        chosen = self.study.choices.ask(
            "language", "Language of the questions", options, usual=usual
        )
        others = [label for name, label in options.items() if name != chosen]
        self.study.notices.append(
            f"The questions are taken in {options[chosen]}, and not in {listing(others)}."
        )
        return [columns[chosen], *columns.values()]

    def _losses(self, questions: list[_Question]) -> list[str]:
        def having(column: str, kinds: Sequence[str] = _KINDS, none: str = "") -> list[str]:
            return [
                question.code
                for row, question in zip(self.table.rows, questions, strict=True)
                if question.kind in kinds
                and not is_missing(cell := self._cell(row, column))
                and not re.fullmatch(none, cell)
            ]

        valued = set(having("REALIZATION"))
        return [
            *loss(
                "That medians must add up to a total is not checked here",
                having("SUM50", none=r"0+([.,]0*)?"),
            ),
            *loss("The event tree is left out", having("PARENT", none=r"-.*|0+([.,]0*)?")),
            *loss("Images are left out; add them as attachments", having("IMAGE")),
            *loss("Targets' realizations are left out", having("REALIZATION", ["target"])),
            *loss(
                "These seeds have no true value yet",
                (q.code for q in questions if q.kind == "seed" and q.code not in valued),
            ),
        ]

    def _cell(self, row: Row, column: str) -> str:
        return row.cell(self.columns.get(heading(column)))

    def _number(self, row: Row, column: str) -> float | None:
        cell = self._cell(row, column)
        if column != "REALIZATION" and cell.casefold().lstrip("+-−") in ("inf", "infinity", "∞"):
            return None
        place = f"{self.table.place(row.line)}, column {column}"
        return _number(place, cell, self._cell(row, "UNITS"), self.mark)


def _number(place: str, cell: str, unit: str, mark: str) -> float | None:
    try:
        return None if is_missing(cell) else read_number(cell, unit=unit, mark=mark)
    except Refused as refusal:
        raise Refused(f"{place}: {refusal}") from None


def _submissions(study: StudyBuilder, table: Grid, questions: list[_Question]) -> list[Submission]:
    try:
        asked = _match(table, questions)
    except Refused as refusal:
        study.problems += refusal.problems
        return []
    numeric = [n for columns in asked.values() for n in columns]
    titles = {heading(title): n for n, title in enumerate(table.header.cells)}
    # The form's own headings may be translated, so its order stands in for them.
    first, last, email, groups = (
        titles.get(name, n if n < min(numeric) and "emailaddress" not in titles else None)
        for n, name in enumerate(("firstname", "lastname", "emailaddress", "group(s)"))
    )
    cells = [row.cell(n) for row in table.rows for n in numeric]
    mark, found = table.mark(cells), []
    study.notices += table.notes(cells)
    if not table.rows:
        study.problems.append(f"{table.name} holds no answers under its header.")
    for row in table.rows:
        place, answers = table.place(row.line), {}
        name = " ".join(f"{row.cell(first)} {row.cell(last)}".split()) or row.cell(email)
        if all(is_missing(row.cell(n)) for n in numeric):
            study.notices.append(f"{place} holds no answers, and was not used.")
            continue
        if is_summary(name) and "@" not in row.cell(email):
            study.notices.append(summary_note(place, name))
            continue
        if len(row.cells) > len(table.header.cells) or not name:
            cause = "more cells than the header has" if name else "it names nobody"
            study.problems.append(f"{place}: {cause}.")
            continue
        for question, columns in asked.items():
            unit = study.wordings[question.code].unit
            try:
                answers[question.code] = tuple(
                    _number(f"{place}, {level}% of {question.code}", row.cell(n), unit, mark)
                    for level, n in zip(_LEVELS, columns, strict=True)
                )
            except Refused as refusal:
                study.problems += refusal.problems
        own = split_names("" if is_missing(row.cell(groups)) else row.cell(groups))
        found.append(
            Submission(
                file=table.source.name,
                place=place,
                name=name,
                email="" if is_missing(row.cell(email)) else str(row.cell(email)),
                groups=tuple(f"Group {each}" if each.isdecimal() else each for each in own),
                kinds=frozenset(question.kind for question in asked),
                answers=answers,
            )
        )
    return found


def _match(table: Grid, questions: list[_Question]) -> dict[_Question, tuple[int, ...]]:
    """Each question's three columns. Headings give its title alone, which others may share."""
    place, titles = table.place(table.header.line), table.header.cells
    columns: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    matches = _quantile_columns(titles)
    odd = [title for n, title in enumerate(titles) if "%ile" in title.lower() and n not in matches]
    if odd or not matches:
        raise Refused(
            f"{place}: “{(odd or titles[-1:])[0][:80]}” is not headed as ELICIPY does it, as in "
            "“Depth - 5%ile (0;inf) [m]”."
        )
    for n, match in matches.items():
        columns[name_key(match[1])][match[2]].append(n)
    folders = table.source.name.casefold().split("/")[:-1]
    fit = {
        kind: (
            sum(q.kind == kind and name_key(q.title) in columns for q in questions),
            kind in folders,
        )
        for kind in _KINDS
    }
    likely, by_title = max(_KINDS, key=fit.__getitem__), defaultdict(list)
    for question in sorted(questions, key=lambda question: question.kind != likely):
        by_title[name_key(question.title)].append(question)
    found, problems = dict[_Question, tuple[int, ...]](), []
    for key, levels in columns.items():
        shown, sets = titles[next(iter(levels.values()))[0]][:80], [levels[p] for p in _LEVELS]
        if len(set(map(len, sets))) > 1:
            problems.append(f"{place}: “{shown}” lacks one of its 5, 50 and 95% columns.")
        elif len(sets[0]) > len(by_title[key]):
            problems.append(f"{place}: “{shown}” matches no SHORT Q of the questionnaire.")
        else:
            found.update(zip(by_title[key], zip(*sets, strict=True), strict=False))
    if len(set(fit.values())) == 1 and not problems and len({q.kind for q in found}) == 1:
        problems.append(
            f"{place}: its titles fit both seeds and targets. Give a zip that keeps the files in "
            "their folders, seed and target."
        )
    if problems:
        raise Refused(*problems)
    return found
