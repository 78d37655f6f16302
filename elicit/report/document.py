"""The report as plain blocks of finished text, which both formats render."""

import html
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import ClassVar

from elicit.results.dashboard import Figure, Notice, Passage, Quote
from elicit.review.names import Names, without_numbers
from elicit.text.tables import Cell, Column, Table

MOST_COLUMNS = 9
MOST_LINES_UNBROKEN = 16
_BREAKS = re.compile("\r\n?|[\x0b\x0c\x85\u2028\u2029]")
_NOT_XML = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Heading:
    kind: ClassVar = "heading"
    text: str
    level: int
    number: str


@dataclass(frozen=True)
class Text:
    """`style` is `body`, `aside`, `bullet`, `warning`, `quote` or `code`. `lead` is set in bold."""

    kind: ClassVar = "text"
    text: str
    style: str = "body"
    lead: str = ""


@dataclass(frozen=True)
class Entry:
    text: str
    note: str
    numeric: bool


@dataclass(frozen=True)
class Row:
    entries: Sequence[Entry]
    marked: bool = False


@dataclass(frozen=True)
class Grid:
    kind: ClassVar = "grid"
    number: int
    caption: str
    head: Row
    rows: Sequence[Row]

    @property
    def is_short(self) -> bool:
        """Whether it should move to the next page whole, rather than break."""
        heights = (
            max(
                1 + each.text.count("\n") + len(each.text) // 80 + bool(each.note)
                for each in row.entries
            )
            for row in self.rows
        )
        return sum(heights) <= MOST_LINES_UNBROKEN


@dataclass(frozen=True)
class Picture:
    kind: ClassVar = "picture"
    number: int
    caption: str
    svg: str
    width: float
    height: float


Block = Heading | Text | Grid | Picture


@dataclass
class Document:
    title: str
    subtitle: str
    # The title page's labelled lines.
    facts: list[tuple[str, str]] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)

    @property
    def contents(self) -> list[Heading]:
        return [each for each in self.blocks if isinstance(each, Heading) and each.level == 1]


def printable(text: str) -> str:
    """XML, and so Word, has no place for control characters."""
    return _NOT_XML.sub("", _BREAKS.sub("\n", text)).strip()


class Writer:
    """Every word of a report passes through here, so no section can forget to withhold a name."""

    def __init__(self, names: Names, *, shows_numbers: bool) -> None:
        self.blocks: list[Block] = []
        self._names, self._shows_numbers = names, shows_numbers
        self._counts: Counter[str] = Counter()
        self._place: list[int] = []

    def safe(self, text: str) -> str:
        text = self._names.withhold(printable(text))
        return text if self._shows_numbers else without_numbers(text)

    def free_text(self, text: str) -> str:
        """For words that may speak of a person."""
        return self._names.withhold_in_free_text(printable(text))

    def heading(self, text: str, level: int = 1) -> None:
        self._place = [*self._place, 0][:level]
        self._place[-1] += 1
        self.blocks.append(Heading(self.safe(text), level, ".".join(map(str, self._place))))

    def text(self, text: str, style: str = "body", lead: str = "") -> None:
        for paragraph in filter(None, re.split(r"\n\s*\n", self.safe(text))):
            paragraph = re.sub(r"(?<=\S) {2,}", " ", paragraph)
            self.blocks.append(Text(paragraph, style, self.safe(lead)))
            lead = ""

    def add(self, *passages: Passage) -> None:
        for each in passages:
            match each:
                case str():
                    self.text(each)
                case Notice(text, grave=True):
                    self.text(text, "warning", "Warning.")
                case Notice(text):
                    self.text(text, "bullet")
                case Quote(text, source):
                    self.text(self.free_text(text), "quote", f"{source}.")
                case Table():
                    self.table(each)
                case Figure():
                    self._figure(each)

    def table(self, table: Table, *, naming: bool = False) -> None:
        """With `naming`, names are its very purpose, and stay."""
        clean = printable if naming else self.safe
        used = [
            place
            for place, column in enumerate(table.columns)
            if column.on_page and any(line.cells[place].shown for line in table.lines)
        ]
        for part, places in enumerate(_page_wide(used)):
            columns = [(place, table.columns[place]) for place in places]
            head = Row([Entry(clean(column.title), "", column.numeric) for _, column in columns])
            rows = [
                Row(
                    [_entry(line.cells[at], c, clean) for at, c in columns],
                    line.marked,
                )
                for line in table.lines
            ]
            caption = clean(table.title) + ", continued" * bool(part)
            self.blocks.append(Grid(self._next("table"), caption, head, rows))

    def _figure(self, figure: Figure) -> None:
        drawing = figure.drawing
        svg = re.sub(
            "(?<=>)[^<]+",
            lambda words: html.escape(self.safe(html.unescape(words[0]))),
            drawing.inline(),
        )
        caption = self.safe(". ".join(filter(None, [drawing.title, figure.note])))
        self.blocks.append(
            Picture(self._next("figure"), caption, svg, drawing.width, drawing.height)
        )

    def _next(self, kind: str) -> int:
        self._counts[kind] += 1
        return self._counts[kind]


def _entry(cell: Cell, column: Column, clean: Callable[[str], str]) -> Entry:
    note = clean(cell.note)
    if column.numeric and len(note) <= len("about 1 in 1 000 000"):
        note = note.replace(" ", "\u00a0")
    return Entry(clean(cell.shown), note, column.numeric)


def _page_wide(places: list[int]) -> Iterator[Iterable[int]]:
    """Even shares of the columns, each led by the first."""
    first, rest = places[:1], places[1:]
    parts = max(-(-len(rest) // (MOST_COLUMNS - 1)), len(first))
    for part in range(parts):
        yield [*first, *rest[len(rest) * part // parts : len(rest) * (part + 1) // parts]]
