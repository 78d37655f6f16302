"""`elicit score` for the five procedures of NUREG/CR-2743."""

import argparse
import json
from dataclasses import asdict, replace
from pathlib import Path

from elicit.cli.score.anchors import add_anchors, as_spelled, read_anchors
from elicit.cli.score.files import source_of
from elicit.cli.score.terminal import note, print_table
from elicit.errors import Refused
from elicit.exchange.formats.scaling import LAYOUTS, ranks_of
from scoring.methods import InvalidInput, scaling
from scoring.methods.wording import titled

# By the name of the layout.
PROCEDURES = {
    "paired": (scaling.paired, "paired comparisons"),
    "ranking": (scaling.rating, "rankings, with 1 the likeliest to fail"),
    "rating": (scaling.rating, "ratings, with the highest the likeliest to fail"),
    "direct": (scaling.direct, "direct estimates"),
    "indirect": (scaling.indirect, "chains of ratios"),
    "utility": (scaling.utility, "multiattribute utility (experimental)"),
}


def add_parser(parser: argparse.ArgumentParser, name: str) -> None:
    add = parser.add_argument
    add("file", type=Path, help=f"columns: {', '.join(LAYOUTS[name].columns)}")
    add_anchors(parser)
    add("--exclude", action="append", default=[], metavar="EXPERT", help="leave an expert out")
    if name != "direct":
        add(
            "--accept-slope", action="store_true", help="go on if the anchors run against the scale"
        )
    if name == "paired":
        add(
            "--standards",
            nargs="+",
            metavar="TASK",
            help="the tasks that every other was compared with",
        )
    if name == "utility":
        add("--as-group", action="store_true", help="pool weights and ratings before anchoring")
    add("--json", action="store_true", help="print JSON instead of a table")
    parser.set_defaults(run=run, layout=name, accept_slope=False, standards=(), as_group=False)


def run(options: argparse.Namespace) -> None:
    answers = LAYOUTS[options.layout].read(source_of(options))
    for each in answers.notes:
        note(each)
    tasks, ids = answers.tasks, [expert.id for expert in answers.experts]
    standards = tuple(dict.fromkeys(as_spelled(task, tasks) for task in options.standards))
    design = scaling.Design("standards" if standards else "full", standards)
    panel = scaling.Panel(
        tasks, answers.experts, read_anchors(options.anchor, tasks), design, options.as_group
    )
    settings = scaling.Settings(
        excluded=tuple(as_spelled(each, ids) for each in options.exclude),
        accept_slope=options.accept_slope,
    )
    try:
        if options.layout == "ranking":
            kept = (e if e.id in settings.excluded else _ranked(e, tasks) for e in panel.experts)
            panel = replace(panel, experts=tuple(kept))
        result = PROCEDURES[options.layout][0](panel, settings)
    except InvalidInput as problem:
        raise Refused(f"{options.file}: {problem}") from None
    if result.refusal and result.refusal.code == "wrong_slope":
        raise Refused(f"{options.file}: {result.refusal.message} To go on, add --accept-slope.")
    if options.json:
        print(json.dumps(asdict(result), indent=2))
    else:
        _print(result)


def _ranked(expert: scaling.Expert, tasks: tuple[str, ...]) -> scaling.Expert:
    try:
        return replace(expert, grades=scaling.grades_from_ranks(ranks_of(expert), tasks))
    except InvalidInput as problem:
        raise InvalidInput(
            f"{titled('Expert', expert.id)}: {problem} Mend it, or exclude the expert."
        ) from None


def _print(result: scaling.Result) -> None:
    columns = {
        "Scale": "scale",
        "HEP": "hep",
        "Lower": "lower",
        "Upper": "upper",
        "Judged lower": "judged_lower",
        "Judged upper": "judged_upper",
    }
    shown = {
        title: key
        for title, key in columns.items()
        if any(getattr(t, key) is not None for t in result.tasks)
    }
    print_table(
        ["Task", *shown],
        [(task.id, *(getattr(task, key) for key in shown.values())) for task in result.tasks],
    )
    if "Lower" in shown:
        print("Lower and upper are approximate 95% confidence limits, from disagreement alone.")
        if result.agreement.statistic == "W":
            print("They take the pairs of tasks, judged or implied, to be independent.")
    if result.judged_bounds:
        print(result.judged_bounds.explanation)
    if result.line:
        print(f"\nlog10(HEP) = {result.line.a:.4g} * scale {result.line.b:+.4g}")
    if len(result.anchors) > (2 if result.line else 1) and not result.refusal:
        print()
        print_table(
            ["Anchor", "Given", "Fitted", "Residual"],
            [(f.anchor.task, f.anchor.hep, f.fitted, f.residual) for f in result.anchors],
        )
    if checked := [each for each in result.experts if each.consistency is not None]:
        print()
        print_table(
            ["Expert", "Circular triads", "K"],
            [(e.id, e.circular_triads, e.consistency) for e in checked],
        )
    if checks := [
        (e.id, f"{d.more} : {d.less}", d.stated, d.implied)
        for e in result.experts
        for d in e.discrepancies
    ]:
        print()
        print_table(["Expert", "Check pair", "Stated", "Along the chain"], checks)
    found = result.agreement
    told = (
        f"undefined. {found.reason}"
        if found.value is None
        else f"{found.value:.3f}, p = {found.p:.2g} ({found.test})"
    )
    print(f"\nAgreement, {found.statistic}: {told}")
    if found.p_offsets is not None:
        print(f"Experts higher or lower throughout, which r ignores: p = {found.p_offsets:.2g} (F)")
    for notice in filter(None, (result.refusal, *result.warnings)):
        print(f"Warning: {notice.message}")
