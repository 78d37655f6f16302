"""Readers of quantile studies, shared by uploads and `elicit score`. They need no Django."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath

from elicit.errors import Refused
from elicit.exchange.formats.excalibur import read_excalibur
from elicit.exchange.formats.quantile_tables import read_quantile_tables
from elicit.exchange.formats.study_file import StudyFile
from elicit.text.choices import Choices
from elicit.text.sources import Source

__all__ = ["StudyFile", "are_plain_tables", "read_study"]


def read_study(sources: Sequence[Source], choices: Choices | None = None) -> StudyFile:
    """Read the files of one study, in whichever format they are."""
    read = read_quantile_tables if are_plain_tables(sources) else _read_excalibur
    study = read(sources, choices or Choices())
    return replace(study, notices=(*study.notices, *(n for each in sources for n in each.notes)))


def are_plain_tables(sources: Sequence[Source]) -> bool:
    """Whether they are in no other program's format, so that their columns can be mapped."""
    return not any(_suffix(each) in (".dtt", ".rls") for each in sources)


def _read_excalibur(sources: Sequence[Source], choices: Choices) -> StudyFile:
    texts = {_suffix(each): (each.name, each.text()) for each in sources}
    if set(texts) == {".rls"}:
        raise Refused(f"{sources[0].name} holds realizations only. Give its .dtt file too.")
    if len(sources) != len(texts) or set(texts) - {".dtt", ".rls"}:
        raise Refused("Give one study at a time: one .dtt file with its .rls.")
    study = read_excalibur(texts[".dtt"], texts.get(".rls"), choices)
    if len({PurePath(each.name).stem.lower() for each in sources}) == 1:
        return study
    names = " and ".join(each.name for each in sources)
    joined = f"{names} have different names, and were read as one study."
    return replace(study, notices=(*study.notices, joined))


def _suffix(source: Source) -> str:
    return PurePath(source.name).suffix.lower()
