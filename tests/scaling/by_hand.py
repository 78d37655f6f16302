"""Four tasks, three experts' answers to each procedure, and the HEPs with no code of ours."""

import math
from statistics import NormalDist, fmean, geometric_mean

TASKS = """code\tquestion\tscale\tvalue
A\tStart a pump from a checklist\thep\t0.00137
B\tIsolate a transfer line\thep
C\tRestore a bypassed trip\thep
D\tDiagnose a leak in an alarm flood\thep\t0.137"""
TEXTS = {line[0]: line.split("\t")[1] for line in TASKS.splitlines()[1:]}
# From the least likely.
ORDERS = ("ABCD", "ACBD", "BACD")
ODDS_AGAINST = ((1000, 200, 50, 9), (500, 100, 100, 4), (2000, 400, 20, 10))
# Each task against the one before it.
RATIOS = ((3, 4, 10), (5, 2, 8), (2, 5, 5))
# Time against training, then the tasks' ratings on time and on training.
UTILITY = (
    (2, (90, 70, 40, 10), (80, 50, 60, 20)),
    (3, (100, 60, 50, 0), (70, 70, 40, 30)),
    (1, (80, 80, 30, 20), (90, 60, 50, 10)),
)


def deviate(share):
    """Complete agreement among three is 1.29, by Table A-4."""
    return {0: -1.29, 1: 1.29}.get(share) or NormalDist().inv_cdf(share)


def anchored(scale):
    return [0.00137 * 100 ** ((value - scale[0]) / (scale[3] - scale[0])) for value in scale]


def pooled(rows):
    odds = [geometric_mean(p / (1 - p) for p in column) for column in zip(*rows, strict=True)]
    return [each / (1 + each) for each in odds]


def paired():
    def share(more, less):
        return fmean(order.index(more) > order.index(less) for order in ORDERS)

    return anchored([sum(deviate(share(k, j)) for j in TEXTS if j != k) / 4 for k in TEXTS])


def ranked():
    return anchored(
        [
            -fmean(deviate(fmean(order.index(task) <= top for order in ORDERS)) for top in range(3))
            for task in TEXTS
        ]
    )


def direct():
    return pooled([[1 / (1 + against) for against in row] for row in ODDS_AGAINST])


def indirect():
    rows = []
    for ratios in RATIOS:
        along = [math.prod(ratios[:n]) for n in range(4)]
        shift = math.sqrt(0.00137 / 0.99863 / along[0] * 0.137 / 0.863 / along[3])
        rows.append([shift * odds / (1 + shift * odds) for odds in along])
    return pooled(rows)


def indices(ratio, time, training):
    return [(ratio * a + b) / (ratio + 1) for a, b in zip(time, training, strict=True)]


def utility():
    return pooled([anchored(indices(*answers)) for answers in UTILITY])


def group_utility():
    ratios, *ratings = zip(*UTILITY, strict=True)
    means = ([fmean(column) for column in zip(*rows, strict=True)] for rows in ratings)
    return anchored(indices(geometric_mean(ratios), *means))
