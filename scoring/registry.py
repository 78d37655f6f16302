"""The methods that Elicit knows. The pipeline asks an entry and never looks at a method's name."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from elicit.judgments.answer_form import AnswerForm
    from elicit.judgments.models import Round
    from elicit.results.dashboard import Dashboard, SettingsForm
    from elicit.studies.models import Member, Variable


@dataclass(frozen=True, kw_only=True)
class Method:
    name: str
    title: str
    summary: str
    protocols: tuple[str, ...]

    # Asking: the expert's form, and why these variables cannot be asked yet.
    answer_form: type["AnswerForm"]
    obstacles: Callable[[Sequence["Variable"]], list[str]]

    # Calculating: `calculate(input, settings, progress)` is pure, on the three dataclasses.
    gather: Callable[["Round"], Any]
    calculate: Callable[[Any, Any, Callable[[float], None]], Any]
    input_type: type
    settings_type: type
    result_type: type

    # Showing.
    settings_form: type["SettingsForm"]
    dashboard: type["Dashboard"]

    # Adds the method's exercise to the example study of the given facilitator.
    add_example: Callable[["Member"], None] | None = None


_methods: dict[str, Method] = {}


def register(method: Method) -> None:
    if method.name in _methods:
        raise ValueError(f"A method named {method.name} is already registered.")
    _methods[method.name] = method


def method_named(name: str) -> Method:
    return _methods[name]


def all_methods() -> list[Method]:
    return list(_methods.values())
