"""A joint sample as a table, for the user's own model."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from elicit.text.tables import Cell, Column, Line, Table
from scoring.methods.dependence import COPULAS, Joint, Settings, draw


def sample_table(joint: Joint, settings: Settings) -> Table:
    """A column for each variable, then one for each switch, with its states in words."""
    names = [*joint.variables, *(switch.id for switch in joint.switches)]
    title = f"Joint sample, {COPULAS[joint.copula]}, seed {settings.seed}"
    return Table(title, [Column(name) for name in names], _Rows(joint, settings))


class _Rows(Sequence[Line]):
    """Made as they are read, since a sample can have millions of cells."""

    def __init__(self, joint: Joint, settings: Settings) -> None:
        drawn = draw(joint, settings.size, settings.seed)
        self._values = np.column_stack(list(drawn.values.values()))
        self._states = [(each.states, drawn.states[each.id]) for each in joint.switches]

    def __len__(self) -> int:
        return len(self._values)

    def __getitem__(self, row: Any) -> Any:
        states = (names[drawn[row]] for names, drawn in self._states)
        return Line([*map(Cell, self._values[row].tolist()), *map(Cell, states)])
