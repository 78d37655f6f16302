"""Write EXCALIBUR's .dtt and .rls, in its own columns."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence

from elicit.exchange.formats.study_file import StudyFile
from elicit.exchange.formats.writing import (
    Written,
    details_lost,
    fit_ids,
    loss,
    on_shared_levels,
    one_line,
)
from scoring.methods.classical import Item, Panel

_MISSING = -999.5
_EXPERT_WIDTH, _ID_WIDTH, _NUMBER_WIDTH, _QUESTION_WIDTH = 8, 14, 14, 174
_DTT_SCALE_AT, _RLS_SCALE_AT = 35, 36


def write_excalibur(study: StudyFile) -> Written:
    panel, losses = on_shared_levels(study.panel)
    ids, renamed = fit_ids([item.id for item in panel.items], _ascii, _ID_WIDTH)
    experts, respelled = fit_ids([expert.id for expert in panel.experts], _ascii, _EXPERT_WIDTH)
    asked = [one_line(study.wordings[item.id].question) for item in panel.items]
    questions = [_western(text)[:_QUESTION_WIDTH].rstrip() for text in asked]
    losses += [*details_lost(study), *renamed, *respelled, *_numbers_lost(panel)]

    def lines(questions: Sequence[str]) -> tuple[list[str], list[str]]:
        return (
            list(_assessments(panel, experts, ids, questions)),
            list(_realizations(panel.items, ids, questions)),
        )

    dtt, rls = lines(questions)
    if not _shows_scales(dtt, rls):
        dtt, rls = lines([""] * len(ids))
        if _shows_scales(dtt, rls):
            losses.append(
                "The questions are left out: ANDURYL would take the “uni” or “log” in them for "
                "the scale."
            )
            questions = asked
        else:
            dtt, rls = lines(questions)
            losses.append(
                "ANDURYL will take the “uni” or “log” in the ids for the scale. Give it the JSON."
            )
    losses += loss(
        f"Questions are cut to {_QUESTION_WIDTH} Western letters",
        (item.id for item, a, b in zip(panel.items, asked, questions, strict=True) if a != b),
    )
    levels = panel.items[0].levels
    percentages = "".join(f" {100 * level:3.12g}" for level in levels)
    header = f"* CLASS ASCII OUTPUT FILE. NQ={len(levels):4}   QU={percentages}"
    return Written({".dtt": _file([header, *dtt]), ".rls": _file(rls)}, tuple(losses))


def _assessments(
    panel: Panel, experts: Sequence[str], ids: Sequence[str], questions: Sequence[str]
) -> Iterator[str]:
    for row, (expert, name) in enumerate(zip(panel.experts, experts, strict=True), 1):
        for n, (item, answer) in enumerate(zip(panel.items, expert.answers, strict=True)):
            values = " ".join(map(_number, answer or [None] * len(item.levels)))
            # One that opens like a further quantile is left to the .rls.
            is_shown = row == 1 and not re.match(r"[-+]?\d[.,]\d+[eE]", questions[n])
            start = f"{row:5} {name:>8} {n + 1:4} {ids[n]:>14} {_scale(item)}"
            yield f"{start} {values} {questions[n] * is_shown}".rstrip()


def _realizations(
    items: Sequence[Item], ids: Sequence[str], questions: Sequence[str]
) -> Iterator[str]:
    for n, (item, name, question) in enumerate(zip(items, ids, questions, strict=True), 1):
        yield f"{n:5} {name:>14} {_number(item.realization)} {_scale(item)} {question}".rstrip()


def _scale(item: Item) -> str:
    return "LOG" if item.log else "UNI"


def _number(value: float | None) -> str:
    """Six digits and a four-digit exponent or, where that would round, all the digits that fit."""
    value = _MISSING if value is None else value
    digits, exponent = f"{value:.5E}".split("E")
    usual = f"{digits}E{int(exponent):+05}"
    longer = (f"{value:.{places}E}" for places in (8, 7, 6))
    text = usual if float(usual) == value else next(t for t in longer if len(t) <= _NUMBER_WIDTH)
    return text.rjust(_NUMBER_WIDTH)


def _numbers_lost(panel: Panel) -> list[str]:
    rounded, tied, missing, doubtful = [], [], [], []
    for n, item in enumerate(panel.items):
        for given in ((item.realization,), *(expert.answers[n] for expert in panel.experts)):
            values = [value for value in given or () if value is not None]
            written = [float(_number(value)) for value in values]
            rounded += [item.id] * (written != values)
            tied += [item.id] * (len(set(written)) < len(set(values)))
            missing += [item.id for value in written if -1000 < value <= -999]
            doubtful += [item.id for value in written if value == -1000 or -999 < value <= -990]
    return [
        *loss("Numbers are rounded to eight or nine digits", rounded),
        *loss("Rounding makes quantiles equal, which cannot be scored", tied),
        *loss("Values between −1000 and −999 will be read as missing", missing),
        *loss("ANDURYL reads values from −1000 to −990 in this format as missing", doubtful),
    ]


def _shows_scales(dtt: list[str], rls: list[str]) -> bool:
    """ANDURYL looks for the scale where most lines have the later of “uni” and “log”."""
    for lines, column in ((dtt, _DTT_SCALE_AT), (rls, _RLS_SCALE_AT)):
        found = Counter(max(map(line.lower().find, ("uni", "log"))) for line in lines)
        if min(found, key=lambda place: (-found[place], place)) != column:
            return False
    return True


def _ascii(text: str) -> str:
    """Other letters take another width under each code page, and would shift the columns."""
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return "".join(c if c.isascii() else "_" for c in one_line("".join(letters)))


def _western(text: str) -> str:
    return text.encode("cp1252", errors="replace").decode("cp1252")


def _file(lines: list[str]) -> bytes:
    return "".join(f"{line}\r\n" for line in lines).encode("cp1252")
