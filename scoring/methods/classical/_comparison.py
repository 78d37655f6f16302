"""One panel under the chosen settings, the standard schemes, and group by group."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from scoring.methods import InvalidInput

from ._checks import check_panel
from ._data import Alternative, Comparison, Panel, Settings, Weighting
from ._model import score_checked

SCHEMES: tuple[tuple[Weighting, float | None], ...] = (
    ("equal", None),
    ("global", 0.0),
    ("global", None),
    ("item", 0.0),
    ("item", None),
)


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
    chosen = score_checked(panel, settings, partial(progress, 0.0))
    schemes = [
        replace(settings, weights=weights, alpha=alpha, user_weights={})
        for weights, alpha in SCHEMES
    ]
    included = [expert for expert in panel.experts if expert.id not in settings.excluded]
    names = sorted({name for expert in included for name in expert.groups})
    groups = [] if settings.group else [replace(settings, group=name) for name in names]
    alternatives: list[Alternative] = []
    for other in (*schemes, *groups):
        tick = partial(progress, (1 + len(alternatives)) / (1 + len(schemes) + len(groups)))
        tick()
        alternatives.append(_alternative(panel, other, tick, curves=other is schemes[0]))
    return Comparison(
        chosen=chosen,
        schemes=tuple(alternatives[: len(schemes)]),
        groups=tuple(alternatives[len(schemes) :]),
    )


def _alternative(
    panel: Panel, settings: Settings, tick: Callable[[], None], *, curves: bool
) -> Alternative:
    try:
        result = score_checked(panel, settings, tick)
    except InvalidInput as problem:
        return Alternative(settings=settings, result=None, problem=str(problem))
    if not curves:
        pooled = replace(result.decision_maker, curves=(None,) * len(panel.items))
        result = replace(result, decision_maker=pooled)
    return Alternative(settings=settings, result=result)
