"""The workbook that Elicit exports. Of its many tables, only those of quantiles are read back."""

import re
from collections.abc import Sequence
from dataclasses import replace

from elicit.errors import Refused
from elicit.exchange.formats.quantile_tables import read_quantile_tables
from elicit.exchange.formats.study_file import StudyFile
from elicit.text.choices import Choices
from elicit.text.sources import Source
from elicit.text.workbooks import Sheet

_QUANTILES = re.compile(r"Quantiles \d+")


class _OneSheet(Source):
    def sheets(self) -> Sequence[Sheet]:
        return [sheet for sheet in super().sheets() if sheet.title == self.sheet]


def is_own_workbook(source: Source) -> bool:
    return {"About", "Members", "Record"} <= {sheet.title for sheet in source.sheets()}


def read_own_workbook(sources: Sequence[Source], choices: Choices) -> StudyFile:
    if len(sources) > 1:
        raise Refused("Give one study at a time: a workbook from Elicit holds all of it.")
    [source] = sources
    titles = {s.title: s.title for s in source.sheets() if _QUANTILES.fullmatch(s.title)}
    if not titles:
        raise Refused(
            f"{source.name} has no sheet of quantiles. To move a whole study, import its bundle."
        )
    title = source.sheet or list(titles)[-1]
    if len(titles) > 1:
        title = choices.ask("exercise", "The exercise to import", titles, usual=title)
    study = read_quantile_tables([_OneSheet(source.name, source.data, sheet=title)], choices)
    note = f"Only the sheet {title} is read. To move a whole study, import its bundle."
    return replace(study, notices=(*study.notices, note))
