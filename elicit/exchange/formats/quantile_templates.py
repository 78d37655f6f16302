"""One small synthetic study in each layout, to download and overwrite."""

from collections.abc import Iterator

from elicit.text.tables import Table

_LEVELS = ("q5", "q50", "q95")
_FACTS = ("question", "unit", "scale", "realization")
_VARIABLES: dict[str, tuple[str, str, str, float | None]] = {
    "WALK": ("How long is the walk to the pump house?", "minutes", "log", 8),
    "MISS": ("How likely is the alarm to be missed?", "", "hep", None),
}
_ANSWERS = {
    "Synthetic A": {"WALK": (4, 7, 15), "MISS": (0.0004, 0.003, 0.02)},
    "Synthetic B": {"WALK": (6, 10, 12), "MISS": (0.001, 0.005, 0.01)},
}


def _rows_by_expert() -> Iterator[list[float | str | None]]:
    for name, own in _ANSWERS.items():
        yield [name, *(q for quantiles in own.values() for q in quantiles)]
    for index, fact in enumerate(_FACTS):
        yield [fact, *(cell for facts in _VARIABLES.values() for cell in (facts[index], "", ""))]


TEMPLATES = {
    "long": Table.of(
        "A row per expert and variable",
        ["expert", "variable", *_LEVELS, *_FACTS],
        (
            [expert, code, *quantiles, *_VARIABLES[code]]
            for expert, own in _ANSWERS.items()
            for code, quantiles in own.items()
        ),
    ),
    "by-expert": Table.of(
        "A row per expert",
        ["expert", *(f"{code} {level}" for code in _VARIABLES for level in _LEVELS)],
        _rows_by_expert(),
    ),
    "by-variable": Table.of(
        "A row per variable",
        ["variable", *_FACTS, *(f"{expert} {level}" for expert in _ANSWERS for level in _LEVELS)],
        (
            [code, *facts, *(q for own in _ANSWERS.values() for q in own[code])]
            for code, facts in _VARIABLES.items()
        ),
    ),
}
