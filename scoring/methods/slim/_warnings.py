"""What a facilitator should know before relying on a result."""

from collections.abc import Iterator, Sequence

from ._calibration import NARROW_SPAN
from ._data import Calibration, Indices, Notice, TaskResult

FEWEST_TASKS, MOST_TASKS = 4, 10
MOST_FACTORS = 8


def warnings(
    found: Indices, calibration: Calibration | None, tasks: Sequence[TaskResult]
) -> Iterator[Notice]:
    if not FEWEST_TASKS <= len(tasks) <= MOST_TASKS:
        yield Notice(
            "subset_size",
            f"There are {len(tasks)} tasks. The procedure is meant for {FEWEST_TASKS} to "
            f"{MOST_TASKS} at a time, reference tasks included.",
        )
    if len(found.weights) > MOST_FACTORS:
        yield Notice(
            "many_factors",
            f"There are {len(found.weights)} PSFs. More than {MOST_FACTORS} are hard to weigh "
            "and to keep independent.",
        )
    for factor in found.excluded:
        yield Notice(
            "excluded",
            f"The PSF {factor} is left out: every task is equally far from its ideal point.",
        )
    if sum(weight > 0 for weight in found.weights) == 1:
        yield Notice("one_factor", "Only one PSF carries weight, so it alone decides the indices.")
    if calibration and calibration.narrow_span:
        yield Notice(
            "narrow_span",
            f"The reference tasks' indices are less than {NARROW_SPAN} apart, so a small change "
            "of rating moves the HEPs a long way.",
        )
    if names := ", ".join(task.id for task in tasks if task.extrapolated):
        yield Notice(
            "extrapolated",
            f"Extrapolated, because the index lies outside those of the reference tasks: {names}.",
        )
    if names := ", ".join(task.id for task in tasks if task.capped):
        yield Notice("capped", f"Capped at 1, because the line gives a HEP above 1: {names}.")
    if names := ", ".join(task.id for task in tasks if task.no_value):
        yield Notice("no_value", f"No HEP, because the line gives 0 or less: {names}.")
