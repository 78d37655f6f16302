"""The median of each question's estimates."""

from dataclasses import dataclass
from statistics import median


@dataclass(frozen=True)
class Estimates:
    by_code: dict[str, list[float]]


@dataclass(frozen=True)
class Medians:
    by_code: dict[str, float]


def calculate(estimates, settings, progress):
    return Medians({code: median(each) for code, each in estimates.by_code.items() if each})
