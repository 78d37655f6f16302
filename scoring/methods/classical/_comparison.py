"""One panel under the chosen settings, beside its alternatives and with its quick checks."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import get_args

import numpy as np

from scoring.methods import InvalidInput

from ._answers import Answers
from ._checks import check_panel
from ._columns import POOLED_TIE
from ._data import Accuracy, Panel, Result, Settings, Weighting
from ._kernel import Tick, uniformity_of, weigh
from ._model import Model, in_units
from ._robustness import Omitting, Robustness, omissions, robustness_of
from ._runs import seconds_per_row
from ._scores import calibration, number

SCHEMES: tuple[tuple[Weighting, float | None], ...] = (
    ("equal", None),
    ("global", 0.0),
    ("global", None),
    ("item", 0.0),
    ("item", None),
)


@dataclass(frozen=True, kw_only=True)
class Alternative:
    """The same panel under other settings: a result, or the reason why there is none."""

    settings: Settings
    result: Result | None
    problem: str = ""


@dataclass(frozen=True, kw_only=True)
class Averaged:
    """Each quantile averaged over the experts on its item's scale, and scored as an expert."""

    calibration: float | None
    info_seeds: float | None
    quantiles: tuple[tuple[float, ...] | None, ...]


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """A result beside the standard weighting schemes, and beside each group pooled alone.

    `robustness` leaves out each seed and each expert, where there are two. `accuracies` holds
    the scored experts' p-values under each test.
    """

    chosen: Result
    schemes: tuple[Alternative, ...]
    groups: tuple[Alternative, ...]
    robustness: dict[Omitting, Robustness]
    accuracies: dict[Accuracy, tuple[float | None, ...]]
    averaged: Averaged


def compare(
    panel: Panel,
    settings: Settings | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> Comparison:
    """Score as `score` does, and again for each standard scheme and each group of experts.

    Every alternative is a whole recalculation. Only the chosen and the equal-weight result keep
    their curves. `progress` is called with the share of the work that is done.
    """
    settings = settings or Settings()
    check_panel(panel)
    model = Model(answers := Answers(panel, settings), partial(progress, 0.0))
    schemes = [
        replace(settings, weights=weights, alpha=alpha, user_weights={})
        for weights, alpha in SCHEMES
    ]
    included = [expert for expert in panel.experts if expert.id not in settings.excluded]
    names = sorted({name for expert in included for name in expert.groups})
    groups = [] if settings.group else [replace(settings, group=name) for name in names]
    alternatives: list[Alternative] = []
    for other in (*schemes, *groups):
        tick = partial(progress, len(alternatives) / (len(schemes) + len(groups)) / 2)
        tick()
        alternatives.append(_alternative(panel, other, tick, curves=other is schemes[0]))
    sizes: dict[Omitting, int] = {"seeds": len(answers.seed_ids), "experts": len(answers.ids)}
    return Comparison(
        chosen=model.result(),
        schemes=tuple(alternatives[: len(schemes)]),
        groups=tuple(alternatives[len(schemes) :]),
        robustness={
            kind: robustness_of(
                answers, omissions(model, kind, np.eye(size, dtype=bool), partial(progress, done))
            )
            for (kind, size), done in zip(sizes.items(), (0.5, 0.6), strict=True)
            if size > 1
        },
        accuracies=_accuracies(answers),
        averaged=_averaged(model),
    )


def seconds_to_compare(panel: Panel, settings: Settings) -> float:
    """A rough guess, for one processor core. Nothing, for what will be refused."""
    try:
        check_panel(panel)
        answers = Answers(panel, settings)
    except InvalidInput:
        return 0
    on_seeds = len(answers.seed_ids) * seconds_per_row(answers, "seeds")
    return on_seeds + len(answers.ids) * seconds_per_row(answers, "experts")


def _alternative(panel: Panel, settings: Settings, tick: Tick, *, curves: bool) -> Alternative:
    try:
        return Alternative(
            settings=settings, result=Model(Answers(panel, settings), tick).result(curves=curves)
        )
    except InvalidInput as problem:
        return Alternative(settings=settings, result=None, problem=str(problem))


def _accuracies(answers: Answers) -> dict[Accuracy, tuple[float | None, ...]]:
    if not answers.seeds:
        return {}
    counted, present = (np.ones((1, len(each)), bool) for each in (answers.seed_ids, answers.ids))
    found = {}
    for test in get_args(Accuracy):
        seeds = answers.seeds.whole.under(replace(answers.settings, weights="equal", accuracy=test))
        [scores] = weigh(seeds, counted, present, answers.own_weights, lambda: None).calibration
        found[test] = tuple(map(number, scores))
    return found


def _averaged(model: Model) -> Averaged:
    quantiles, accuracy, information = {}, np.nan, np.nan
    for group in model.answers.groups:
        columns = group.whole
        knots = np.mean(columns.knots, axis=1, where=columns.answered[..., None])
        for position, item, own in zip(group.positions, group.items, knots, strict=True):
            quantiles[position] = in_units(item, own[1:-1])
        if group is model.answers.seeds:
            slack = POOLED_TIE * (knots[:, -1:] - knots[:, :1])
            bins = (knots[:, 1:-1] + slack < columns.truths[:, None]).sum(axis=1)
            settings, information = columns.settings, columns.information_of(knots).mean()
            if settings.accuracy == "chi_square":
                counts = np.bincount(bins, minlength=len(columns.masses)).astype(float)
                [accuracy] = calibration(
                    counts[None], columns.masses, model.weighed.seeds * settings.power
                )
            else:
                [accuracy] = uniformity_of(columns, knots[None], model.counted)
    return Averaged(
        calibration=number(accuracy),
        info_seeds=number(information),
        quantiles=tuple(map(quantiles.get, range(len(model.answers.panel.items)))),
    )
