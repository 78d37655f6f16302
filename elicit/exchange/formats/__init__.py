"""Readers of quantile studies, shared by uploads and `elicit score`. They need no Django."""

from dataclasses import replace
from pathlib import PurePath

from elicit.errors import Refused
from elicit.exchange.formats.excalibur import read_excalibur
from elicit.exchange.formats.long_table import read_long_table
from elicit.exchange.formats.study_file import StudyFile
from elicit.text.reading import decode, is_guessed

__all__ = ["StudyFile", "read_study"]


def read_study(files: dict[str, bytes]) -> StudyFile:
    """Read one long table, or a `.dtt` and its `.rls`, given as file name to content."""
    by_kind: dict[str, list[str]] = {}
    for name in files:
        suffix = PurePath(name).suffix.lower()
        by_kind.setdefault(suffix if suffix in (".dtt", ".rls") else "table", []).append(name)
    if set(by_kind) == {".rls"}:
        raise Refused(f"{by_kind['.rls'][0]} holds realizations only. Give its .dtt file too.")
    if len(files) != len(by_kind) or set(by_kind) not in ({"table"}, {".dtt"}, {".dtt", ".rls"}):
        raise Refused("Give one study at a time: one CSV file, or one .dtt file with its .rls.")
    texts = {kind: (name, decode(files[name], name)) for kind, (name,) in by_kind.items()}
    if "table" in texts:
        study = read_long_table(*texts["table"])
    else:
        study = read_excalibur(texts[".dtt"], texts.get(".rls"))
    guesses = (
        f"{name} is not UTF-8, and was read as Windows-1252. Check any accented letters."
        for name, data in files.items()
        if is_guessed(data)
    )
    differ = len({PurePath(name).stem.lower() for name in files}) > 1
    joined = [f"{' and '.join(files)} have different names, and were read as one study."] * differ
    return replace(study, notices=(*study.notices, *joined, *guesses))
