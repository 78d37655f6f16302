"""`elicit score classical`."""

import argparse
import json
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Any

from elicit.cli.score import checks
from elicit.cli.score.files import add_choices, choosing, source_of
from elicit.cli.score.terminal import print_table
from elicit.errors import Refused
from elicit.exchange.formats import read_quantiles
from elicit.exchange.formats.quantile_tables import SCALES
from elicit.exchange.formats.ties import USUAL_GAP, WAYS
from elicit.text.display import count, digits_to_tell_apart, editable, percent, rounded_down
from scoring.methods import InvalidInput
from scoring.methods.classical import Panel, Result, Run, Settings, check, score
from scoring.methods.wording import titled


def add_parser(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, help="a .dtt file with its .rls beside it, or a table of quantiles")
    add("more", type=Path, nargs="*", metavar="file", help="further files of the same study")
    add("--scale", choices=SCALES, help="for variables that are given none")
    add("--ties", choices=WAYS, help="what to do with an answer whose quantiles are tied")
    add(
        "--gap",
        metavar="G",
        help=f"between ties, in %% of the answer's width; default: {USUAL_GAP}",
    )
    add_choices(parser)
    add("--weights", choices=["equal", "global", "item"], default="global", help="default: global")
    add("--alpha", type=float, metavar="A", help="a fixed cutoff; default: optimised")
    add("--power", type=float, default=1.0, help="calibration power; default: 1")
    add("--overshoot", type=float, default=0.1, help="of the intrinsic range; default: 0.1")
    add("--exclude", action="append", default=[], metavar="EXPERT", help="may be repeated")
    add("--group", help="score this group of experts only")
    add(
        "--accuracy",
        choices=["chi_square", "crps", "ks", "cvm", "ad"],
        default="chi_square",
        help="the test that gives calibration; default: chi_square",
    )
    add(
        "--shape",
        choices=["linear", "metalog"],
        default="linear",
        help="between quantiles; default: linear",
    )
    checks.add_options(parser)
    add("--json", action="store_true", help="print JSON instead of tables")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    sources = [source_of(options, path) for path in study_files(options.file, options.more)]
    with choosing(options, ("scale", "ties", "gap")) as choices:
        study = read_quantiles(sources, choices)
    settings = Settings(
        weights=options.weights,
        alpha=options.alpha,
        power=options.power,
        overshoot=options.overshoot,
        excluded=tuple(options.exclude),
        group=options.group,
        accuracy=options.accuracy,
        shape=options.shape,
    )
    requests = checks.requests(options, settings)
    try:
        result = score(study.panel, settings)
        for request in requests:
            checks.announce(Run(study.panel, request))  # None starts if a later one is refused.
        checked = [check(study.panel, request) for request in requests]
    except InvalidInput as problem:
        raise Refused(" ".join([f"{options.file}: {problem}", *study.notices])) from None
    notices = [
        *study.notices,
        *(
            f"{titled('Expert', name)} answered nothing to be weighed on and is left out."
            for name in result.unscored
        ),
    ]
    if linear := [f"{name} on {item}" for name, item in result.not_metalog]:
        notices.append(f"No metalog fits these answers, so they stay linear: {'; '.join(linear)}.")
    if options.json:
        more = {key: value for each in checked for key, value in checks.as_json(each).items()}
        print(json.dumps(_as_json(study.panel, result, notices) | more, indent=2))
        return
    _print_tables(study.panel, settings, result)
    for each in checked:
        checks.print_checked(each)
    for notice in notices:
        print(f"Note: {notice}", file=sys.stderr)


def study_files(path: Path, more: list[Path]) -> list[Path]:
    if more or path.suffix.lower() != ".dtt" or not path.exists():
        return [path, *more]
    wanted = f"{path.stem}.rls".lower()
    beside = [other for other in path.parent.iterdir() if other.name.lower() == wanted]
    return [path, *sorted(beside, key=lambda other: other.stem != path.stem)[:1]]


def _as_json(panel: Panel, result: Result, notices: list[str]) -> dict[str, Any]:
    pooled = result.decision_maker
    ids = [item.id for item in panel.items]
    return {
        "experts": [
            {**asdict(expert), "weight": weight}
            for expert, weight in zip(result.experts, pooled.weights, strict=True)
        ],
        "decision_maker": {
            "alpha": pooled.alpha,
            "calibration": pooled.calibration,
            "info_seeds": pooled.info_seeds,
            "info_all": pooled.info_all,
            "combined": pooled.combined,
            "quantiles": dict(zip(ids, pooled.quantiles, strict=True)),
        },
        "levels": {item.id: item.levels for item in panel.items},
        "effective_seeds": result.effective_seeds,
        "notices": notices,
    }


def _print_tables(panel: Panel, settings: Settings, result: Result) -> None:
    pooled = result.decision_maker
    alpha = rounded_down(pooled.alpha, (expert.calibration for expert in result.experts))
    kind = "optimised" if settings.alpha is None else "fixed"
    cutoff = f", {kind} cutoff {alpha}" if settings.by_performance else ""
    seeds = count(result.effective_seeds, "effective seed")
    print(f"{settings.weights.capitalize()} weights{cutoff}, {seeds}\n")
    print_table(
        ["Expert", "Calibration", "Info (seeds)", "Info (all)", "Combined", "Weight"],
        [
            *(
                [e.id, e.calibration, e.info_seeds, e.info_all, e.combined, weight]
                for e, weight in zip(result.experts, pooled.weights, strict=True)
            ),
            [
                "Decision maker",
                pooled.calibration,
                pooled.info_seeds,
                pooled.info_all,
                pooled.combined,
                "",
            ],
        ],
    )
    print()
    levels = sorted({level for item in panel.items for level in item.levels})
    rows = []
    for item, quantiles in zip(panel.items, pooled.quantiles, strict=True):
        digits = max(4, digits_to_tell_apart(quantiles or ()))
        shown = {p: f"{q:.{digits}g}" for p, q in zip(item.levels, quantiles or (), strict=False)}
        rows.append([item.id, *map(shown.get, levels), editable(item.realization) or None])
    print_table(["Variable", *map(percent, levels), "Realization"], rows)
