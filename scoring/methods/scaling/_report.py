"""Put any procedure's numbers into a Result, with its flags and warnings."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from scoring.methods.anchoring import SAME_VALUE, Line

from ._data import Agreement, AnchorFit, ExpertResult, Notice, Panel, Result, Settings, TaskResult
from ._judged import judged_bounds, source_of_bounds
from ._scales import Array

SIGNIFICANCE = 0.05
SMALLEST_LOG = -300
# Above this, a float rounds the probability to 1.
_LARGEST_LOG = -1e-16
# An anchor fits poorly if it is missed by more than this factor, and more than its error factor.
POOR_FIT = 3
# A task is thinly judged if it has under this share of the judges that another has.
THIN_SHARE = 2 / 3


@dataclass(kw_only=True)
class Findings:
    """By task: the scale, log10 HEP, the half-width of its bounds, and how many judged it.

    `support` stands for `judges` where each sees only part of a task, as with pairs.
    """

    scale: Array
    logs: Array
    half_widths: Array
    judges: Sequence[int] | NDArray[np.int_]
    experts: Sequence[ExpertResult]
    agreement: Agreement
    support: Sequence[float] = ()
    extrapolated: Sequence[bool] = ()
    uses_anchors: bool = True
    line: Line | None = None
    refusal: Notice | None = None
    warnings: list[Notice] = field(default_factory=list)

    def object_to_slope(self, notice: Notice, settings: Settings) -> None:
        """No HEPs until it is confirmed, and a warning after that."""
        if settings.accept_slope:
            self.warnings.append(notice)
        else:
            self.refusal, self.line, self.logs = notice, None, self.logs * np.nan


def optional(values: Array) -> tuple[float | None, ...]:
    return tuple(None if np.isnan(value) else float(value) for value in values)


def probability(log: float) -> float | None:
    return None if math.isnan(log) else 10 ** min(max(float(log), SMALLEST_LOG), 0.0)


def is_invalid(logs: Array) -> NDArray[np.bool_]:
    return (logs > _LARGEST_LOG) | (logs < SMALLEST_LOG)


def report(panel: Panel, found: Findings) -> Result:
    invalid = is_invalid(found.logs)
    logs = np.where(invalid, np.nan, found.logs)
    low, high, notices = judged_bounds(panel, logs)
    # Bounds of no width would claim certainty.
    widths = np.where(found.half_widths > SAME_VALUE, found.half_widths, np.nan)
    scale, upper = optional(found.scale), logs + widths
    tasks = tuple(
        TaskResult(
            id=task,
            experts=int(found.judges[n]),
            scale=scale[n],
            hep=probability(logs[n]),
            lower=probability(logs[n] - widths[n]),
            upper=probability(upper[n]),
            judged_lower=probability(low[n]),
            judged_upper=probability(high[n]),
            extrapolated=bool(found.extrapolated and found.extrapolated[n] and not found.refusal),
            invalid=bool(invalid[n]),
            capped=bool(upper[n] > 0 or high[n] > 0),
        )
        for n, task in enumerate(panel.tasks)
    )
    judged = ((anchor, tasks[panel.tasks.index(anchor.task)]) for anchor in panel.anchors)
    fits = tuple(
        AnchorFit(
            anchor=anchor,
            scale=task.scale,
            fitted=task.hep,
            residual=math.log10(anchor.hep / task.hep) if task.hep else None,
        )
        for anchor, task in judged
    )
    return Result(
        tasks=tasks,
        experts=tuple(found.experts),
        agreement=found.agreement,
        anchors=fits,
        line=found.line,
        refusal=found.refusal,
        judged_bounds=None if np.isnan(low).all() else source_of_bounds(panel),
        warnings=(
            *found.warnings,
            *_on_the_panel(found),
            *_on_the_tasks(tasks, found),
            *_on_the_anchors(fits if found.uses_anchors else ()),
            *notices,
        ),
    )


def _on_the_panel(found: Findings) -> Iterator[Notice]:
    pooled = sum(not expert.is_left_out for expert in found.experts)
    if pooled == 1:
        yield Notice(
            "one_expert",
            "With one expert there is no agreement to test, and there are no statistical bounds.",
        )
    if pooled == 2:
        yield Notice(
            "two_experts",
            "This rests on two experts, which is too few to rely on. Six to eight are advised.",
        )
    if found.agreement.p is not None and found.agreement.p > SIGNIFICANCE:
        yield Notice(
            "no_agreement",
            "The experts agree no better than chance could explain. Nobody has been left out for "
            "it.",
        )


def _on_the_tasks(tasks: Sequence[TaskResult], found: Findings) -> Iterator[Notice]:
    support = np.array(found.support or found.judges)
    invalid, too_small = np.array([t.invalid for t in tasks]), found.logs < SMALLEST_LOG
    has_hep = np.array([t.hep is not None for t in tasks])
    flagged: dict[str, tuple[str, Iterable[object]]] = {
        "unjudged": ("There is no usable answer for", (support == 0) & ~invalid),
        "thinly_judged": (
            "Judged by far fewer experts than the other tasks, so their places are unsure",
            (support > 0) & (support < THIN_SHARE * support.max()),
        ),
        "extrapolated": ("Extrapolated beyond the anchors", [t.extrapolated for t in tasks]),
        "invalid": ("No HEP, since it comes out at 1 or more", invalid & ~too_small),
        "too_small": (f"No HEP, since it comes out below 1e{SMALLEST_LOG}", too_small),
        "no_spread": (
            "No statistical bounds, since the experts gave the very same value, which does not "
            "make it certain",
            has_hep & (found.half_widths <= SAME_VALUE),
        ),
        "capped": ("An upper bound above 1 is shown as 1", [t.capped for t in tasks]),
        "floored": (
            f"A lower bound below 1e{SMALLEST_LOG} is shown as that",
            has_hep & (found.logs - found.half_widths < SMALLEST_LOG),
        ),
    }
    for code, (words, flags) in flagged.items():
        if ids := ", ".join(task.id for task in compress(tasks, flags)):
            yield Notice(code, f"{words}: {ids}.")


def _on_the_anchors(fits: Sequence[AnchorFit]) -> Iterator[Notice]:
    if missed := ", ".join(
        f"{fit.anchor.task} by a factor of {10 ** abs(fit.residual):.3g}"
        for fit in fits
        if fit.residual
        and abs(fit.residual) > math.log10(max(POOR_FIT, fit.anchor.error_factor or 1))
    ):
        yield Notice(
            "poor_fit",
            f"The answers fit the known HEPs poorly, and miss {missed}. The other HEPs may be as "
            "far off.",
        )
