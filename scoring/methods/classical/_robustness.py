"""Does the result hang on a few seeds or experts? EUR 18820's discrepancy and robustness."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from statistics import fmean
from typing import Literal

import numpy as np

from ._answers import Answers
from ._kernel import Tick, assess, rows_per_batch, weigh
from ._model import Model
from ._scores import Floats, Mask, mean_over, number, relative_information

Omitting = Literal["seeds", "experts"]
Verdict = Literal["robust", "marginal", "not robust"]

# A change below this is rounding.
_NO_CHANGE = 1e-9


@dataclass(frozen=True, kw_only=True)
class Omission:
    """The whole study again, without some seeds or experts. What is undefined is None.

    `change` is this pool's mean information relative to the original pool. `lost` names the
    targets that only the original answers.
    """

    omitted: tuple[str, ...]
    calibration: float | None
    info_seeds: float | None
    info_all: float | None
    change: float | None
    lost: tuple[str, ...] = ()

    @property
    def severity(self) -> float:
        """Losing an answer, or the whole pool, is the largest change."""
        return math.inf if self.change is None or self.lost else self.change


@dataclass(frozen=True, kw_only=True)
class Robustness:
    """`discrepancy` holds each scored expert's mean information relative to equal weights."""

    rows: tuple[Omission, ...]
    discrepancy: tuple[float, ...]
    verdict: Verdict


def verdict_of(changes: Sequence[float], discrepancy: Sequence[float]) -> Verdict:
    largest = max(changes, default=0) - _NO_CHANGE
    return (
        "robust"
        if largest <= fmean(discrepancy)
        else "marginal"
        if largest <= max(discrepancy)
        else "not robust"
    )


def robustness_of(answers: Answers, rows: Sequence[Omission]) -> Robustness:
    found, answered = [], []
    for group in answers.groups:
        columns = group.whole
        found.append(
            relative_information(columns.knots, columns.equal.knots[0, :, None], columns.masses)
        )
        answered.append(columns.answered)
    discrepancy = tuple(mean_over(np.vstack(found).T, np.vstack(answered).T).tolist())
    return Robustness(
        rows=tuple(rows),
        discrepancy=discrepancy,
        verdict=verdict_of([row.severity for row in rows], discrepancy),
    )


def ranges_per_item(kind: str, most: int) -> int:
    """Either end of a range moves in with each expert who leaves."""
    return (most + 1) ** 2 // 2 if kind == "experts" else 1


def omissions(model: Model, omitting: Omitting, omitted: Mask, tick: Tick) -> list[Omission]:
    answers = model.answers
    names = answers.seed_ids if omitting == "seeds" else answers.ids
    ranges = ranges_per_item(omitting, int(omitted.sum(axis=1).max()))
    step, rows = rows_per_batch(len(answers.ids), len(answers.panel.items) * ranges), []
    items = [item.id for group in answers.groups for item in group.items]
    for start in range(0, len(omitted), step):
        tick()
        batch = omitted[start : start + step]
        figures, lost = _recalculated(model, omitting, ~batch, tick)
        for mask, own, gone in zip(batch.tolist(), figures.tolist(), lost.tolist(), strict=True):
            calibration, info_seeds, info_all, change = own
            rows.append(
                Omission(
                    omitted=tuple(compress(names, mask)),
                    calibration=number(calibration),
                    info_seeds=number(info_seeds),
                    info_all=number(info_all),
                    change=number(change),
                    lost=tuple(compress(items, gone)),
                )
            )
    return rows


def _recalculated(model: Model, omitting: Omitting, kept: Mask, tick: Tick) -> tuple[Floats, Mask]:
    """By row: calibration, information on the seeds and on all, and the change. Then the
    targets that lost their answer, by row and item."""
    answers = model.answers
    asked = {group: np.ones((len(kept), len(group.items)), bool) for group in answers.groups}
    present = kept
    if omitting == "seeds" and answers.seeds:
        asked[answers.seeds] = kept
        # An expert with no answer left that could weigh them leaves, and so do their ranges.
        needed = [answers.seeds] if answers.settings.by_performance else answers.groups
        present = np.any([asked[group] @ group.answered for group in needed], axis=0)
    parts = {}
    for group in answers.groups:
        columns, items, uses = group.among(present)
        parts[group] = columns, items, uses & asked[group][:, items]
    seeds, _, counted = parts[answers.seeds] if answers.seeds else (None, None, kept)
    weighed = weigh(seeds, counted, present, answers.own_weights, tick)

    figures, information, changes = np.full((len(kept), 4), np.nan), [], []
    lost = []
    for group, (columns, items, uses) in parts.items():
        tick()
        pooled, original = columns.pool(weighed.weights, uses), model.pools[group].knots[0, items]
        if columns is seeds:
            figures[:, 0], figures[:, 1] = assess(
                columns, weighed.weights, pooled, counted, weighed.seeds
            )
        # The two are compared on the whole panel's range.
        knots = pooled.knots.copy("K")
        knots[..., [0, -1]] = original[:, [0, -1]]
        still = ~np.isnan(pooled.information) @ (items[:, None] == np.arange(len(group.items)))
        lost.append(~np.isnan(model.pools[group].information) & ~still & (columns is not seeds))
        information.append(pooled.information)
        changes.append(relative_information(knots, original, columns.masses))
    used = np.hstack([uses for _, _, uses in parts.values()])
    figures[:, 2], figures[:, 3] = (
        mean_over(np.hstack(each), used) for each in (information, changes)
    )
    return figures, np.hstack(lost)
