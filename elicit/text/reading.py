"""The one reader of text files and pasted tables."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from elicit.errors import Refused

LARGEST_FILE = 20 * 2**20
MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "–", "—"})
_DELIMITERS = "\t;,|"
_END = "\0"
_HEADER_WITHIN = 30
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True)
class Row:
    """Trimmed cells, with the line on which the row starts."""

    line: int
    cells: tuple[str, ...]
    delimiter: str = ""

    def cell(self, index: int | None) -> str:
        return self.cells[index] if index is not None and index < len(self.cells) else ""


def decode(data: bytes, name: str) -> str:
    """Go by the byte-order mark, then UTF-8, then Windows-1252. Lines end in LF afterwards."""
    if len(data) > LARGEST_FILE:
        raise Refused(f"{name} is larger than {LARGEST_FILE // 2**20} MB.")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise Refused(f"{name} is a workbook or an archive. Save the sheet as CSV and try again.")
    marked = next((codec for mark, codec in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    try:
        text = data.decode(marked or "utf-8-sig")
    except UnicodeDecodeError:
        if marked:
            raise Refused(f"{name} is marked as {marked.upper()} but is damaged.") from None
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise Refused(f"{name} is not a text file, or is UTF-16 with no mark. Save it as UTF-8.")
    text = unicodedata.normalize("NFC", text).replace("\u00a0", " ")
    return re.sub(r"\r+\n|\r", "\n", text).rstrip("\x1a")


def is_guessed(data: bytes) -> bool:
    """Whether `decode` had to assume Windows-1252, which other code pages also pass for."""
    marked = data.startswith(tuple(mark for mark, _ in _BYTE_ORDER_MARKS))
    return not marked and data.decode(errors="ignore").encode() != data


def heading(cell: str) -> str:
    """A column's name without case, spaces or underscores."""
    return re.sub(r"[\s_-]+", "", cell).casefold()


def name_key(cell: str) -> str:
    """Equal for two spellings of one name."""
    return " ".join(unicodedata.normalize("NFKC", cell).casefold().split())


def read_table(text: str, is_header: Callable[[list[str]], bool]) -> tuple[Row, list[Row]] | None:
    """The header row and the rows under it, passing over titles; None if there is no header."""
    failure = None
    for delimiter in _DELIMITERS:
        rows = split_rows(text, delimiter)
        try:
            header = next(
                (
                    row
                    for _, row in zip(range(_HEADER_WITHIN), rows, strict=False)
                    if is_header([heading(cell) for cell in row.cells])
                ),
                None,
            )
        except Refused as refusal:
            failure = refusal
            continue
        if header:
            return header, [row for row in rows if row.cells != header.cells]
    if failure:
        raise failure
    return None


def split_rows(text: str, delimiter: str) -> Iterator[Row]:
    """The rows that hold anything."""
    reader = csv.reader(io.StringIO(f"{text}\n{_END}"), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if cells == [_END]:
                return
            if any(_has_swallowed_rows(cell, delimiter, len(cells)) for cell in cells):
                raise csv.Error
            trimmed = [_trim(cell) for cell in cells]
            while trimmed and not trimmed[-1]:
                trimmed.pop()
            if trimmed:
                yield Row(line, tuple(trimmed), delimiter)
            line = reader.line_num + 1
    except csv.Error:
        raise Refused(
            f"Row {line}: a quotation mark opens a cell that runs on into other rows."
        ) from None


def _has_swallowed_rows(cell: str, delimiter: str, columns: int) -> bool:
    later_lines = cell.split("\n")[1:]
    return _END in cell or any(each.count(delimiter) >= max(columns - 1, 4) for each in later_lines)


def split_names(text: str) -> list[str]:
    """The distinct names in a cell such as `Operators; Night shift`."""
    return list(dict.fromkeys(filter(None, map(str.strip, re.split("[;,]", text)))))


def _trim(cell: str) -> str:
    """Also drops the apostrophe that our own downloads put before text such as `-dT`."""
    cell = unicodedata.normalize("NFC", cell).replace("\u00a0", " ").strip().strip("\ufeff\u200b")
    return re.sub("^'(?=[-+=@])", "", cell)
