"""The file that a command reads, and the options that say how."""

import argparse
from pathlib import Path

from elicit.cli.score.terminal import note
from elicit.errors import Refused
from elicit.text.reading import ENCODINGS, LARGEST_FILE
from elicit.text.records import Columns, Record
from elicit.text.sources import Source

_MARKS = {"point": ".", "comma": ","}


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("where the file leaves a doubt").add_argument
    add("--sheet", default="", metavar="NAME", help="the sheet of a workbook")
    add("--decimal", choices=_MARKS, help="the decimal mark")
    add("--encoding", choices=ENCODINGS, default="", metavar="NAME", help=", ".join(ENCODINGS))
    add(
        "--column",
        action="append",
        default=[],
        type=_renaming,
        metavar="HEADING=NAME",
        help="read a column under another name, or with none leave it out; may be repeated",
    )


def source_of(
    options: argparse.Namespace, path: Path | None = None, *, largest: int = LARGEST_FILE
) -> Source:
    path = path or options.file
    try:
        with path.open("rb") as file:
            data = file.read(largest + 1)
    except OSError as error:
        raise Refused(f"{path}: {error.strerror}.") from None
    mark = _MARKS.get(options.decimal, "")
    columns = dict(options.column)
    return Source(str(path), data, options.encoding, options.sheet, mark, columns, largest)


def read_records(options: argparse.Namespace, columns: Columns) -> list[Record]:
    found, notes = columns.read(source_of(options))
    for each in notes:
        note(each)
    return found


def _renaming(text: str) -> tuple[str, str]:
    old, sign, new = text.rpartition("=")
    if not sign:
        raise argparse.ArgumentTypeError("write it like Panellist=expert")
    return old.strip(), new.strip()
