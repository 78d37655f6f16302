"""An elicitr table: a name, then a block of columns for each variable."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from elicit.errors import Refused
from elicit.text.choices import Choices
from elicit.text.numbers import read_number
from elicit.text.reading import Row, is_missing
from elicit.text.sources import Grid

KINDS = {
    "best": "One column: best",
    "min max best": "Three columns: min, max, best",
    "min max best conf": "Four columns: min, max, best, confidence",
}
_MOST_ASKED = 200
_PART = re.compile(r"(.{0,200}?[^\W_])[\s_.-]{1,3}(min|max|best|conf)", re.I | re.S)
_DATE = re.compile(r"\d{1,4}([/.-])\d{1,2}\1\d{1,4}\b.*")


@dataclass(frozen=True)
class Block:
    """`columns` goes by part, and counts from the name's column."""

    code: str
    question: str
    columns: dict[str, int]


def names_parts(titles: Sequence[str]) -> bool:
    """Whether a heading is such as `var1_best`."""
    return any((m := _PART.fullmatch(title)) and m[2].lower() == "best" for title in titles)


def tidied(table: Grid) -> tuple[Grid, list[str]]:
    """With the name first, and no timestamp or blank column. Also the headings passed over.

    Columns of words are passed over only where the headings show which are the blocks.
    """
    titles, sample = table.header.cells, table.rows[:100]

    def filled(n: int) -> list[str]:
        return [row.cell(n) for row in sample if not is_missing(row.cell(n))]

    used = {n for row in table.rows for n, cell in enumerate(row.cells) if cell}
    kept = [n for n, title in enumerate(titles) if title or n in used]
    dates = [_DATE.fullmatch(cell) for cell in filled(kept[0])]
    if titles[kept[0]].casefold() == "timestamp" or (dates and all(dates)):
        kept.pop(0)
    others = [n for n in kept if not _PART.fullmatch(titles[n])]
    if not others:
        raise Refused(f"{table.place(table.header.line)}: no column holds the experts' names.")
    name = next((n for n in others if titles[n].casefold() == "name"), others[0])
    words = [
        n
        for n in others
        if n != name and names_parts(titles) and all(rough_number(c) is None for c in filled(n))
    ]
    order = [name, *(n for n in kept if n != name and n not in words)]

    def moved(row: Row) -> Row:
        return Row(row.line, (*map(row.cell, order), *row.cells[len(titles) :]))

    rows = [moved(row) for row in table.rows]
    tidy = replace(table, written=moved(table.written), header=moved(table.header), rows=rows)
    return tidy, [titles[n] for n in words]


def value_titles(table: Grid) -> Sequence[str]:
    return table.header.cells[1:]


def blocks_by_heading(table: Grid) -> list[Block] | None:
    found: dict[str, dict[str, int]] = {}
    for n, title in enumerate(value_titles(table), 1):
        match = _PART.fullmatch(title)
        if not match or found.setdefault(match[1], {}).setdefault(match[2].lower(), n) != n:
            return None
    if any(set(parts) not in [set(kind.split()) for kind in KINDS] for parts in found.values()):
        return None
    return [Block(code, code, parts) for code, parts in found.items()]


def blocks_by_position(table: Grid, choices: Choices) -> list[Block]:
    """elicitr ignores headings, so each block is asked for, with the widest that fits on offer."""
    titles, blocks, start = value_titles(table), list[Block](), 1
    if len(titles) > _MOST_ASKED:
        raise Refused(
            f"{table.place(table.header.line)}: with more than {_MOST_ASKED} columns, head them "
            "as in var1_min, var1_max, var1_best, var1_conf."
        )
    while start <= len(titles):
        code, title = f"var{len(blocks) + 1}", titles[start - 1]
        left = len(titles) - start + 1
        options = {kind: label for kind, label in KINDS.items() if len(kind.split()) <= left}
        usual = next(k for k in reversed(options) if _fits(table, start, len(k.split())))
        kind = choices.ask(f"block:{start}", f"{code}, from “{title[:60]}”", options, usual=usual)
        blocks.append(
            Block(code, title or code, {p: start + n for n, p in enumerate(kind.split())})
        )
        start += len(blocks[-1].columns)
    return blocks


def rough_number(cell: str) -> float | None:
    """Enough to tell a layout by."""
    try:
        return read_number(cell, unit="%", mark="," if "," in cell else ".")
    except Refused:
        return None


def _fits(table: Grid, first: int, width: int) -> bool:
    """For most rows, so that one slip is reported and does not change the layout."""

    def is_sound(row: Row) -> bool:
        values = [n for i in range(width) if (n := rough_number(row.cell(first + i))) is not None]
        is_ordered = len(values) == width and values[0] <= values[2] <= values[1]
        return is_ordered and all(50 <= confidence <= 100 for confidence in values[3:])

    rows = [row for row in table.rows[:100] if not is_missing(row.cell(first))]
    return width == 1 or sum(map(is_sound, rows)) > 0.7 * len(rows)
