"""The rows of a long text file, held in little more memory than the file takes."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any

from elicit.text.reading import Row

MOST_UNPACKED = 10_000
# Decoded text holds none.
_BETWEEN_CELLS = "\0"


def packed(rows: Iterable[Row]) -> Sequence[Row]:
    """Not for a workbook's rows: its numbers would come back as plain text."""
    rest = iter(rows)
    first = list(islice(rest, MOST_UNPACKED + 1))
    return first if len(first) <= MOST_UNPACKED else _PackedRows(chain(first, rest))


class _PackedRows(Sequence[Row]):
    """One string for each row, since one for each cell takes four times the memory."""

    def __init__(self, rows: Iterable[Row]) -> None:
        self._lines, self._texts = array("L"), list[str]()
        for row in rows:
            self._lines.append(row.line)
            self._texts.append(_BETWEEN_CELLS.join(row.cells))

    def __len__(self) -> int:
        return len(self._texts)

    def __iter__(self) -> Iterator[Row]:
        return map(_unpacked, self._lines, self._texts)

    def __getitem__(self, place: Any) -> Any:
        if not isinstance(place, slice):
            return _unpacked(self._lines[place], self._texts[place])
        part = _PackedRows(())
        part._lines, part._texts = self._lines[place], self._texts[place]
        return part


def _unpacked(line: int, text: str) -> Row:
    return Row(line, tuple(text.split(_BETWEEN_CELLS)))
