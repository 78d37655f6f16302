"""Put any procedure's numbers into a Result, with its flags and warnings."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from scoring.methods.anchoring import Line

from ._data import Agreement, AnchorFit, ExpertResult, Notice, Panel, Result, TaskResult
from ._judged import judged_bounds
from ._scales import Array

SIGNIFICANCE = 0.05
_SMALLEST_LOG = -300


@dataclass(kw_only=True)
class Findings:
    """By task: the scale, log10 HEP, the half-width of its bounds, and how many judged it."""

    scale: Array
    logs: Array
    half_widths: Array
    judges: Sequence[int] | NDArray[np.int_]
    experts: Sequence[ExpertResult]
    agreement: Agreement
    extrapolated: Sequence[bool] = ()
    line: Line | None = None
    refusal: Notice | None = None
    warnings: list[Notice] = field(default_factory=list)


def optional(values: Array) -> tuple[float | None, ...]:
    return tuple(None if np.isnan(value) else float(value) for value in values)


def probability(log: float) -> float | None:
    return None if math.isnan(log) else 10 ** min(max(float(log), _SMALLEST_LOG), 0.0)


def report(panel: Panel, found: Findings) -> Result:
    invalid = (found.logs >= 0) | (found.logs < _SMALLEST_LOG)
    logs = np.where(invalid, np.nan, found.logs)
    low, high, notices = judged_bounds(panel, logs)
    scale, upper = optional(found.scale), logs + found.half_widths
    tasks = tuple(
        TaskResult(
            id=task,
            experts=int(found.judges[n]),
            scale=scale[n],
            hep=probability(logs[n]),
            lower=probability(logs[n] - found.half_widths[n]),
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
    return Result(
        tasks=tasks,
        experts=tuple(found.experts),
        agreement=found.agreement,
        anchors=tuple(
            AnchorFit(
                anchor=anchor,
                scale=task.scale,
                fitted=task.hep,
                residual=math.log10(anchor.hep / task.hep) if task.hep else None,
            )
            for anchor, task in judged
        ),
        line=found.line,
        refusal=found.refusal,
        warnings=(*found.warnings, *_warnings(tasks, found), *notices),
    )


def _warnings(tasks: Sequence[TaskResult], found: Findings) -> Iterator[Notice]:
    if len(found.experts) == 1:
        yield Notice(
            "one_expert",
            "With one expert there is no agreement to test, and there are no statistical bounds.",
        )
    if len(found.experts) == 2:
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
    flagged = {
        "unjudged": ("Nobody judged", [t.id for t in tasks if not t.experts]),
        "extrapolated": (
            "Extrapolated beyond the anchors",
            [t.id for t in tasks if t.extrapolated],
        ),
        "invalid": (
            "No HEP, since the line gives no probability below 1",
            [t.id for t in tasks if t.invalid],
        ),
        "capped": ("An upper bound above 1 is shown as 1", [t.id for t in tasks if t.capped]),
    }
    yield from (
        Notice(code, f"{words}: {', '.join(ids)}.") for code, (words, ids) in flagged.items() if ids
    )
