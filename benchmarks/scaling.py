"""How well each scaling procedure recovers known HEPs, and how often its bounds cover them.

Each expert perceives each task's log10 HEP with independent normal noise. A task is perceived
afresh for every pair, every ratio and every factor, and once for any other answer.
"""

import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.stats import spearmanr

from scoring.methods import scaling
from scoring.methods.anchoring import Anchor
from scoring.methods.scaling import (
    Choice,
    Design,
    Estimate,
    Expert,
    Grade,
    Panel,
    Rating,
    Ratio,
    Weight,
)

PANELS, EXPERTS, NOISE, TARGET = 200, 8, 0.5, 0.9
TRUTH = np.linspace(-4, -1, 10)
TASKS = tuple(f"T{n}" for n in range(len(TRUTH)))
ANCHORS = tuple(Anchor(TASKS[n], 10 ** float(TRUTH[n])) for n in (0, -1))
FACTORS = ("F1", "F2", "F3")

Random = np.random.Generator


def perceive(chance: Random) -> NDArray[np.float64]:
    return TRUTH + chance.normal(0, NOISE, len(TRUTH))


def compares(name: str, chance: Random) -> Expert:
    pairs = (
        sorted(pair, key=perceive(chance).__getitem__)
        for pair in combinations(range(len(TASKS)), 2)
    )
    return Expert(name, choices=tuple(Choice(TASKS[more], TASKS[less]) for less, more in pairs))


def ranks(name: str, chance: Random) -> Expert:
    return Expert(
        name, grades=tuple(map(Grade, TASKS, perceive(chance).argsort().argsort().tolist()))
    )


def rates(name: str, chance: Random) -> Expert:
    categories = np.digitize(perceive(chance), np.linspace(-4, -1, 6))
    return Expert(name, grades=tuple(map(Grade, TASKS, categories.tolist())))


def estimates(name: str, chance: Random) -> Expert:
    return Expert(
        name,
        estimates=tuple(map(Estimate, TASKS, np.minimum(10 ** perceive(chance), 0.9).tolist())),
    )


def gives_ratios(name: str, chance: Random) -> Expert:
    """The chain follows a rough order, which is itself a noisy perception."""
    order = perceive(chance).argsort()
    seen = ((a, b, perceive(chance)) for a, b in pairwise(order))
    return Expert(
        name,
        ratios=tuple(
            Ratio(TASKS[b], TASKS[a], float(10 ** (logs[b] - logs[a]))) for a, b, logs in seen
        ),
    )


def weighs(name: str, chance: Random) -> Expert:
    weights = tuple(map(Weight, FACTORS, chance.uniform(10, 50, len(FACTORS)).tolist()))
    scores = {factor: np.clip(-20 * perceive(chance), 0, 100).tolist() for factor in FACTORS}
    ratings = (
        Rating(task, factor, score)
        for factor in FACTORS
        for task, score in zip(TASKS, scores[factor], strict=True)
    )
    return Expert(name, weights=weights, ratings=tuple(ratings))


Procedure = tuple[Callable[[Panel], scaling.Result], Callable[[str, Random], Expert], Panel]
PLAIN = Panel(TASKS, (), ANCHORS)


def reduced(design: Design) -> Procedure:
    def answer(name: str, chance: Random) -> Expert:
        own = set(map(frozenset, scaling.pairs_for(TASKS, design, int(name), EXPERTS)))
        choices = compares(name, chance).choices
        return Expert(name, choices=tuple(c for c in choices if {c.more, c.less} in own))

    return scaling.paired, answer, replace(PLAIN, design=design)


REDUCED = {
    "Paired, 3 standards": reduced(Design("standards", standards=("T1", "T5", "T8"))),
    "Paired, rotation of 4": reduced(Design("rotation", judgments=4)),
    "Paired, subsets of 4": reduced(Design("subsets", blocks=scaling.blocks(TASKS, 4))),
}
PROCEDURES: dict[str, Procedure] = {
    "Paired comparison": (scaling.paired, compares, PLAIN),
    "Ranking": (scaling.rating, ranks, PLAIN),
    "Rating": (scaling.rating, rates, PLAIN),
    "Direct": (scaling.direct, estimates, PLAIN),
    "Indirect": (scaling.indirect, gives_ratios, PLAIN),
    "Utility, individual": (scaling.utility, weighs, PLAIN),
    "Utility, nominal group": (scaling.utility, weighs, replace(PLAIN, as_group=True)),
}


def measure(procedures: Mapping[str, Procedure] = PROCEDURES) -> Iterator[tuple[str, float, float]]:
    """Each procedure's mean rank correlation, and its bounds' coverage of tasks not anchored."""
    for title, (procedure, answer, panel) in procedures.items():
        correlations, covered = [], []
        for seed in range(PANELS):
            chance = np.random.default_rng(seed)
            experts = tuple(answer(str(n), chance) for n in range(EXPERTS))
            tasks = procedure(replace(panel, experts=experts)).tasks
            # A task with no HEP counts against the procedure, on both measures.
            correlations.append(spearmanr([task.hep or 0 for task in tasks], TRUTH).statistic)
            covered += [
                (task.lower or 1) <= 10**log <= (task.upper or 0)
                for task, log in list(zip(tasks, TRUTH, strict=True))[1:-1]
            ]
        yield title, float(np.mean(correlations)), float(np.mean(covered))


def main() -> int:
    missed = False
    print(f"{'Procedure':24}Rank correlation  Coverage")
    for title, correlation, coverage in measure(PROCEDURES | REDUCED):
        missed |= correlation < TARGET
        print(f"{title:24}{correlation:16.3f}{coverage:10.1%}{'  MISSED' * (correlation < TARGET)}")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
