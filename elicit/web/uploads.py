"""An upload with a preview: how the file is read, every problem in it, then all or nothing.

The browser keeps the file and sends it again with each change, so the server holds nothing of an
import until it is whole.
"""

import hashlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django_htmx.http import HttpResponseClientRedirect

from elicit.errors import Refused
from elicit.text.choices import Choices, Question
from elicit.text.columns import Headings
from elicit.text.reading import ENCODINGS, LARGEST_FILE
from elicit.text.sources import Grid, Source, column_keys
from elicit.text.tables import Table
from elicit.web.http import posted_text

TABLE_FILES = ".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods"
LARGEST_UPLOAD = 2 * LARGEST_FILE
_UNUSED = "-"
_MARKS = {"": "As the numbers show", ".": "Point: 1,234.5", ",": "Comma: 1.234,5"}
_SHOWN_ROWS, _SHOWN_COLUMNS, _SHOWN_PROBLEMS = 4, 200, 500


@dataclass(frozen=True)
class Outcome:
    """What an import brings in, such as “3 experts”, and where to go afterwards."""

    summary: str
    notes: Sequence[str] = ()
    url: str = ""
    table: Table | None = None


@dataclass(frozen=True)
class Mapped:
    """One column in the preview."""

    field: str
    title: str
    samples: Sequence[str]
    meaning: str
    chosen: str


class Upload:
    """`headings` says what the columns of the files can mean; None where they cannot be mapped."""

    accept = TABLE_FILES

    def __init__(
        self,
        request: HttpRequest,
        headings: Callable[[Sequence[Source]], Headings | None],
        *,
        largest: int = LARGEST_FILE,
    ) -> None:
        self._largest = largest
        self.request, self._headings = request, headings
        self.sources: list[Source] = []
        self.choices = Choices()
        self.problems: Sequence[str] = ()
        self.outcome: Outcome | None = None
        self.digest = ""
        self._said: dict[str, str] = {}

    @property
    def is_sent(self) -> bool:
        return "preview" in self.request.POST or "files" in self.request.FILES

    def respond(
        self,
        store: Callable[[], Outcome],
        look: Callable[[], Outcome] | None = None,
        *,
        is_slow: bool = False,
    ) -> HttpResponse | None:
        """None if the page itself is to be shown. Without `look`, a preview stores and undoes.

        If reading `is_slow`, `look` goes first, so that no lock is held meanwhile.
        """
        if not self.is_sent:
            return None
        is_preview, is_in_place = (
            "preview" in self.request.POST,
            "HX-Request" in self.request.headers,
        )
        try:
            self._receive()
            seen = look() if look and (is_preview or is_slow) else None
            if is_preview and seen:
                self.outcome = seen
            else:
                with transaction.atomic():
                    self.outcome = store()
                    transaction.set_rollback(is_preview)
        except Refused as refusal:
            self.problems = refusal.problems
        if self.outcome and not is_preview:
            told = [f"Imported {self.outcome.summary}.", *self.outcome.notes]
            messages.success(self.request, " ".join(told))
            return (HttpResponseClientRedirect if is_in_place else redirect)(self.outcome.url)
        return render(self.request, "parts/preview.html", {"upload": self}) if is_in_place else None

    @property
    def source(self) -> Source:
        if len(self.sources) != 1:
            raise Refused("Choose one file.")
        return self.sources[0]

    @property
    def shown_problems(self) -> Sequence[str]:
        more = len(self.problems) - _SHOWN_PROBLEMS
        return [*self.problems[:_SHOWN_PROBLEMS], *[f"And {more} more."] * (more > 0)]

    @property
    def headings_digest(self) -> str:
        return _digest(self.grid.written.cells) if self.grid else ""

    @cached_property
    def headings(self) -> Headings | None:
        with suppress(Refused):
            return self._headings(self.sources) if self.sources else None
        return None

    @cached_property
    def grid(self) -> Grid | None:
        """The table whose columns are shown: the widest of those that could be meant."""
        if not self.headings:
            return None
        with suppress(Refused):
            found = [
                table
                for source in self.sources
                for table in source.tables(self.headings.is_header)
                if source.sheet in ("", table.sheet)
            ]
            widest = max(found, key=lambda t: len(t.header.cells) * len(t.rows), default=None)
            return widest or self.sources[0].likely_table()
        return None

    @property
    def columns(self) -> list[Mapped]:
        if not self.grid or not self.headings:
            return []
        grid, meanings = self.grid, self.headings.meanings(self.grid)
        return [
            Mapped(
                f"column:{key}",
                key,
                [row.cell(index) for row in grid.rows[:_SHOWN_ROWS]],
                meanings[index],
                self._said.get(f"column:{key}", ""),
            )
            for index, key in enumerate(column_keys(grid.written)[:_SHOWN_COLUMNS])
            if grid.written.cell(index) or any(row.cell(index) for row in grid.rows)
        ]

    @property
    def settings(self) -> list[Question]:
        """Those ways of reading that apply to these files."""
        asked = Choices(self._said)
        with suppress(Refused):
            titles = [sheet.title for sheet in self.source.sheets()] if self.headings else []
            if len(titles) > 1:
                asked.ask("sheet", "Sheet", {"": "By its headings"} | {t: t for t in titles})
        if any(not source.is_workbook for source in self.sources):
            asked.ask("encoding", "Encoding", {"": "As the file shows"} | ENCODINGS)
        if self.grid:
            asked.ask("mark", "Decimal mark", _MARKS)
        return list(asked.asked.values())

    def _receive(self) -> None:
        files = self.request.FILES.getlist("files")
        if not files:
            raise Refused("Choose a file. It must not be empty.")
        together = max(LARGEST_UPLOAD, self._largest)
        if sum(file.size or 0 for file in files) > together:
            raise Refused(
                f"A file may hold {self._largest // 2**20} MB, and all of them together "
                f"{together // 2**20} MB."
            )
        plain = [
            Source(file.name or "The file", file.read(self._largest + 1), largest=self._largest)
            for file in files
        ]
        self.digest = _digest([each.name for each in plain])
        said = {key: posted_text(self.request, key) for key in self.request.POST}
        self._read_as(plain, said)
        # What was said of other files does not hold for these. A mended file keeps its name or
        # its headings.
        if said.get("about", self.digest) != self.digest and not (
            self.grid and said.get("headed") == self.headings_digest
        ):
            self._read_as(plain, {})

    def _read_as(self, plain: Sequence[Source], said: dict[str, str]) -> None:
        self._said = said
        for cached in ("headings", "grid"):
            vars(self).pop(cached, None)
        self.choices = Choices(self._of_kind("choice"))
        encoding, mark = self._said.get("encoding", ""), self._said.get("mark", "")
        renamed = {key: name * (name != _UNUSED) for key, name in self._of_kind("column").items()}
        self.sources = [
            replace(
                each,
                encoding=encoding * (encoding in ENCODINGS),
                sheet=self._said.get("sheet", ""),
                mark=mark * (mark in _MARKS),
                columns=renamed,
            )
            for each in plain
        ]

    def _of_kind(self, kind: str) -> dict[str, str]:
        return {
            key.removeprefix(f"{kind}:"): value
            for key, value in self._said.items()
            if key.startswith(f"{kind}:") and value
        }


def _digest(texts: Sequence[str]) -> str:
    return hashlib.sha256(ascii(list(texts)).encode()).hexdigest()
