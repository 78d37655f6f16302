"""ANDURYL opens our exports of every reference study, and scores them.

Its scores must equal ours or, where the two programs differ on the original files too, its own
on those files.
"""

import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks._peer import run_peer
from benchmarks.classical import STUDIES, study_of
from elicit.exchange.formats.anduryl_writer import write_anduryl_csv, write_anduryl_json
from elicit.exchange.formats.excalibur_writer import write_excalibur
from scoring.methods.classical import Panel, score

WRITERS = {"dtt": write_excalibur, "json": write_anduryl_json, "csv": write_anduryl_csv}
PEER_SCRIPT = """
import json, sys
import anduryl

def scores(load):
    project = anduryl.Project()
    load(project.io)
    project.calculate_decision_maker("global", 0.1, "DM")
    experts = project.experts
    columns = (experts.calibration, experts.info_real, experts.info_total)
    return [[float(value) for value in row] for row in zip(*columns)]

original, ours = sys.argv[1:]
answers, items = ours + "-assessments.csv", ours + "-items.csv"
print(json.dumps({
    "original": scores(lambda io: io.load_excalibur(original + ".dtt", original + ".rls")),
    "dtt": scores(lambda io: io.load_excalibur(ours + ".dtt", ours + ".rls")),
    "json": scores(lambda io: io.load_json(ours + ".json")),
    "csv": scores(lambda io: io.import_csv(answers, ",", items, ",")),
}))
"""
Scores = list[list[float | None]]


def our_scores(panel: Panel) -> Scores:
    """Each expert's, then those of the optimised decision maker under global weights."""
    result = score(panel)
    rows = [[each.calibration, each.info_seeds, each.info_all] for each in result.experts]
    pool = result.decision_maker
    return [*rows, [pool.calibration, pool.info_seeds, pool.info_all]]


def are_equal(first: Scores, second: Scores) -> bool:
    a, b = np.array(first, dtype=float), np.array(second, dtype=float)
    return a.shape == b.shape and np.allclose(a, b, rtol=1e-6, atol=1e-12, equal_nan=True)


def verdicts(name: str, folder: Path) -> dict[str, str]:
    study = study_of(name)
    for write in WRITERS.values():
        for ending, content in write(study).files.items():
            (folder / f"{name}{ending}").write_bytes(content)
    theirs = run_peer(PEER_SCRIPT, STUDIES / name, folder / name)
    expected = {"ours": our_scores(study.panel), "its own": theirs["original"]}
    return {
        kind: next((k for k, e in expected.items() if are_equal(theirs[kind], e)), "NEITHER")
        for kind in WRITERS
    }


def main() -> int:
    if not STUDIES.is_dir():
        sys.exit("This benchmark needs the reference studies in ../shared.")
    tally: Counter[tuple[str, str]] = Counter()
    with TemporaryDirectory() as folder:
        for path in sorted(STUDIES.glob("*.dtt")):
            found = verdicts(path.stem, Path(folder))
            tally.update(found.items())
            if set(found.values()) != {"ours"}:
                print(path.stem, *(f"{kind}: {to}" for kind, to in found.items()), sep="; ")
    for (kind, to), studies in sorted(tally.items()):
        print(f"{kind}: {studies} equal to {to}")
    return int(any(to == "NEITHER" for _, to in tally))


if __name__ == "__main__":
    sys.exit(main())
