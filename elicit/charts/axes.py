"""Map values to pixels, and choose round ticks."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from elicit.text.display import digits_to_tell_apart, figure, power_of_ten

SQUASHED = 0.15


@dataclass(frozen=True)
class Axis:
    """`low` and `high` are on the axis's own scale: powers of ten on a log axis."""

    low: float
    high: float
    start: float
    end: float
    log: bool = False

    @classmethod
    def covering(
        cls,
        values: Iterable[float],
        start: float,
        end: float,
        *,
        log: bool = False,
        margin: float = 0.04,
    ) -> "Axis":
        scaled = [math.log10(value) if log else value for value in values]
        low, high = min(scaled), max(scaled)
        room = (high - low) * margin if high > low else abs(low) / 10 or 1
        return cls(low - room, high + room, start, end, log)

    def zoomed_to(self, values: Sequence[float]) -> "Axis":
        """Around these values, if on this axis they would be squashed into a sliver."""
        width = abs(self.at(max(values)) - self.at(min(values))) if values else 0
        if not 0 < width < SQUASHED * abs(self.end - self.start):
            return self
        near = Axis.covering(values, self.start, self.end, log=self.log, margin=0.35)
        return replace(near, low=max(near.low, self.low), high=min(near.high, self.high))

    def at(self, value: float) -> float:
        scaled = math.log10(value) if self.log else value
        return self.start + (scaled - self.low) / (self.high - self.low) * (self.end - self.start)

    def ticks(self, spacing: float = 80) -> list[tuple[float, str]]:
        """Positions with their labels, about `spacing` pixels apart."""
        most = max(3, int(abs(self.end - self.start) / spacing))
        if self.log and self.high - self.low >= 1:
            return self._log_ticks(most)
        low, high = (10**self.low, 10**self.high) if self.log else (self.low, self.high)
        unit = 10.0 ** math.floor(math.log10((high - low) / most))
        rounded = (
            [step * n for n in range(math.ceil(low / step), math.floor(high / step) + 1)]
            for step in (unit * factor for factor in (10, 5, 2, 1))
        )
        values = min(rounded, key=lambda each: abs(len(each) - most - 0.4) + 9 * (len(each) < 2))
        digits = digits_to_tell_apart(values) + 1
        return [(self.at(value), figure(value, digits, zeros=False)) for value in values]

    def _log_ticks(self, most: int) -> list[tuple[float, str]]:
        decades = self.high - self.low
        factors = (
            (1, 2, 5) if 3 * decades <= most + 1 else (1, 3) if 2 * decades <= most + 1 else (1,)
        )
        stride = max(1, math.ceil(decades / (most + 2)))
        powers = range(max(math.floor(self.low), -307), min(math.ceil(self.high), 307) + 1)
        plain = self.low > -3 and self.high < 6
        return [
            (
                self.at(value),
                figure(value, 1) if plain else f"{factor}×" * (factor > 1) + power_of_ten(power),
            )
            for power in powers
            for factor in factors
            if power % stride == 0
            and self.low <= math.log10(value := factor * 10.0**power) <= self.high
        ]
