"""`elicit score variability`."""

import argparse
import json
from dataclasses import replace
from pathlib import Path

from elicit.cli.score.files import source_of
from elicit.cli.score.terminal import note, print_table
from elicit.errors import Refused
from elicit.exchange.formats.counts import read_trials
from scoring.methods import InvalidInput, bayes
from scoring.methods.distributions import Summary


def add_parser(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "file",
        type=Path,
        help="columns: group, failures, trials; optionally estimate, error_factor",
    )
    add(
        "--bounds",
        type=float,
        nargs=2,
        metavar=("LOW", "HIGH"),
        help="the generic HEP's 5th and 95th percentiles; default: 1.2e-4 0.3",
    )
    add(
        "--family",
        choices=["lognormal", "beta"],
        default="lognormal",
        help="lognormal is Stage I, the default; beta is the crew-pattern model",
    )
    add("--json", action="store_true", help="print JSON instead of tables")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    evidence, notes = read_trials(source_of(options), tags=False)
    has_plant = any(each.at_plant for each in evidence.records) or any(
        each.at_plant for each in evidence.judgments
    )
    settings = bayes.Settings(model="stage2" if has_plant else "stage1")
    if options.bounds:
        settings = replace(settings, bounds=tuple(options.bounds))
    if options.family == "beta":
        settings = replace(settings, model="patterns")
        groups = (replace(each, tags=(("group", each.task),)) for each in evidence.records)
        evidence = replace(evidence, records=tuple(groups))
        notes += ["The beta family takes no bounds."] * bool(options.bounds)
    try:
        result = bayes.analyse(evidence, settings)
    except InvalidInput as problem:
        raise Refused(f"{options.file}: {problem}") from None
    notes += [each.message for each in result.warnings]
    if options.json:
        document = {
            "hep": _figures(result.hep.summary),
            "groups": [{"id": row.label, **_figures(row.summary)} for row in result.rows],
            "change": result.change,
            "notices": notes,
        }
        print(json.dumps(document, indent=2))
        return
    for title, rows in (("Model", result.comparison), ("Group", result.rows)):
        print_table(
            [title, "Mean", "5%", "Median", "95%", "Error factor"],
            [[row.label, *_figures(row.summary).values()] for row in rows],
        )
        print()
    for each in notes:
        note(each)


def _figures(found: Summary) -> dict[str, float]:
    return {
        "mean": found.mean,
        "p5": found.p05,
        "p50": found.p50,
        "p95": found.p95,
        "error_factor": found.error_factor,
    }
