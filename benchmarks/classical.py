"""The classical model's kernel, timed beside ANDURYL on the same studies.

ANDURYL is GPL. It is installed into a virtual environment of its own, and only timed. Times are
processor times on one thread, from a study already read. On both sides each is the best of
the runs that fit into five seconds, and of at least three, since a shared machine's speed drifts.
"""

import random
import resource
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from benchmarks._peer import run_peer
from elicit.exchange.formats import StudyFile, read_quantiles
from elicit.text.sources import Source
from scoring.methods.classical import Expert, Panel, Request, Run, check, score

ROOT = Path(__file__).resolve().parent.parent
STUDIES = ROOT.parent / "shared" / "reference" / "classical" / "studies"
LARGE = "erupt_forecast_factors"
LEAVE_OUT = {"liander": 3, LARGE: 2, "ice_2018": 2}
TIMES_FASTER, PEER_ROWS, MOST_MEGABYTES = 100, 1000, 500
PEER_SCRIPT = """
import json, sys, time
import anduryl

def seconds(work):
    found = []
    while len(found) < 3 or sum(found) < 5:
        project = anduryl.Project()
        project.io.load_excalibur(sys.argv[1] + ".dtt", sys.argv[1] + ".rls")
        start = time.process_time()
        work(project)
        found.append(time.process_time() - start)
    return min(found)

print(json.dumps([
    seconds(lambda p: p.calculate_decision_maker("global", 0.1, "DM")),
    seconds(lambda p: p.calculate_item_robustness("global", 0.1, max_exclude=int(sys.argv[2]))),
]))
"""


def seconds(work: Callable[[], object], fewest: int = 3) -> float:
    found: list[float] = []
    while len(found) < fewest or sum(found) < 5:
        start = time.process_time()
        work()
        found.append(time.process_time() - start)
    return min(found)


def study_of(name: str) -> StudyFile:
    paths = [STUDIES / f"{name}.{suffix}" for suffix in ("dtt", "rls")]
    return read_quantiles([Source(path.name, path.read_bytes()) for path in paths])


def time_peer(name: str) -> list[float]:
    """Its seconds for one decision maker, and for the robustness table."""
    return list(run_peer(PEER_SCRIPT, STUDIES / name, LEAVE_OUT[name]))


def enlarged(panel: Panel, experts: int, variables: int) -> Panel:
    """So many times as large. A copy answers like an expert drawn anew for each variable, a little
    shifted, so that no two score or pool alike."""
    chance = random.Random(0)
    items = tuple(
        replace(item, id=f"{item.id} {n}") for n in range(variables) for item in panel.items
    )

    def answer(place: int) -> tuple[float | None, ...] | None:
        given, by = (
            chance.choice(panel.experts).answers[place % len(panel.items)],
            chance.uniform(0.98, 1.02),
        )
        return given and tuple(value and value * by for value in given)

    numbers = range(experts * len(panel.experts))
    return Panel(
        items, tuple(Expert(str(n), tuple(map(answer, range(len(items))))) for n in numbers)
    )


def report(line: str, is_met: bool) -> bool:
    print(line + "  MISSED" * (not is_met), flush=True)
    return is_met


def main() -> int:
    if not STUDIES.is_dir():
        sys.exit("This benchmark needs the reference studies in ../shared.")
    met, allowed = [], 0.0
    for name, most in LEAVE_OUT.items():
        panel, request = study_of(name).panel, Request(kind="seeds", leave_out=most)
        single, table = seconds(partial(score, panel)), seconds(partial(check, panel, request))
        their_single, their_table = time_peer(name)
        rows = Run(panel, request).size.rows
        # Its table has a further row, with nothing left out.
        allowed += (name == LARGE) * their_table / (rows + 1) * PEER_ROWS
        met += [
            report(
                f"{name}, one decision maker: {single * 1e3:.1f} ms against "
                f"{their_single * 1e3:.1f} ms",
                single <= their_single,
            ),
            report(
                f"{name}, {rows} rows: {table * 1e3:.1f} ms against {their_table:.2f} s, "
                f"{their_table / table:.0f} times faster",
                their_table >= TIMES_FASTER * table,
            ),
        ]
    panel = study_of(LARGE).panel
    taken = seconds(partial(check, panel, Request(kind="cross_validation")), 1)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        2**20 if sys.platform == "darwin" else 2**10
    )
    met += [
        report(
            f"{LARGE}, all splits: {taken:.1f} s against {allowed:.1f} s for {PEER_ROWS} rows",
            taken < allowed,
        ),
        report(f"Peak memory: {megabytes:.0f} MB", megabytes < MOST_MEGABYTES),
    ]
    for experts, variables in ((1, 1), (10, 1), (1, 10)):
        grown = enlarged(panel, experts, variables)
        single, table = (
            seconds(work)
            for work in (partial(score, grown), partial(check, grown, Request(kind="seeds")))
        )
        print(
            f"{len(grown.experts)} experts, {len(grown.items)} variables: one decision maker "
            f"{single * 1e3:.0f} ms, each seed left out {table * 1e3:.0f} ms"
        )
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
