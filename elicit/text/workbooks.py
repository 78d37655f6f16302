"""XLSX, XLS and ODS workbooks as rows of text."""

import io
import json
import re
import subprocess
import sys
import zipfile
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Any

from elicit.errors import Refused
from elicit.text import workbook_process
from elicit.text.numbers import Exact
from elicit.text.reading import MOST_ROWS, Row, row_of, trim

LARGEST_UNPACKED = 200 * 2**20
_MOST_SECONDS = 60
_ZIP, COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Sheet:
    title: str
    rows: tuple[Row, ...]
    hidden: bool = False


def is_workbook(data: bytes) -> bool:
    """By its first bytes, whatever it is called. Any zip archive passes."""
    return data.startswith((_ZIP, COMPOUND_FILE))


@lru_cache(maxsize=2)  # A preview and the import that follows it read the same bytes.
def read_workbook(data: bytes, name: str) -> tuple[Sheet, ...]:
    unreadable = Refused(
        f"{name} cannot be read as an XLSX, XLS or ODS workbook. It may be damaged, or locked by "
        "a password. Open it, save a copy, and try that."
    )
    too_large = Refused(
        f"{name} is too large. A workbook may unpack to {LARGEST_UNPACKED // 2**20} MB and span "
        f"{workbook_process.MOST_CELLS:,} cells, with {MOST_ROWS:,} rows on a sheet. Look for "
        "a stray entry far below or beside the table."
    )
    try:
        if data.startswith(_ZIP):
            parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
            if sum(part.file_size for part in parts) > LARGEST_UNPACKED:
                raise too_large
        done = subprocess.run(
            [sys.executable, "-P", workbook_process.__file__],
            input=data,
            capture_output=True,
            timeout=_MOST_SECONDS,
        )
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise unreadable from None
    except subprocess.TimeoutExpired:
        raise too_large from None
    if done.returncode:
        ran_out = re.search(
            b"limit exceeded|memory allocation|MemoryError|capacity overflow", done.stderr
        )
        raise too_large if ran_out or done.returncode == workbook_process.TOO_LARGE else unreadable
    sheets = json.loads(done.stdout)
    if any(len(rows) > MOST_ROWS for _, _, rows in sheets):
        raise too_large
    return tuple(Sheet(title, _rows(rows), hidden) for title, hidden, rows in sheets)


def _rows(rows: list[list[Any]]) -> tuple[Row, ...]:
    found = (row_of(line, [_cell(cell) for cell in row]) for line, row in enumerate(rows, 1))
    return tuple(filter(None, found))


def _cell(cell: str | list[Any]) -> str:
    if isinstance(cell, str):
        return cell and trim(re.sub("\r\n?", "\n", cell).replace("\0", ""))
    value, is_percentage = cell
    if is_percentage:
        return Exact(f"{(Decimal(repr(value)) * 100).normalize():f}%")
    return Exact(repr(value).removesuffix(".0"))
