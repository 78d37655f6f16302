"""What a classical analysis means, and what weakens it, in words."""

from collections.abc import Iterator

from django.utils.text import Truncator

from elicit.results.classical.reading import Reading, Subject
from elicit.results.dashboard import Notice
from elicit.results.provenance import provenance_notices
from elicit.studies.models import Variable
from elicit.text.display import (
    count,
    digits_to_tell_apart,
    figure,
    listing,
    one_in,
    percent,
    rounded_down,
    share,
)

POOR_CALIBRATION = 0.05
ENOUGH_SEEDS = 10
FEWEST_FOR_A_VERDICT = 7
ENOUGH_EXPERTS = 4
LONGEST_QUESTION = 160


def lead(reading: Reading) -> str:
    pool, experts = reading.pool, len(reading.scored)
    weighted = sum(weight > 0 for weight in pool.weights)
    if reading.settings.weights == "equal":
        who = f"The pool gives equal weight to {count(experts, 'expert')}."
    else:
        largest, heaviest = max(zip(pool.weights, (e.id for e in reading.scored), strict=True))
        who = f"The pool rests on {weighted} of {count(experts, 'expert')}"
        name = reading.label(heaviest)
        who += f": {name}." if weighted == 1 else f"; the largest weight is {share(largest)}."
    if pool.calibration is None:
        return who
    verdict = (
        "poor"
        if pool.calibration < POOR_CALIBRATION
        else "good"
        if pool.calibration >= 0.3
        else "acceptable"
    )
    seeds, shown = count(sum(pool.bin_counts), "seed"), _calibration(pool.calibration)
    if reading.result.effective_seeds < FEWEST_FOR_A_VERDICT and verdict != "poor":
        return f"{who} Its calibration is {shown}, but so few seeds prove little."
    return f"{who} Its calibration on {seeds} is {verdict}, at {shown}."


def _calibration(score: float) -> str:
    """As the tables round it, unless that would lift a poor score to the threshold."""
    is_lifted = score < POOR_CALIBRATION <= float(f"{score:.3g}")
    return figure(rounded_down(score) if is_lifted else score)


def headline(reading: Reading, subject: Subject) -> str:
    """The estimate after its question, since a code such as V6 tells a reader nothing."""
    question = Truncator(subject.caption).chars(LONGEST_QUESTION)
    named = f"{subject.item.id}: {question}" if question else subject.item.id
    stop = "" if named.endswith((".", "?", "!", "…")) else "."
    return f"{named}{stop} {estimate(reading, subject)}"


def estimate(reading: Reading, subject: Subject) -> str:
    quantiles = subject.pooled(reading.result)
    if not quantiles:
        return "No expert with any weight answered this, so the pool has no answer."
    digits = digits_to_tell_apart(quantiles.values())
    shown = {level: figure(value, digits) for level, value in quantiles.items()}
    low, high = min(shown), max(shown)
    ends = f"{shown[low]} and {subject.asked.with_unit(shown[high])}"
    within = f"a chance of {percent(high - low)} that it lies between {ends}"
    if 0.5 not in shown:
        return f"The pool gives {within}."
    odds = one_in(quantiles[0.5]) if subject.asked.is_task else ""
    median = subject.asked.with_unit(shown[0.5]) + (f" ({odds})" if odds else "")
    return f"The pooled median is {median}, with {within}."


def against_equal(reading: Reading) -> str:
    ours, equal = reading.pool, reading.equal and reading.equal.decision_maker
    if not equal or ours.combined is None or equal.combined is None:
        return "With no seed values, the schemes cannot be scored against each other."
    if reading.settings.weights == "equal":
        return f"Equal weights reach a combined score of {figure(equal.combined)} on the seeds."
    relation = "better than" if ours.combined > equal.combined else "no better than"
    return (
        f"On the seeds, this pool does {relation} equal weights: a combined score of "
        f"{figure(ours.combined)} against {figure(equal.combined)}."
    )


def notices(reading: Reading) -> list[Notice]:
    return [*_of_the_pool(reading), *_of_the_input(reading)]


def _of_the_pool(reading: Reading) -> Iterator[Notice]:
    calibration, seeds = reading.pool.calibration, reading.result.effective_seeds
    offered = sum(item.realization is not None for item in reading.panel.items)
    if calibration is None:
        yield Notice(
            "No seed value tests this pool, so nothing shows whether it is accurate.", grave=True
        )
    elif calibration < POOR_CALIBRATION:
        yield Notice(
            f"The pool is poorly calibrated: its score of {_calibration(calibration)} is below "
            f"{POOR_CALIBRATION}. The seeds' true values do not fall where it says they should, "
            "so do not take its ranges at face value.",
            grave=True,
        )
    if 0 < seeds < ENOUGH_SEEDS:
        cause = f"Calibration rests on only {count(seeds, 'seed')}"
        if seeds < offered:
            cause += f" of {offered}, the fewest that any scored expert answered"
        yield Notice(
            f"{cause}. That is too few to tell good experts from lucky ones; "
            f"the procedures guide, EUR 18820, asks for {ENOUGH_SEEDS}.",
            grave=True,
        )
    elif 0 < seeds < offered:
        yield Notice(
            f"Calibration counts {seeds} of {offered} seeds: the fewest that any expert answered."
        )
    if len(reading.scored) < ENOUGH_EXPERTS:
        yield Notice(
            f"The panel has {count(len(reading.scored), 'expert')}; "
            f"at least {ENOUGH_EXPERTS} are advised."
        )
    if unanswered := [s.item.id for s in reading.subjects if not s.pooled(reading.result)]:
        yield Notice(
            f"No expert with any weight answered {listing(unanswered)}, "
            "so the pool has no answer there. If others did, a cutoff of 0 brings them in.",
            grave=True,
        )


def _of_the_input(reading: Reading) -> Iterator[Notice]:
    def experts(ids: list[str] | tuple[str, ...]) -> str:
        return listing([reading.members[name].pseudonym for name in ids])

    if unscored := reading.result.unscored:
        lack = "no seed" if reading.settings.by_performance else "no question"
        yield Notice(f"Left out for having answered {lack}: {experts(unscored)}.")
    if linear := reading.result.not_metalog:
        named = [f"{reading.members[expert].pseudonym} on {item}" for expert, item in linear]
        yield Notice(
            f"No metalog fits {count(len(linear), 'answer')}, so there the distribution stays "
            f"linear: {listing(named)}."
        )
    if excluded := reading.settings.excluded:
        yield Notice(f"Excluded by the settings: {experts(excluded)}.")
    scored = (reading.members[expert.id] for expert in reading.scored)
    yield from provenance_notices(reading.dashboard.analysis.standing, scored)
    if unvalued := [s.item.id for s in reading.queries if s.variable.role == Variable.Role.SEED]:
        yield Notice(
            f"Seeds that had no value when this ran are pooled as queries: {listing(unvalued)}."
        )
    if sealed := len(reading.panel.items) - len(reading.subjects):
        yield Notice(f"While the exercise runs, {count(sealed, 'seed')} are hidden from you.")
