"""Read a table with named columns from a file, and say what had to be assumed."""

from collections.abc import Sequence
from pathlib import Path

from elicit.cli.score.terminal import note, read_file
from elicit.text import records


def read_records(
    path: Path, words: Sequence[str], numbers: Sequence[str], optional: Sequence[str] = ()
) -> list[records.Record]:
    found, notes = records.read_records(read_file(path), str(path), words, numbers, optional)
    for each in notes:
        note(each)
    return found
