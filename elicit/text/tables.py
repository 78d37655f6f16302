"""A table that shows on a page and downloads as CSV."""

import csv
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from elicit.text.display import NO_VALUE, figure

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


@dataclass(frozen=True, slots=True)
class Cell:
    """`value` goes to CSV in full; a page shows `text`, with `note` in small type."""

    value: float | str | None
    text: str = ""
    note: str = ""
    link: str = ""

    @property
    def shown(self) -> str:
        if self.text or isinstance(self.value, str):
            return self.text or str(self.value)
        if self.value is None:
            return NO_VALUE
        return str(self.value) if isinstance(self.value, int) else figure(self.value)


@dataclass(frozen=True)
class Column:
    title: str
    numeric: bool = False
    on_page: bool = True


@dataclass(frozen=True, slots=True)
class Line:
    cells: Sequence[Cell]
    marked: bool = False


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    lines: Sequence[Line]

    @classmethod
    def of(
        cls, title: str, names: Iterable[str], rows: Iterable[Iterable[float | str | None]]
    ) -> "Table":
        """Plain values, for a download."""
        return cls(
            title, [Column(name) for name in names], [Line([Cell(v) for v in row]) for row in rows]
        )

    def as_csv(self) -> str:
        out = io.StringIO()
        writer = csv.writer(out)
        writer.writerow(_inert(column.title) for column in self.columns)
        writer.writerows([_inert(cell.value) for cell in line.cells] for line in self.lines)
        return out.getvalue()

    def for_page(self) -> list[tuple[Line, list[tuple[Column, Cell]]]]:
        return [
            (line, [pair for pair in zip(self.columns, line.cells, strict=True) if pair[0].on_page])
            for line in self.lines
        ]


def _inert(value: float | str | None) -> float | str | None:
    """Keep a spreadsheet from running users' text as a formula."""
    if isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS):
        return "'" + value
    return value
