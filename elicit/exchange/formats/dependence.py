"""Tables of answers on dependence: pairs, and switches."""

from collections import defaultdict
from collections.abc import Sequence

from elicit.errors import Refused
from elicit.text.columns import Columns
from elicit.text.display import listing
from elicit.text.reading import name_key
from elicit.text.records import Record
from elicit.text.scales import read_scale
from scoring.methods import classical
from scoring.methods.dependence import Conditional, Pair, Switch
from scoring.methods.wording import titled

QUANTILES = ("q5", "q50", "q95")
PAIRS = Columns(("expert", "variable", "given"), ("probability",))
SWITCHES = Columns(("expert", "switch", "state", "variable", "scale"), ("probability", *QUANTILES))


def read_pairs(records: Sequence[Record], panel: classical.Panel) -> tuple[Pair, ...]:
    """A row is P(variable above its median | given above its median), for one expert."""
    queries = [item.id for item in panel.items if item.realization is None]
    answers: dict[tuple[str, str], dict[str, float]] = {}
    for record in records:
        expert = _expert(record, panel)
        x, y = (_one_of(record, name, queries, "queries") for name in ("variable", "given"))
        if record.is_missing("probability"):
            continue
        probability = _probability(record)
        with record.blame():
            if x == y or (y, x) in answers:
                raise Refused("a pair takes two variables, in the same order on every row.")
            if expert in answers.setdefault((x, y), {}):
                raise Refused(f"{titled('expert', expert)} answers on {x} and {y} a second time.")
        answers[x, y][expert] = probability
    return tuple(Pair(x, y, own) for (x, y), own in answers.items())


def read_switches(records: Sequence[Record], panel: classical.Panel) -> tuple[Switch, ...]:
    """A row is one expert's probability of a state, and their quantiles of one variable in it."""
    by_switch = defaultdict(list)
    for record in records:
        by_switch[record.text("switch")].append(record)
    return tuple(_switch(name, own, panel) for name, own in by_switch.items())


def _switch(name: str, records: Sequence[Record], panel: classical.Panel) -> Switch:
    states = tuple(dict.fromkeys(record.text("state") for record in records))
    chances: dict[str, dict[str, float]] = defaultdict(dict)
    items: dict[str, classical.Item] = {}
    answers: dict[tuple[str, str], dict[str, tuple[float, ...]]] = defaultdict(dict)
    for record in records:
        expert, state = _expert(record, panel), record.text("state")
        probability, (item, values) = _probability(record), _quantiles(record, panel)
        with record.blame():
            if chances[expert].setdefault(state, probability) != probability:
                raise Refused(
                    f"{titled('expert', expert)} gives {state} another probability "
                    "on an earlier row."
                )
            if items.setdefault(item.id, item) != item:
                raise Refused(f"{item.id} has another scale on an earlier row.")
            if expert in answers[item.id, state]:
                raise Refused(
                    f"{titled('expert', expert)} answers {item.id} in {state} a second time."
                )
            classical.check_panel(classical.Panel((item,), (classical.Expert(expert, (values,)),)))
        answers[item.id, state][expert] = values
    for expert, own in chances.items():
        if lacking := [f"“{state}”" for state in states if state not in own]:
            raise Refused(
                f"{records[0].place}: {titled('expert', expert)} has no row for "
                f"{listing(lacking)} of {name}. "
                "Check the spelling; a state that cannot occur takes a probability of 0."
            )
    return Switch(
        name,
        states,
        {e: tuple(own[state] for state in states) for e, own in chances.items()},
        tuple(
            Conditional(item, tuple(answers[item.id, state] for state in states))
            for item in items.values()
        ),
    )


def _quantiles(record: Record, panel: classical.Panel) -> tuple[classical.Item, tuple[float, ...]]:
    word, name = record.text("scale"), record.text("variable")
    with record.blame("scale"):
        scale = read_scale(word)
    name = next((item.id for item in panel.items if name_key(item.id) == name_key(name)), name)
    is_task = scale == "task"
    item = classical.Item(name, log=scale != "uniform", upper=1.0 if is_task else None)
    return item, tuple(record.number(column, probability=is_task) for column in QUANTILES)


def _probability(record: Record) -> float:
    probability = record.number("probability", probability=True)
    with record.blame("probability"):
        if not 0 <= probability <= 1:
            raise Refused("a probability lies from 0 to 1. For a percentage, add the % sign.")
    return probability


def _expert(record: Record, panel: classical.Panel) -> str:
    return _one_of(record, "expert", [expert.id for expert in panel.experts], "experts")


def _one_of(record: Record, column: str, names: Sequence[str], kind: str) -> str:
    typed = record.text(column)
    for name in sorted(names, key=lambda name: name != typed):
        if name_key(name) == name_key(typed):
            return name
    with record.blame(column):
        raise Refused(f"{typed} is not among the marginals' {kind}: {listing(names) or 'none'}.")
