"""`elicit score dependence`."""

import argparse
import json
from dataclasses import asdict
from pathlib import Path

from elicit.cli.score.classical import study_files
from elicit.cli.score.files import read_records, source_of, write_new
from elicit.cli.score.terminal import note, print_table
from elicit.errors import Refused
from elicit.exchange.formats import dependence as formats
from elicit.exchange.formats import read_quantiles
from elicit.exchange.formats.samples import sample_table
from elicit.text.sources import Source
from scoring.methods import InvalidInput, classical, dependence
from scoring.methods.dependence import COPULAS, OMISSIONS, Result, Settings
from scoring.methods.wording import titled


def add_parser(parser: argparse.ArgumentParser) -> None:
    add, usual = parser.add_argument, Settings()
    add("file", type=Path, nargs="?", help="columns: expert, variable, given, probability")
    add("--marginals", type=Path, required=True, metavar="FILE", help="as for `score classical`")
    add(
        "--switches",
        type=Path,
        metavar="FILE",
        help="columns: expert, switch, state, probability, variable, scale, q5, q50, q95",
    )
    add("--weights", choices=["equal", "global", "item"], default="global", help="default: global")
    add("--alpha", type=float, metavar="A", help="a fixed cutoff; default: optimised")
    add("--copula", choices=COPULAS, default=usual.copula, help=f"default: {usual.copula}")
    add("--size", type=int, default=usual.size, help=f"rows in the sample; default: {usual.size}")
    add("--seed", type=int, default=usual.seed, help=f"of the sample; default: {usual.seed}")
    add("--sample", type=Path, metavar="FILE", help="write the joint sample here, as CSV")
    add("--json", action="store_true", help="print JSON instead of tables")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    settings = Settings(copula=options.copula, size=options.size, seed=options.seed)
    panel = _read(options)
    try:
        result = dependence.analyse(panel, settings)
    except InvalidInput as problem:
        raise Refused(f"{options.switches or options.file}: {problem}") from None
    if options.sample:
        write_new(options.sample, sample_table(result.joint, settings).as_csv())
    _print_notes(result)
    if options.json:
        print(json.dumps(_as_json(result), indent=2))
    else:
        _print_tables(result)


def _read(options: argparse.Namespace) -> dependence.Panel:
    if not (options.file or options.switches):
        raise Refused("Give a file of pairs, or --switches, or both.")
    # The options that say how to read a file are for the answers on dependence.
    plain = (source_of(options, path) for path in study_files(options.marginals, []))
    study = read_quantiles([Source(each.name, each.data) for each in plain])
    for notice in study.notices:
        note(notice)
    weighing = classical.Settings(weights=options.weights, alpha=options.alpha)
    try:
        scored = classical.score(study.panel, weighing)
    except InvalidInput as problem:
        raise Refused(f"{options.marginals}: {problem}") from None
    pairs = read_records(options, formats.PAIRS) if options.file else []
    switches = read_records(options, formats.SWITCHES, options.switches) if options.switches else []
    return dependence.Panel(
        dependence.marginals_of(study.panel, weighing, scored),
        formats.read_pairs(pairs, study.panel),
        formats.read_switches(switches, study.panel),
    )


def _print_notes(result: Result) -> None:
    for pair in result.pairs:
        place = f"{pair.x} given {pair.y}"
        for each in pair.experts:
            if each.omitted:
                note(f"{place}: {titled('expert', each.expert)} has {OMISSIONS[each.omitted]}.")
            elif each.clamped:
                note(
                    f"{place}: {titled('expert', each.expert)}'s answer is clamped to 0.033–0.967."
                )
        if pair.clamped:
            note(f"{place}: the pooled answer is clamped to 0.033–0.967.")
    for switch, name in result.unpooled:
        note(f"{name} is not under {switch}: a state has no answer from an expert with a weight.")


def _as_json(result: Result) -> dict[str, object]:
    return {
        "copula": result.joint.copula,
        "pairs": [asdict(pair) for pair in result.pairs],
        "switches": [
            {"id": each.id, "states": dict(zip(each.states, each.chances, strict=True))}
            for each in result.joint.switches
        ],
        "variables": [asdict(each) for each in result.spreads],
        "ranks": result.ranks,
    }


def _print_tables(result: Result) -> None:
    print(f"By the {COPULAS[result.joint.copula]}\n")
    if result.pairs:
        rows = [
            (
                f"{p.x} given {p.y}",
                p.probability,
                p.rank,
                p.implied,
                "kept" if p.kept else "dropped",
            )
            for p in result.pairs
        ]
        print_table(["Pair", "Probability", "Rank", "Implied", "Tree"], rows)
        print()
    for switch in result.joint.switches:
        print_table(
            [switch.id, "Probability"], list(zip(switch.states, switch.chances, strict=True))
        )
        print()
    print_table(["Variable", "5%", "50%", "95%"], [(e.id, *e.pooled) for e in result.spreads])
