"""Wide tables, such as a row for each expert and a column for each task."""

import re
from collections.abc import Sequence
from contextlib import suppress

from elicit.errors import Refused
from elicit.text.headings import split_remark
from elicit.text.numbers import read_number
from elicit.text.reading import heading, is_missing, is_summary
from elicit.text.sources import Grid

# Numbers about the row or its expert, as `heading` spells their columns.
_NO_ANSWERS = re.compile(
    r"|id|no|nr|row|index|unnamed:\d+|\.+\d+|timestamp|date|round|age|(years(of)?)?experience|years"
)
_RANGE_ENDS = ({"lower", "upper"}, {"min", "max"}, {"q5", "q95"}, {"p5", "p95"}, {"5th", "95th"})


def answer_columns(table: Grid, key: int) -> dict[int, str]:
    """The columns of numbers beside the one that names the rows, and what each is about.

    There are none if the rows' names keep repeating, as they do in a long table, or if the
    columns are the ends of ranges.
    """
    if len({row.cell(key) for row in table.rows}) <= len(table.rows) / 2:
        return {}
    found = {
        index: str(title)
        for index, title in enumerate(table.header.cells)
        if index != key
        and not _NO_ANSWERS.fullmatch(heading(title))
        and (index, title) != (0, "X")  # R's name for an index that it reads back.
        and not is_summary(title)
        and _holds_numbers([row.cell(index) for row in table.rows])
    }
    words = {word for title in found.values() for word in re.split(r"[\W_]+", title.casefold())}
    if any(ends <= words for ends in _RANGE_ENDS):
        return {}
    # A form's grid heads each column `Question [Task]`.
    questions = {split_remark(title)[0] for title in found.values()}
    if len(questions) == 1:
        found = {index: split_remark(title)[1] or title for index, title in found.items()}
    return found if len(found) > 1 else {}


def _holds_numbers(cells: Sequence[str]) -> bool:
    for cell in cells[:100]:
        with suppress(Refused):
            read_number(cell, probability=True, mark=".")
            return True
    return all(map(is_missing, cells)) and any(cells)
