"""`elicit score msf`."""

import argparse
import json
from pathlib import Path

from elicit.cli.score.files import source_of
from elicit.cli.score.terminal import note, print_table
from elicit.errors import Refused
from elicit.exchange.formats.counts import read_occasions
from scoring.methods import InvalidInput, msf


def add_parser(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, help="columns: errors, occasions; a row for each of 0 to n errors")
    add("--need", type=int, default=1, metavar="G", help="units that must work; default: 1")
    add(
        "--estimator",
        choices=["moments", "likelihood", "chi-square"],
        default="moments",
        help="default: moments",
    )
    add("--json", action="store_true", help="print JSON instead of tables")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    counts, notes = read_occasions(source_of(options))
    actions = msf.Actions(len(counts) - 1, options.need, "observed", counts=counts)
    try:
        result = msf.analyse(actions, msf.Settings(estimator=options.estimator.replace("-", "_")))
    except InvalidInput as problem:
        raise Refused(f"{options.file}: {problem}") from None
    notes += [each.message for each in result.warnings]
    figures = {name: getattr(result.estimate, name) for name in ("p", "k", "system_failure")}
    ranges = (result.p_interval, result.k_interval, result.failure_interval)
    intervals = dict(zip(figures, ranges, strict=True))
    if options.json:
        document = {
            **figures,
            "intervals": intervals,
            "expected": result.expected,
            "notices": notes,
        }
        print(json.dumps(document, indent=2))
        return
    print(f"{options.need} of {actions.units} units needed, by {options.estimator}\n")
    print_table(
        ["", "Estimate", "Likelihood, 95% lower", "95% upper"],
        [
            [name.replace("_", " "), value, *(intervals[name] or (None, None))]
            for name, value in figures.items()
        ],
    )
    print()
    rows = enumerate(zip(counts, result.expected, strict=True))
    print_table(
        ["Errors", "Observed", "Expected"], [[str(n), str(seen), due] for n, (seen, due) in rows]
    )
    for each in notes:
        note(each)
