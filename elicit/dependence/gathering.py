"""From a round's answers and the classical result behind them, to the model's input."""

import math
from collections import defaultdict
from typing import TypeVar

from elicit import stored
from elicit.dependence.answers import Chances, Exceedance
from elicit.dependence.design import design_in
from elicit.dependence.questions import AboutPair, AboutStates, InState
from elicit.errors import Refused
from elicit.judgments.methods.quantiles import Quantiles
from elicit.judgments.standing import Asking, Standing
from scoring.methods import classical, dependence
from scoring.models import Analysis

T = TypeVar("T")


def gather(standing: Standing) -> dependence.Panel:
    design = design_in(standing.items)
    assert design
    source = standing.exercise.study.analyses.get(number=design.source)
    marginals = dependence.marginals_of(
        source.input, source.settings, source.result.chosen, design.codes.values()
    )
    for expert in (str(each.number) for each in standing.experts):
        if expert not in source.settings.excluded:
            marginals.weights.setdefault(expert, 0.0)
    pairs, switches = [], []
    for asking in standing.askings:
        asked = asking.question.definition
        if isinstance(asked, AboutPair):
            if not design.codes.keys() >= set(asked.subjects):
                raise Refused(
                    f"Analysis {source.number} does not pool both of {asked.code}. Build on "
                    "another result, or ask again without that pair."
                )
            x, y = (design.codes[subject] for subject in asked.subjects)
            answers = {e: each.cases_in_100 / 100 for e, each in _given(asking, Exceedance).items()}
            pairs.append(dependence.Pair(x, y, answers))
        elif isinstance(asked, AboutStates):
            chances = {e: _scaled(each.values) for e, each in _given(asking, Chances).items()}
            variables = _conditionals(standing, asked.code, design.codes)
            switches.append(dependence.Switch(asked.code, asked.states, chances, variables))
    return dependence.Panel(marginals, tuple(pairs), tuple(switches), source.number)


def source_of(analysis: Analysis) -> Analysis:
    return analysis.study.analyses.get(number=analysis.input.source)


def _conditionals(
    standing: Standing, switch: str, codes: dict[str, str]
) -> tuple[dependence.Conditional, ...]:
    by_item = defaultdict(list)
    for asking in standing.askings:
        asked = asking.question.definition
        if isinstance(asked, InState) and asked.switch == switch:
            item = classical.Item(
                codes.get(asked.subjects[0], asked.variable_code),
                levels=asked.levels,
                log=asked.is_log,
                lower=asked.lower,
                upper=asked.ceiling,
            )
            by_item[item].append(
                {
                    expert: tuple(number for number in each.values if number is not None)
                    for expert, each in _given(asking, Quantiles).items()
                }
            )
    return tuple(dependence.Conditional(item, tuple(own)) for item, own in by_item.items())


def _given(asking: Asking, kind: type[T]) -> dict[str, T]:
    return {str(e.number): stored.load(kind, value) for e, value in asking.values().items()}


def _scaled(chances: tuple[float, ...]) -> tuple[float, ...]:
    total = math.fsum(chances)
    return tuple(each / total for each in chances)
