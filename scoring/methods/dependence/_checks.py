"""Refuse what cannot be pooled, naming the expert, the place and the cause."""

from collections import Counter

from scoring.methods import InvalidInput
from scoring.methods.wording import titled

from ._copulas import family_named
from ._data import FEWEST_ROWS, LARGEST_SEED, MOST_ROWS, Panel, Settings, Switch

_SUM_TOLERANCE = 1e-6


def check(panel: Panel, settings: Settings) -> None:
    _check_settings(settings)
    known = {item.id for item in panel.marginals.panel.items}
    if not known and not panel.switches:
        raise InvalidInput("There is no query with a pooled distribution, so nothing to sample.")
    switched = Counter(each.item.id for switch in panel.switches for each in switch.variables)
    seen = set()
    for pair in panel.pairs:
        place, both = f"The pair {pair.x} and {pair.y}", frozenset((pair.x, pair.y))
        if len(both) < 2 or both in seen:
            raise InvalidInput(f"{place} must be two different variables, and appear once.")
        seen.add(both)
        for name in (pair.x, pair.y):
            if name not in known:
                raise InvalidInput(f"{place}: {name} is no query with a pooled distribution.")
            if name in switched:
                raise InvalidInput(f"{place}: {name} is under a switch, so it can be in no pair.")
        for expert, probability in pair.answers.items():
            if not 0 <= probability <= 1:
                raise InvalidInput(
                    f"{place}, {titled('expert', expert)}: a probability lies from 0 to 1."
                )
    for name in (name for name, times in switched.items() if times > 1):
        raise InvalidInput(f"Variable {name} is under more than one switch.")
    taken = known | switched.keys()
    for switch in panel.switches:
        if switch.id in taken:
            raise InvalidInput(f"Switch {switch.id} has the name of a variable or another switch.")
        taken.add(switch.id)
        _check_switch(switch)


def _check_settings(settings: Settings) -> None:
    family_named(settings.copula)
    if settings.weights not in ("classical", "equal"):
        raise InvalidInput(f"Weights must be classical or equal, not {settings.weights}.")
    if not FEWEST_ROWS <= settings.size <= MOST_ROWS:
        raise InvalidInput(f"A sample has {FEWEST_ROWS} to {MOST_ROWS} rows, not {settings.size}.")
    if not 0 <= settings.seed <= LARGEST_SEED:
        raise InvalidInput(f"The seed must lie from 0 to {LARGEST_SEED}.")


def _check_switch(switch: Switch) -> None:
    size = len(switch.states)
    if size < 2 or len(set(switch.states)) < size:
        raise InvalidInput(f"Switch {switch.id} needs two or more different states.")
    if any(len(each.answers) != size for each in switch.variables):
        raise InvalidInput(f"Switch {switch.id}: each variable needs answers for {size} states.")
    for expert, chances in switch.chances.items():
        if len(chances) != size or min(chances) < 0 or not abs(sum(chances) - 1) <= _SUM_TOLERANCE:
            raise InvalidInput(
                f"Switch {switch.id}, {titled('expert', expert)}: each of its {size} "
                "states needs a "
                f"probability, and they must add up to 1, not {sum(chances):g}."
            )
