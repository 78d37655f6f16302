"""The practice questions that ship with Elicit. Each answer can be checked by calculation."""

from dataclasses import dataclass

from elicit.studies.definition import Definition


@dataclass(frozen=True)
class Practice:
    subject: str
    definition: Definition
    value: float
    source: str


def _shipped(
    code: str, text: str, value: float, source: str, unit: str, scale: str = "log"
) -> Practice:
    definition = Definition(
        code=code,
        text=text,
        conditions="Estimate it: no calculator, no looking it up.",
        unit=unit,
        scale=scale,
        practice=True,
    )
    return Practice(code, definition, value, source)


SHIPPED = (
    _shipped(
        "seconds",
        "How long is a million seconds?",
        11.574,
        "1 000 000 ÷ 86 400 seconds a day.",
        "days",
    ),
    _shipped(
        "folds",
        "A sheet 0.1 mm thick is folded in half 20 times. How thick is the pile?",
        104.86,
        "0.1 mm × 2²⁰.",
        "metres",
    ),
    _shipped(
        "primes",
        "How many prime numbers are there below 10 000?",
        1229,
        "Counted with the sieve of Eratosthenes.",
        "primes",
    ),
    _shipped(
        "growth",
        "A backlog of 1000 jobs grows by 7% a year. How large is it after 40 years?",
        14974,
        "1000 × 1.07⁴⁰.",
        "jobs",
    ),
    _shipped(
        "dice",
        "What is the probability that five dice, thrown once, all show the same number?",
        7.716e-4,
        "6 of the 7776 possible throws: 1 in 1296.",
        "",
        "task",
    ),
)
