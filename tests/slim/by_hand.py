"""A small session, and its HEPs worked out with no code of ours."""

import math

TASKS = """code\tstatement\tcontext\tcriterion\tlevel\thep\terror factor\tsource
GOOD\tStart a pump from a checklist\tDay shift\tFlow in time\tsimple\t0.00137\t3\tSealed records
POOR\tDiagnose a leak in an alarm flood\t\t\tcomplex\t0.137\t5\tSealed runs
T1\tIsolate a transfer line\t\t\tcomplex
T2\tRestore a bypassed trip
T3\tSwitch to standby cooling
T4\tVent a vessel before opening"""
CODES = ["GOOD", "POOR", "T1", "T2", "T3", "T4"]
# The tasks' ratings, and the ideal point. Time and stress correlate at 0.92.
FACTORS = {
    "Time available": ((8, 2, 6, 7, 3, 5), 9),
    "Procedures": ((8, 3, 7, 4, 8, 5), 9),
    "Stress": ((4, 9, 2, 5, 7, 3), 4),
}
POINTS = (100, 80, 40)
TWO = {name: FACTORS[name] for name in ("Time available", "Procedures")}
TWINS = {name: FACTORS[name] for name in ("Time available", "Stress")}


def indices(factors, points):
    found = [0.0] * len(CODES)
    for (ratings, ideal), weight in zip(factors.values(), points, strict=True):
        off = [abs(rating - ideal) for rating in ratings]
        for task, distance in enumerate(off):
            found[task] += weight / sum(points) * (max(off) - distance) / (max(off) - min(off))
    return found


def heps(factors=FACTORS, points=POINTS):
    good, poor, *_ = found = indices(factors, points)
    return {
        code: 0.137 * math.pow(0.01, (sli - poor) / (good - poor))
        for code, sli in zip(CODES, found, strict=True)
    }
