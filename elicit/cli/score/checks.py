"""The checks of `elicit score classical`: their options, tables and JSON."""

import argparse
from dataclasses import asdict, astuple
from typing import Any

from elicit.cli.score.terminal import note, print_table
from elicit.errors import Refused
from scoring.methods.classical import Checked, Request, Run, Settings

PATIENCE = 10


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("checks").add_argument
    add("--robustness", choices=["seeds", "experts"], help="recalculate without each of them")
    add("--leave-out", type=int, metavar="K", help="up to K at once; default: 1")
    add("--cross-validate", action="store_true", help="test the weights out of sample")
    add("--sample", type=int, metavar="N", help="at most N splits of each training size")
    add("--random-experts", type=int, metavar="N", help="compare with N shuffled panels")
    add("--seed", type=int, default=0, help="for sampling and shuffling; default: 0")


def requests(options: argparse.Namespace, settings: Settings) -> list[Request]:
    if options.leave_out is not None and not options.robustness:
        raise Refused("--leave-out needs --robustness seeds or --robustness experts.")
    if options.sample is not None and not options.cross_validate:
        raise Refused("--sample needs --cross-validate.")
    found, seed = [], options.seed
    if options.robustness:
        most = 1 if options.leave_out is None else options.leave_out
        found.append(Request(kind=options.robustness, settings=settings, leave_out=most))
    if options.cross_validate:
        found.append(
            Request(kind="cross_validation", settings=settings, sample=options.sample, seed=seed)
        )
    if options.random_experts is not None:
        found.append(
            Request(
                kind="random_experts", settings=settings, shuffles=options.random_experts, seed=seed
            )
        )
    return found


def announce(run: Run) -> None:
    if run.size.seconds > PATIENCE:
        note(f"{run.size.rows} recalculations will take roughly {run.size.seconds:.0f} seconds.")


def as_json(checked: Checked) -> dict[str, Any]:
    if found := checked.robustness:
        return {
            "robustness": list(map(asdict, found.rows)),
            "discrepancy": found.discrepancy,
            "verdict": found.verdict,
        }
    if checked.random_experts:
        return {"random_experts": list(map(asdict, checked.random_experts))}
    rows = [dict(zip(vars(row), astuple(row), strict=True)) for row in checked.cross_validation]
    return {"cross_validation": rows}


def print_checked(checked: Checked) -> None:
    print()
    if found := checked.robustness:
        print_table(
            ["Left out", "Calibration", "Info (seeds)", "Info (all)", "Change", "Lost"],
            [
                [", ".join(row.omitted), *astuple(row)[1:-1], str(len(row.lost))]
                for row in sorted(found.rows, key=lambda row: -row.severity)
            ],
        )
        mean, largest = sum(found.discrepancy) / len(found.discrepancy), max(found.discrepancy)
        print(
            f"\nVerdict: {found.verdict}. The experts' discrepancy is {mean:.3g} on average and "
            f"{largest:.3g} at most."
        )
    elif checked.random_experts:
        print_table(
            ["Among shuffled panels", "Real", "5%", "25%", "50%", "75%", "95%", "p"],
            [
                [f"{each.score}, {each.statistic}", each.real, *each.shuffled, each.p]
                for each in checked.random_experts
            ],
        )
    else:
        print_table(
            [
                "Training",
                "Splits",
                "Calibration",
                "(equal)",
                "Information",
                "(equal)",
                "Combined",
                "(equal)",
                "Wins",
                "Error of gain",
            ],
            [
                [
                    str(row.training_size),
                    str(row.splits),
                    *(
                        getattr(pool, score, None)
                        for score in ("calibration", "information", "combined")
                        for pool in (row.weighted, row.equal)
                    ),
                    row.wins,
                    row.difference_error,
                ]
                for row in checked.cross_validation
            ],
        )
