"""`elicit score inversion`."""

import argparse
import json
from dataclasses import asdict, replace
from pathlib import Path

from elicit.cli.score.files import source_of, write_new
from elicit.cli.score.terminal import note, print_table
from elicit.errors import Refused
from elicit.exchange.formats.runs import LARGEST_RUNS_FILE, RunColumns, runs_table
from elicit.text.columns import Columns
from elicit.text.display import listing, percent
from elicit.text.numbers import as_fraction
from scoring.methods import InvalidInput, inversion

QUANTILES = Columns(words=("query",), numbers=("percentile", "value"))


def add_parser(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, help="a row for each run; a column for each query and each target")
    add(
        "--quantiles",
        type=Path,
        required=True,
        metavar="FILE",
        help="columns: query, percentile, value",
    )
    add("--parfum", action="store_true", help="use PARFUM even where IPF would fit")
    add("--weighted", type=Path, metavar="FILE", help="write the runs with their weights, as CSV")
    add("--json", action="store_true", help="print JSON instead of tables")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    queries, notes = _read_queries(options)
    source, columns = source_of(options, largest=LARGEST_RUNS_FILE), RunColumns(list(queries))
    runs = columns.read(source.table(columns.is_header), source.name)
    if lacking := [name for name in queries if name not in runs.queries]:
        raise Refused(
            f"{options.quantiles}: {options.file} has no column for {listing(lacking)}, only for "
            f"{listing(runs.names)}. Check the spelling, or remove those quantiles."
        )
    notes += runs.notes
    used = [queries[name] for name in runs.queries]
    try:
        result = inversion.analyse(
            inversion.Runs(used, dict(zip(runs.names, runs.values, strict=True))),
            inversion.Settings("parfum" if options.parfum else "ipf"),
        )
    except InvalidInput as problem:
        raise Refused(f"{options.file}: {problem}") from None
    notes += result.warnings
    if options.weighted:
        write_new(options.weighted, runs_table(runs.names, runs.values, result.weights).as_csv())
    if options.json:
        print(json.dumps({**_document(result, used), "notices": notes}, indent=2))
        return
    _print(result, used)
    for each in notes:
        note(each)


def _read_queries(options: argparse.Namespace) -> tuple[dict[str, inversion.Query], list[str]]:
    source = replace(source_of(options, options.quantiles), sheet="", columns={})
    records, notes = QUANTILES.read(source)
    found: dict[str, dict[float, float]] = {}
    for record in records:
        own = found.setdefault(record.text("query"), {})
        level = as_fraction(record.number("percentile", unit="%"))
        if level in own:
            raise Refused(f"{record.place}: this percentile of this query was given before.")
        own[level] = record.number("value")
    queries = {}
    for name, own in found.items():
        levels, values = zip(*sorted(own.items()), strict=True)
        if not 0 < levels[0] <= levels[-1] < 1 or levels[-1] < 0.01:
            raise Refused(f"{source.name}: give the percentiles of {name} like 5, 50 and 95.")
        try:
            queries[name] = inversion.Query(name, levels, values)
        except InvalidInput as problem:
            raise Refused(f"{source.name}: {problem}") from None
    return queries, notes


def _document(result: inversion.Result, queries: list[inversion.Query]) -> dict[str, object]:
    return {
        "algorithm": result.algorithm,
        "fitted": result.is_fitted,
        "infeasible": result.is_infeasible,
        "effective_size": result.effective_size,
        "queries": [
            {"id": query.name, "cells": [asdict(cell) for cell in cells]}
            for query, cells in zip(queries, result.cells, strict=True)
        ],
        "levels": inversion.LEVELS,
        "targets": [
            {"id": each.name, "mean": each.mean, "quantiles": each.quantiles}
            for each in result.targets
        ],
        "correlations": result.correlations,
        "rank_correlations": result.rank_correlations,
    }


def _print(result: inversion.Result, queries: list[inversion.Query]) -> None:
    print(
        f"{'Fitted' if result.is_fitted else 'Approximate'}, by {result.algorithm.upper()}; "
        f"effective sample size {int(result.effective_size)} of {len(result.weights)}\n"
    )
    print_table(
        ["Target", *map(percent, inversion.LEVELS), "Mean"],
        [[each.name, *each.quantiles, each.mean] for each in result.targets],
    )
    names = [each.name for each in result.targets]
    if len(names) > 1:
        print()
        rows = zip(names, result.rank_correlations, strict=True)
        print_table(["Rank correlation", *names], [[name, *row] for name, row in rows])
    print()
    print_table(
        ["Query", "Up to", "Runs", "Required", "Achieved"],
        [
            [query.name, cut, str(cell.runs), cell.required, cell.achieved]
            for query, cells in zip(queries, result.cells, strict=True)
            for cut, cell in zip((*query.quantiles, None), cells, strict=True)
        ],
    )
