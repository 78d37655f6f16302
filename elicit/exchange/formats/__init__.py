"""Readers of whole studies, shared by uploads and `elicit score`. They need no Django."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePath

from elicit.errors import Refused
from elicit.exchange.formats import elicipy, elicitr
from elicit.exchange.formats.anduryl import read_anduryl_json
from elicit.exchange.formats.archives import MOST_ARCHIVES, is_archive, unpack
from elicit.exchange.formats.excalibur import read_excalibur
from elicit.exchange.formats.interval_file import IntervalFile
from elicit.exchange.formats.own_workbook import is_own_workbook, read_own_workbook
from elicit.exchange.formats.quantile_tables import read_quantile_tables
from elicit.exchange.formats.study_file import StudyBuilder, StudyFile
from elicit.text.choices import Choices
from elicit.text.sources import Source

__all__ = ["IntervalFile", "StudyFile", "are_plain_tables", "read_quantiles", "read_study"]

Reader = Callable[[Sequence[Source], Choices], StudyFile | IntervalFile]


def read_study(
    sources: Sequence[Source], choices: Choices | None = None
) -> StudyFile | IntervalFile:
    """Read the files of one study, in whichever format they are, loose or in a zip."""
    archives = list(filter(is_archive, sources))
    if len(archives) > MOST_ARCHIVES:
        raise Refused(f"Give {MOST_ARCHIVES} zip files at most, or all the files in one.")
    files = [f for each in sources for f in (unpack(each) if each in archives else [each])]
    study = (_reader_of(files) or read_quantile_tables)(files, choices or Choices())
    return replace(
        study,
        name=sources[0].name if len(sources) == 1 else study.name,
        notices=(*study.notices, *(note for each in files for note in each.notes)),
    )


def read_quantiles(sources: Sequence[Source], choices: Choices | None = None) -> StudyFile:
    """A study that the classical model can score."""
    study = read_study(sources, choices)
    if not isinstance(study, StudyFile):
        raise Refused(f"{study.name} holds elicitr's intervals, not quantiles. Import it instead.")
    if not study.panel.experts:
        raise Refused(f"{study.name} holds questions only. Give the answer files too.")
    return study


def are_plain_tables(sources: Sequence[Source]) -> bool:
    """Whether they are in no other program's format, so that their columns can be mapped."""
    with suppress(Refused):
        return not any(map(is_archive, sources)) and not _reader_of(sources)
    return False


def _reader_of(sources: Sequence[Source]) -> Reader | None:
    """By the first sign that any of the files shows."""
    signs: list[tuple[Callable[[Source], object], Reader]] = [
        (lambda source: source.tables(elicipy.is_header), elicipy.read_elicipy),
        (lambda source: _suffix(source) in (".dtt", ".rls"), _read_excalibur),
        (_is_json, _read_json),
        (is_own_workbook, read_own_workbook),
        (elicitr.tables_in, elicitr.read_elicitr),
    ]
    # A workbook that cannot be opened says so once, and is not opened again for each sign.
    for source in sources:
        source.sheets()
    for shows, reader in signs:
        for source in sources:
            with suppress(Refused):  # The reader that gets the file will say what is wrong.
                if shows(source):
                    return reader
    return None


def _is_json(source: Source) -> bool:
    return _suffix(source) == ".json" or bool(re.match(r'\s*\{\s*"', source.text()))


def _read_json(sources: Sequence[Source], choices: Choices) -> StudyFile:
    if len(sources) > 1:
        raise Refused("Give one study at a time: ANDURYL's JSON file holds all of it.")
    return read_anduryl_json(StudyBuilder(sources[0].name, choices), sources[0].text())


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
