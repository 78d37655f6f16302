"""The classical model written out plainly, with no numpy and nothing of the product's.

It is the oracle for the tests. Items are (log, realization, upper bound); three levels only.
"""

import copy
import math
from itertools import pairwise

LEVELS = (0.05, 0.5, 0.95)
MASSES = (0.05, 0.45, 0.45, 0.05)


def chi_square_tail(x):
    """Three degrees of freedom, in closed form."""
    return math.erfc(math.sqrt(x / 2)) + math.sqrt(2 * x / math.pi) * math.exp(-x / 2)


def calibration(counts, seeds):
    shares = [count / sum(counts) for count in counts]
    divergence = sum(s * math.log(s / b) for s, b in zip(shares, MASSES, strict=True) if s)
    return chi_square_tail(2 * seeds * max(divergence, 0))


def information(quantiles, low, high):
    widths = [b - a for a, b in pairwise([low, *quantiles, high])]
    return math.log(high - low) + sum(
        b * math.log(b / w) for b, w in zip(MASSES, widths, strict=True)
    )


def cdf(x, quantiles, low, high):
    points = zip([low, *quantiles, high], [0, *LEVELS, 1], strict=True)
    for (a, p), (b, q) in pairwise(points):
        if x <= b:
            return p + (q - p) * (x - a) / (b - a)
    return 1


def pooled_quantile(level, weighted, low, high):
    total, a, b = sum(weight for weight, _ in weighted), low, high
    for _ in range(60):
        middle = (a + b) / 2
        below = sum(weight * cdf(middle, q, low, high) for weight, q in weighted) / total < level
        a, b = (middle, b) if below else (a, middle)
    return b


def mean(values):
    return sum(values) / len(values) if values else None


class PlainModel:
    def __init__(self, items, answers):
        """`answers[expert][item]` is three quantiles or None."""
        self.logs = [log for log, _, _ in items]
        self.truths = {i: self.scale(i, x) for i, (_, x, _) in enumerate(items) if x is not None}
        self.answers = [
            {i: [self.scale(i, x) for x in q] for i, q in enumerate(own) if q} for own in answers
        ]
        self.ranges = {}
        for i, (_, _, upper) in enumerate(items):
            if values := [x for own in self.answers for x in own.get(i, [])]:
                values += [self.truths[i]] if i in self.truths else []
                reach = 0.1 * (max(values) - min(values))
                ceiling = math.inf if upper is None else self.scale(i, upper)
                self.ranges[i] = min(values) - reach, min(max(values) + reach, ceiling)
        counts = (len(own.keys() & self.truths.keys()) for own in self.answers)
        self.seeds = min(filter(None, counts), default=0)
        self.scores = [self.score(own) for own in self.answers] if self.truths else []

    def scale(self, item, value):
        return math.log(value) if self.logs[item] else value

    def score(self, own):
        """Calibration, information on the seeds, and information on all."""
        counts = [0] * 4
        for i in own.keys() & self.truths.keys():
            slack = 1e-12 * (self.ranges[i][1] - self.ranges[i][0])
            counts[sum(q + slack < self.truths[i] for q in own[i])] += 1
        each = {i: information(q, *self.ranges[i]) for i, q in own.items()}
        on_seeds = [value for i, value in each.items() if i in self.truths]
        tested = (calibration(counts, self.seeds), mean(on_seeds)) if on_seeds else (None, None)
        return *tested, mean(list(each.values()))

    def weight(self, weights, alpha, expert, item):
        if weights == "equal":
            return 1
        accuracy, on_seeds, _ = self.scores[expert]
        if accuracy < alpha * (1 - 1e-9):
            return 0
        if weights == "global":
            return accuracy * on_seeds
        return accuracy * information(self.answers[expert][item], *self.ranges[item])

    def pool(self, weights, alpha):
        pooled = {}
        for i, ends in self.ranges.items():
            weighted = [
                (self.weight(weights, alpha, e, i), own[i])
                for e, own in enumerate(self.answers)
                if i in own
            ]
            if any(weight for weight, _ in weighted):
                pooled[i] = [pooled_quantile(level, weighted, *ends) for level in LEVELS]
        return pooled

    def best_alpha(self, weights):
        def combined(alpha):
            accuracy, on_seeds, _ = self.score(self.pool(weights, alpha))
            return round(accuracy * on_seeds, 11)

        return max(sorted(accuracy for accuracy, _, _ in self.scores), key=combined)

    def in_units(self, pooled):
        return {i: [math.exp(x) if self.logs[i] else x for x in q] for i, q in pooled.items()}


def relative_information(own, reference, low, high):
    points = sorted({low, *own, *reference, high})
    masses = [
        [cdf(b, q, low, high) - cdf(a, q, low, high) for q in (own, reference)]
        for a, b in pairwise(points)
    ]
    return sum(m * math.log(m / other) for m, other in masses if m > 1e-14)


def decision_maker(items, answers, weights, alpha=None):
    """The model and its pool, or None if nobody is left. Those with nothing to be weighed on go."""
    needed = [i for i, (_, truth, _) in enumerate(items) if truth is not None or weights == "equal"]
    if not (answers := [own for own in answers if any(own[i] for i in needed)]):
        return None
    model = PlainModel(items, answers)
    if alpha is None:
        alpha = 0 if weights == "equal" else model.best_alpha(weights)
    return (model, pool) if (pool := model.pool(weights, alpha)) else None


def omission(items, answers, weights, alpha, *, seeds=(), experts=()):
    """Calibration, information on the seeds and on all, and the change, by a whole new study."""
    whole, original = decision_maker(items, answers, weights, alpha)
    left = [
        [None if i in seeds else q for i, q in enumerate(own)]
        for e, own in enumerate(answers)
        if e not in experts
    ]
    if not (found := decision_maker(items, left, weights, alpha)):
        return (None,) * 4
    model, pool = found
    changes = [
        relative_information(pool[i], original[i], *whole.ranges[i])
        for i in pool.keys() & original.keys()
    ]
    return (*model.score(pool), mean(changes))


def split(model, weights, training):
    """Both pools' calibration and information on the other seeds, or None if there are none."""

    def on(seeds):
        part = copy.copy(model)
        part.truths = {i: model.truths[i] for i in seeds}
        part.seeds = min(filter(None, (len(own.keys() & seeds) for own in model.answers)))
        return part

    trained, tested = on(training), on(model.truths.keys() - training)
    trained.answers = [own for own in model.answers if own.keys() & training]
    trained.scores = [trained.score(own) for own in trained.answers]
    pool = trained.pool(weights, trained.best_alpha(weights))
    if not pool.keys() & tested.truths.keys():
        return None
    return (*tested.score(pool)[:2], *tested.score(model.pool("equal", 0))[:2])
