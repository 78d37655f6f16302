"""The file that a command reads, and the options that say how."""

import argparse
import shlex
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from elicit.cli.score.terminal import note
from elicit.errors import Refused
from elicit.text.choices import Choices
from elicit.text.columns import Columns
from elicit.text.display import listing
from elicit.text.reading import ENCODINGS, LARGEST_FILE
from elicit.text.records import Record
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


def add_choices(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--choose",
        action="append",
        default=[],
        type=_choice,
        metavar="KEY=VALUE",
        help="answer a question that the files raise; the refusal gives its key; may be repeated",
    )


@contextmanager
def choosing(options: argparse.Namespace, own_options: Sequence[str]) -> Iterator[Choices]:
    """The answers of `--choose`, and of the options that are named after a question's key."""
    chosen = dict(options.choose)
    choices = Choices({key: getattr(options, key) or "" for key in own_options} | chosen)
    try:
        yield choices
    except Refused as refusal:
        first, *others = refusal.problems
        for question in [each for each in choices.asked.values() if not each.answer][:1]:
            ways = (shlex.quote(f"{question.key}={value}") for value in question.options)
            first += f" To settle “{question.label}”, add --choose {' or '.join(ways)}."
        raise Refused(first, *others) from None
    for key, value in chosen.items():
        if key not in choices.asked and key not in own_options:
            asked = listing(list(choices.asked)) if choices.asked else "none"
            raise Refused(f"--choose {key}: the files raise no such question. Keys: {asked}.")
        if key in choices.asked and choices.asked[key].answer != value:
            raise Refused(f"--choose {key}: give {' or '.join(choices.asked[key].options)}.")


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


def read_records(
    options: argparse.Namespace, columns: Columns, path: Path | None = None
) -> list[Record]:
    found, notes = columns.read(source_of(options, path))
    for each in notes:
        note(each)
    return found


def write_new(path: Path, text: str) -> None:
    """Never over a file, which could be one of those just read."""
    try:
        with path.open("x", encoding="utf-8", newline="") as file:
            file.write(text)
    except OSError as error:
        raise Refused(f"{path}: {error.strerror}.") from None


def _renaming(text: str) -> tuple[str, str]:
    old, sign, new = text.rpartition("=")
    if not sign:
        raise argparse.ArgumentTypeError("write it like Panellist=expert")
    return old.strip(), new.strip()


def _choice(text: str) -> tuple[str, str]:
    key, sign, value = text.partition("=")
    if not sign:
        raise argparse.ArgumentTypeError("write it like language=ITA")
    return key.strip(), value.strip()
