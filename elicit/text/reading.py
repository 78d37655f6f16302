"""From bytes to text, and from text to rows of trimmed cells."""

import codecs
import csv
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from elicit.errors import Refused

LARGEST_FILE = 20 * 2**20
MOST_ROWS = 200_000
MOST_COLUMNS = 10_000
_NOT_AVAILABLE = frozenset({"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "\\n"})
MISSING = _NOT_AVAILABLE | {"none", "-", "--", "–", "—"}
ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western (Windows-1252)",
    "mac-roman": "Western (Mac)",
    "cp850": "Western (DOS)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp1253": "Greek (Windows-1253)",
    "cp1254": "Turkish (Windows-1254)",
    "cp932": "Japanese (Shift JIS)",
    "gb18030": "Chinese (GB 18030)",
    "cp949": "Korean (Windows-949)",
}
_END = "\0"
_INVISIBLE = "\ufeff\u00ad\u200b\u200e\u200f\u202a\u202c\u2060"
_SUMMARY = re.compile(
    r"((grand |sub-?)?totals?|sum|overall|all (experts|groups|crews|tasks)"
    r"|(group |panel |geometric |geo)?(mean|average|median)|std\.? ?dev\.?|standard deviation"
    r"|summe|gesamt|mittelwert|totale|totaal|moyenne|gemiddelde)( \(.*\))?:?",
    re.I,
)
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

    def cell(self, index: int | None) -> str:
        return self.cells[index] if index is not None and index < len(self.cells) else ""


def decode(data: bytes, name: str, encoding: str = "") -> str:
    """Unless told, go by the byte-order mark, then UTF-8, then Windows-1252. Lines end in LF."""
    known = _evident_encoding(data) if encoding in ("", "utf-16") else None
    try:
        text = data.decode(known or encoding or "utf-8")
    except UnicodeError:
        if known or encoding:
            raise Refused(f"{name} is damaged, or is not {(known or encoding).upper()}.") from None
        text = data.decode("cp1252", errors="replace")
    text = unicodedata.normalize("NFC", text.removeprefix("\ufeff")).replace("\u00a0", " ")
    return _without_zeros(re.sub(r"(?<!\r)\r+\n|\r", "\n", text), name).rstrip("\x1a")


def is_guessed(data: bytes) -> bool:
    """Whether `decode` had to assume Windows-1252, which other code pages also pass for."""
    return not _evident_encoding(data) and data.decode(errors="ignore").encode() != data


def heading(cell: str) -> str:
    """A column's name without case, spaces, underscores, R's dots, or a form's colon or star."""
    return re.sub(r"[\s_-]+|(?<=[^\W\d])\.", "", cell).lstrip("#").rstrip(":*").casefold()


def name_key(cell: str) -> str:
    """Equal for two spellings of one name."""
    seen = re.sub(f"[{_INVISIBLE}]", "", cell)
    return " ".join(unicodedata.normalize("NFKC", seen).casefold().split())


def is_missing(cell: str) -> bool:
    return cell.casefold() in MISSING


def is_missing_word(cell: str) -> bool:
    """Stricter, since `none` or a dash can be an answer where words are asked for."""
    return cell.casefold() in _NOT_AVAILABLE


def is_summary(name: str) -> bool:
    """Whether it heads figures that were worked out from the others, as `Total` does."""
    return bool(_SUMMARY.fullmatch(name))


def split_rows(text: str, delimiter: str) -> Iterator[Row]:
    """The rows that hold anything."""
    lines = (each[0] for each in re.finditer(".*\n|.+", f"{text}\n{_END}"))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if cells == [_END]:
                return
            if line > MOST_ROWS or len(cells) > MOST_COLUMNS:
                raise Refused(
                    f"Row {line}: a table may have {MOST_ROWS:,} rows and {MOST_COLUMNS:,} columns."
                )
            if any(_has_swallowed_rows(cell, delimiter, len(cells)) for cell in cells):
                raise csv.Error
            if row := row_of(line, [trim(cell) for cell in cells]):
                yield row
            line = reader.line_num + 1
    except csv.Error:
        raise Refused(
            f"Row {line}: a quotation mark opens a cell that runs on into other rows, or a cell "
            f"holds more than {csv.field_size_limit():,} characters."
        ) from None


def row_of(line: int, cells: list[str]) -> Row | None:
    """Without its empty cells on the right; None if that leaves nothing."""
    while cells and not cells[-1]:
        cells.pop()
    return Row(line, tuple(cells)) if cells else None


def split_names(text: str) -> list[str]:
    """The distinct names in a cell such as `Operators; Night shift`."""
    return list(dict.fromkeys(filter(None, map(str.strip, re.split("[;,]", text)))))


def trim(cell: str) -> str:
    """Also drops what guards text in a CSV file: the apostrophe of `'-dT`, and `="01"`."""
    cell = unicodedata.normalize("NFC", cell).replace("\u00a0", " ").strip().strip(_INVISIBLE)
    if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2:
        return cell[2:-1].strip()
    return re.sub("^'(?=[-+=@])", "", cell.strip())


def _without_zeros(text: str, name: str) -> str:
    """Bad exports end a cell with a zero byte, or pad the file. Others may hide lost text."""
    if "\0" not in text:
        return text
    unpadded = text.rstrip("\0")
    text = re.sub(r'(?<!\0)\0(?![^\s,;|"])', "", unpadded if unpadded.endswith("\n") else text)
    if (at := text.find("\0")) >= 0:
        row = text.count("\n", 0, at) + 1
        raise Refused(
            f"{name} is damaged, or is neither a text file nor a workbook: row {row} holds a "
            "zero byte."
        )
    return text


def _evident_encoding(data: bytes) -> str | None:
    """By its mark; or UTF-16 by the zero that goes with each ASCII character."""
    for mark, codec in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return codec
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) / 4 and not min(even, odd):
        return "utf-16-le" if odd else "utf-16-be"
    return None


def _has_swallowed_rows(cell: str, delimiter: str, columns: int) -> bool:
    later_lines = cell.split("\n")[1:]
    return _END in cell or any(each.count(delimiter) >= max(columns - 1, 4) for each in later_lines)


def summary_note(place: str, word: str) -> str:
    return f"{place}: “{word}” is taken to sum up the others, and was not used."
