"""Write ANDURYL's JSON, and its pair of CSV files."""

import json
import math
from collections.abc import Iterable

from elicit.exchange.formats.study_file import StudyFile
from elicit.exchange.formats.writing import (
    Written,
    details_lost,
    fit_ids,
    groups_lost,
    loss,
    lower_bound,
    on_shared_levels,
    one_line,
    tasks_lost,
)
from scoring.methods.classical import Item

# ANDURYL 1.2.2 refuses every other version, its own included.
_VERSION = "1.2.1"
_LONGEST_ID = 200


def write_anduryl_json(study: StudyFile) -> Written:
    """Absent numbers are bare NaN, as ANDURYL writes them."""
    items, experts = study.panel.items, study.panel.experts
    document = {
        "version": _VERSION,
        "experts": {e.id: {"name": e.id, "user_weight": math.nan} for e in experts},
        "items": {
            item.id: {
                "realization": _numbers([item.realization])[0],
                "scale": _scale(item),
                "question": study.wordings[item.id].question,
                "quantiles": item.levels,
                "unit": study.wordings[item.id].unit,
                "bounds": _numbers([lower_bound(item), item.upper]),
                "overshoots": _numbers([item.overshoot_below, item.overshoot_above]),
            }
            for item in items
        },
        "assessments": {
            expert.id: {
                item.id: _numbers(answer or [None] * len(item.levels))
                for item, answer in zip(items, expert.answers, strict=True)
            }
            for expert in experts
        },
    }
    on_logs = (i.id for i in items if i.log and (lower_bound(i), i.upper) != (None, None))
    losses = (
        *loss(
            "ANDURYL 1.2.2 holds the logarithms against a log variable's bounds, so its scores "
            "can differ",
            on_logs,
        ),
        *tasks_lost(study),
        *groups_lost(study),
    )
    return Written({".json": json.dumps(document, indent=1).encode()}, losses)


def write_anduryl_csv(study: StudyFile) -> Written:
    """With commas. ANDURYL knows no quoting, so no text may hold one."""
    panel, losses = on_shared_levels(study.panel)
    ids, renamed = fit_ids([item.id for item in panel.items], _cell, _LONGEST_ID)
    experts, respelled = fit_ids([expert.id for expert in panel.experts], _cell, _LONGEST_ID)
    asked = {item.id: study.wordings[item.id].question for item in panel.items}
    items = [["itemid", "realization", "scale", "question"]]
    for item, name in zip(panel.items, ids, strict=True):
        truth = "" if item.realization is None else repr(float(item.realization))
        items.append([name, truth, _scale(item), _cell(asked[item.id])])
    levels = panel.items[0].levels
    assessments = [["expertid", "itemid", *map(repr, levels)]] + [
        [who, name, *map(repr, _numbers(answer or [None] * len(levels)))]
        for expert, who in zip(panel.experts, experts, strict=True)
        for name, answer in zip(ids, expert.answers, strict=True)
    ]
    losses += [*details_lost(study), *renamed, *respelled]
    losses += loss(
        "Commas, quotation marks, line breaks and leading signs are changed in questions",
        (name for name, text in asked.items() if _cell(text) != text),
    )
    files = {"-items.csv": _file(items), "-assessments.csv": _file(assessments)}
    return Written(files, tuple(losses))


def _scale(item: Item) -> str:
    return "log" if item.log else "uni"


def _numbers(values: Iterable[float | None]) -> list[float]:
    return [math.nan if value is None else float(value) for value in values]


def _cell(text: str) -> str:
    """A spreadsheet would run a cell that opens with a sign, so it gets an apostrophe."""
    plain = one_line(text).replace(",", ";").replace('"', "'")
    return "'" * plain.startswith(("=", "+", "-", "@")) + plain


def _file(rows: list[list[str]]) -> bytes:
    return "".join(",".join(row) + "\r\n" for row in rows).encode()
