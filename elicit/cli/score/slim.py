"""`elicit score slim`."""

import argparse
import json
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from elicit.cli.score.anchors import add_anchors, read_anchors
from elicit.cli.score.files import read_records
from elicit.cli.score.terminal import print_table
from elicit.errors import Refused
from elicit.text.columns import Columns
from elicit.text.records import Record
from scoring.methods import InvalidInput
from scoring.methods.slim import Factor, Result, Session, Settings, score

LINKS = {"log_hep": "log10(HEP)", "log_success": "log10(1 - HEP)"}


def add_parser(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, help="columns: task, psf, rating, ideal, weight (swing points)")
    add_anchors(parser)
    add(
        "--mode",
        choices=("range", "scale"),
        default="range",
        help="rescale ratings over the tasks' range, or over the whole scale; default: range",
    )
    add(
        "--link",
        choices=LINKS,
        default="log_hep",
        help="the logarithm that is linear in the index; default: log_hep",
    )
    add("--json", action="store_true", help="print JSON instead of a table")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    tasks, factors = _read(options)
    session = Session(tasks, factors, read_anchors(options.anchor, tasks), options.mode)
    try:
        result = score(session, Settings(options.link))
    except InvalidInput as problem:
        raise Refused(f"{options.file}: {problem}") from None
    warnings = [notice.message for notice in result.warnings]
    if result.refusal:
        if result.refusal.reason != "too_few_anchors":
            raise Refused(f"{options.file}: {result.refusal.message}")
        warnings.insert(0, result.refusal.message)
    if options.json:
        print(json.dumps(_document(session, result, warnings), indent=2))
    else:
        _print(session, result)
        for warning in warnings:
            print(f"Warning: {warning}")


def _read(options: argparse.Namespace) -> tuple[tuple[str, ...], tuple[Factor, ...]]:
    records = read_records(options, Columns(("task", "psf"), ("rating", "ideal", "weight")))
    rows: dict[str, dict[str, Record]] = {}
    for record in records:
        task, psf = record.text("task"), record.text("psf")
        if rows.setdefault(psf, {}).setdefault(task, record) is not record:
            raise Refused(f"{record.place}: {task} is rated on {psf} a second time.")
    tasks = tuple(dict.fromkeys(record.text("task") for record in records))
    factors = []
    for psf, own in rows.items():
        if unrated := [task for task in tasks if task not in own]:
            raise Refused(
                f"{options.file}: no row rates {unrated[0]} on {psf}. Rate every task on it."
            )
        ideal, weight = (_stated(list(own.values()), column) for column in ("ideal", "weight"))
        ratings = tuple(_level(own[task], "rating") for task in tasks)
        if (points := weight.points("weight")) < 0:
            raise Refused(f"{weight.place}, column weight: it must be 0 or more.")
        factors.append(Factor(psf, ratings, _level(ideal, "ideal"), points))
    return tasks, tuple(factors)


def _stated(records: Sequence[Record], column: str) -> Record:
    """The row that states a PSF's own value. Its other rows repeat that or leave it empty."""
    first, *others = [record for record in records if not record.is_missing(column)] or records[:1]
    for record in others:
        if record.points(column) != first.points(column):
            raise Refused(
                f"{record.place}, column {column}: {record.text('psf')} has "
                f"{first.text(column)} on an earlier row. Give each PSF one value."
            )
    return first


def _level(record: Record, column: str) -> int:
    value = record.number(column)
    if value not in range(1, 10):
        raise Refused(f"{record.place}, column {column}: it must be a whole number from 1 to 9.")
    return int(value)


def _document(session: Session, result: Result, warnings: list[str]) -> dict[str, object]:
    psfs = [factor.id for factor in session.factors]
    return {
        "tasks": [
            {"id": task.id, **asdict(task), "contributions": dict(zip(psfs, row, strict=True))}
            for task, row in zip(result.tasks, result.indices.contributions, strict=True)
        ],
        "mode": session.mode,
        "weights": dict(zip(psfs, result.indices.weights, strict=True)),
        "excluded": result.indices.excluded,
        "anchors": [asdict(anchor) for anchor in session.anchors],
        "calibration": result.calibration and asdict(result.calibration),
        "subset_range": result.subset_range,
        "sensitivity": [asdict(variant) for variant in result.sensitivity],
        "warnings": warnings,
    }


def _print(session: Session, result: Result) -> None:
    bounded = any(task.error_factor for task in result.tasks)
    header = ["Task", "SLI", "HEP", *(["Lower", "Upper"] if bounded else [])]
    rows = [(task.id, task.sli, task.hep, task.lower, task.upper) for task in result.tasks]
    print_table(header, [row[: len(header)] for row in rows])
    print()
    psfs = [factor.id for factor in session.factors]
    print_table(["PSF", "Weight"], list(zip(psfs, result.indices.weights, strict=True)))
    line = result.calibration
    if line and len(session.anchors) > 2:
        print()
        fits = zip(session.anchors, line.residuals, strict=True)
        print_table(["Anchor", "Given HEP", "Residual"], [(a.task, a.hep, r) for a, r in fits])
    print(f"\nMode: {session.mode}")
    if line:
        sign = "-" if line.b < 0 else "+"
        print(f"Link: {LINKS[line.link]} = {line.a:.4g} * SLI {sign} {abs(line.b):.4g}")
    if result.subset_range:
        print("Subset range: {:.4g} to {:.4g}".format(*result.subset_range))
    if bounded:
        print("Lower and upper bounds carry anchor uncertainty only.")
