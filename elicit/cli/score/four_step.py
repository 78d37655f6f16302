"""`elicit score four-step`."""

import argparse
import json
from dataclasses import asdict
from pathlib import Path

from elicit.cli.score.files import read_records
from elicit.cli.score.terminal import note, print_table
from elicit.errors import Refused
from elicit.text.columns import Columns
from elicit.text.display import listing
from elicit.text.records import Record
from elicit.text.scales import read_scale
from scoring.methods.delphi import FEWEST_RESPONDENTS
from scoring.methods.four_step import Answer, Interval, Item, average, standardise
from scoring.methods.wording import titled

VALUES = ("lowest", "highest", "best")
BOUNDS = ("lower_bound", "upper_bound")


def add_parser(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "file",
        type=Path,
        help="columns: expert, variable, scale, lowest, highest, best, confidence",
    )
    add("--level", type=float, default=80, help="stretch intervals to this percentage; default: 80")
    add("--json", action="store_true", help="print JSON instead of a table")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    if not 50 <= options.level < 100:
        raise Refused("--level is a percentage from 50 to below 100, such as 80.")
    numbers = (*VALUES, "confidence", *BOUNDS)
    items: dict[str, Item] = {}
    intervals: dict[str, dict[str, Interval]] = {}
    found = read_records(options, Columns(("expert", "variable", "scale"), numbers, BOUNDS))
    records = [each for each in found if not all(map(each.is_missing, VALUES))]
    if not records:
        raise Refused(f"{options.file} holds no answers.")
    scales = {each.cells["variable"]: word for each in found if (word := each.cells["scale"])}
    for record in records:
        word = record.cells["scale"] or scales.get(record.text("variable")) or record.text("scale")
        expert, (item, answer) = record.text("expert"), _read(record, word)
        own = intervals.setdefault(item.id, {})
        with record.blame():
            if items.setdefault(item.id, item) != item:
                raise Refused(f"{item.id} has another scale or other bounds on an earlier row.")
            if expert in own:
                raise Refused(f"{titled('expert', expert)} answers {item.id} a second time.")
            own[expert] = standardise(answer, item, options.level)
    means = {
        name: average(list(own.values()), log=items[name].log) for name, own in intervals.items()
    }
    for name, own in intervals.items():
        if len(own) < FEWEST_RESPONDENTS:
            note(f"fewer than {FEWEST_RESPONDENTS} experts answered {name}.")
        if clipped := [expert for expert, each in own.items() if each.clipped]:
            note(f"the stretched interval of {listing(clipped)} on {name} is clipped at a bound.")
    if options.json:
        print(
            json.dumps(
                {"variables": [{"id": name, **asdict(mean)} for name, mean in means.items()]},
                indent=2,
            )
        )
    else:
        rows = [(name, m.lower, m.best, m.upper, len(intervals[name])) for name, m in means.items()]
        print_table(["Variable", "Lower", "Best", "Upper", "Experts"], rows)


def _read(record: Record, word: str) -> tuple[Item, Answer]:
    with record.blame("scale"):
        scale = read_scale(word)
    is_task = scale == "task"
    lower, upper = (
        None if record.is_missing(name) else record.number(name, probability=is_task)
        for name in BOUNDS
    )
    if is_task:
        upper = 1.0 if upper is None else min(upper, 1.0)
    values = {name: record.number(name, probability=is_task) for name in VALUES}
    item = Item(record.text("variable"), log=scale != "uniform", lower=lower, upper=upper)
    confidence = record.number("confidence", unit="%")
    if confidence <= 1 and not record.text("confidence").endswith("%"):
        confidence = round(confidence * 100, 10)  # No confidence is as low as 1%.
    return item, Answer(**values, confidence=confidence)
