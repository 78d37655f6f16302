"""From scale values to log HEPs, and from several experts' HEPs to one."""

import math
from collections.abc import Collection, Sequence
from itertools import compress

import numpy as np
from scipy.special import expit, log_expit, logit

from scoring.methods.anchoring import SAME_VALUE, Anchor, Line, fit

from ._data import Notice
from ._scales import Array

LN_10 = math.log(10)


def anchor_line(anchors: Sequence[Anchor], tasks: Sequence[str], values: Array) -> Line | Notice:
    """log10 HEP on the scale, or why there is no such line."""
    placed = [each for each in anchors if not np.isnan(values[tasks.index(each.task)])]
    if len(placed) < 2:
        return too_few_anchors(2, anchors, [each.task for each in placed])
    at = [float(values[tasks.index(each.task)]) for each in placed]
    names = ", ".join(each.task for each in placed)
    if max(at) - min(at) <= SAME_VALUE:
        return Notice(
            "equal_values",
            f"The anchors ({names}) stand at one place on the scale, so there is a scale only. "
            "Choose anchors near both ends.",
        )
    line = fit(placed, at)
    if not line.a:
        return Notice(
            "equal_heps",
            f"The HEPs of the anchors ({names}) do not change along the scale, so there is a "
            "scale only. Choose a high one and a low one.",
        )
    return line


def too_few_anchors(needed: int, anchors: Sequence[Anchor], judged: Collection[str]) -> Notice:
    wanted = "one judged task" if needed == 1 else "two judged tasks"
    if unjudged := ", ".join(each.task for each in anchors if each.task not in judged):
        remedy = f"No usable answer places {unjudged}: have it judged, or choose another anchor."
    elif anchors:
        remedy = f"Only {anchors[0].task} is an anchor: add another, estimated directly if need be."
    else:
        remedy = "No anchor is given. Where no HEP is known, estimate it directly."
    return Notice(
        "too_few_anchors",
        f"HEPs need {wanted} whose HEP is known, so there is a scale only. {remedy}",
    )


def wrong_slope(who: str, effect: str = "which turns every HEP upside down") -> Notice:
    return Notice(
        "wrong_slope",
        f"{who} put the anchors in the opposite order to their known HEPs, {effect}. Check the "
        "anchors and how the question was understood.",
    )


def pinned(anchors: Sequence[Anchor], tasks: Sequence[str], rows: Array, needed: int) -> list[str]:
    """Anchors that every row meets exactly, because it places no more than the `needed` ones."""
    given = ~np.isnan(rows)
    placed = given & np.isin(tasks, [each.task for each in anchors])
    exact = placed & (placed.sum(axis=1, keepdims=True) == needed)
    return list(compress(tasks, exact.any(axis=0) & (exact == given).all(axis=0)))


def outside(anchors: Sequence[Anchor], tasks: Sequence[str], values: Array) -> list[bool]:
    at = [value for each in anchors if not np.isnan(value := values[tasks.index(each.task)])]
    return [
        len(at) > 1 and bool(value < min(at) - SAME_VALUE or value > max(at) + SAME_VALUE)
        for value in values
    ]


def column_means(rows: Array) -> Array:
    """Over the values that are there; NaN where there are none."""
    given = (~np.isnan(rows)).sum(axis=0)
    means: Array = np.nansum(rows, axis=0) / np.where(given, given, np.nan)
    return means


def standard_errors(rows: Array) -> Array:
    given = (~np.isnan(rows)).sum(axis=0)
    squares = np.nansum((rows - column_means(rows)) ** 2, axis=0)
    errors: Array = np.sqrt(squares / np.where(given > 1, given * (given - 1), np.nan))
    return errors


def log_odds(heps: Array) -> Array:
    odds: Array = logit(heps) / LN_10
    return odds


def log_hep(odds: Array) -> Array:
    """From log10 odds, without losing those too small for a float."""
    logs: Array = log_expit(odds * LN_10) / LN_10
    return logs


def pooled_heps(heps: Array) -> Array:
    """By the geometric mean of the odds."""
    pooled: Array = expit(column_means(logit(heps)))
    return pooled
