"""The methods that Elicit knows. The pipeline asks an entry and never looks at a method's name."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from elicit.errors import NotInstalled

if TYPE_CHECKING:
    from elicit.advice.situation import Advice, Situation
    from elicit.evidence.worksheet import Worksheet
    from elicit.judgments.answer_form import AnswerForm, Value
    from elicit.judgments.guide import Guide
    from elicit.judgments.models import Exercise, Item, Question
    from elicit.judgments.standing import Standing
    from elicit.results.dashboard import Dashboard, Feedback, SettingsForm
    from elicit.results.planning import PlanForm
    from elicit.studies.data_tables import Files
    from elicit.studies.definition import Definition
    from elicit.studies.models import Variable
    from scoring.methods.distributions import Tabulated
    from scoring.models import Analysis

# Values by cumulative probability. A point estimate is {0.5: value}.
Span = dict[float, float]


@dataclass(frozen=True, kw_only=True)
class Reveal:
    """How answers are shown to the panel. It is given no true value, so it can leak none."""

    span: Callable[["Definition", "Value"], Span]
    pool: Callable[["Definition", Sequence["Value"]], Span]
    pool_name: str
    explanation: str


@dataclass(frozen=True, kw_only=True)
class InParts:
    """The same calculation in parts, which workers can share. Each function starts with the input
    and the settings; `part` goes on with its number and a function to call now and then."""

    count: Callable[[Any, Any], int]
    part: Callable[[Any, Any, int, Callable[[], None]], Any]
    part_type: type
    combine: Callable[[Any, Any, list[Any]], Any]


@dataclass(frozen=True)
class NoSettings:
    pass


@dataclass(frozen=True, kw_only=True)
class Scoring:
    """`calculate(input, settings, progress)` is pure, on the three dataclasses."""

    gather: Callable[["Standing"], Any]
    calculate: Callable[[Any, Any, Callable[[float], None]], Any]
    input_type: type
    settings_type: type = NoSettings
    result_type: type
    # With none, the settings take their defaults.
    settings_form: type["SettingsForm"] | None = None
    dashboard: type["Dashboard"]
    feedback: type["Feedback"] | None = None
    # The verifier gathers again with no database. Where `gather` needs one, this says whether an
    # input follows from the group's items, by subject, and the exercise's variables.
    follows_from: Callable[[Any, Mapping[str, "Item"], Sequence["Variable"]], bool] | None = None
    # Where the input only names a large table: what `calculate` takes in its place.
    with_files: Callable[[Any, "Files"], Any] = lambda given, files: given
    # It derives the targets from pooled answers, which is the procedure's post-processing.
    derives_targets: bool = False
    # Otherwise it takes the items that the group agreed, once the exercise has closed.
    takes_rounds: bool = True
    # Seeds test the experts, so their first, private answers count unless the facilitator says so.
    tests_on_seeds: bool = False
    # The anchors' HEPs can be read off its results.
    reveals_anchors: bool = False
    # The pooled distribution of each query, by its subject, for other methods to build on.
    pooled: Callable[["Analysis"], dict[str, "Tabulated"]] | None = None
    # The analysis whose result this one took. When that goes stale, so does this.
    builds_on: Callable[["Analysis"], "Analysis"] | None = None
    # Whether this input and these settings take a while, and so wait in the queue for long work.
    is_long: Callable[[Any, Any], bool] = lambda given, settings: False
    in_parts: InParts | None = None
    # The form on which the settings are planned, before anybody has answered.
    plan_form: type["PlanForm"] | None = None
    # Longer checks, which run on a finished analysis's own input.
    checks: "Scoring | None" = None


@dataclass(frozen=True)
class Paper:
    """What the elicitation document prints under a question, and the labels of its blanks."""

    paragraphs: tuple[str, ...]
    blanks: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Preparation:
    """Questions that the facilitator makes on a page of the method's own, in place of variables.

    `route` takes the study and the exercise. `obstacles` says what is still to do on that page.
    """

    title: str
    route: str
    questions: Callable[["Exercise"], list["Question"]]
    obstacles: Callable[["Exercise"], list[str]]
    on_paper: Callable[["Definition"], Paper]
    # What a copy of the study keeps of an item that was saved on that page.
    design: Callable[["Value"], "Value"] = lambda value: value


@dataclass(frozen=True, kw_only=True)
class Method:
    name: str
    title: str
    summary: str
    # Its page of the manual, by the file's name in docs/.
    manual: str = ""
    # The protocols that it supports, the usual one first, and the expert's form under each.
    protocols: Mapping[str, type["AnswerForm"]] = field(default_factory=dict)
    # In their place, for a method that asks no panel: the page on which its evidence is entered.
    worksheet: type["Worksheet[Any]"] | None = None
    # The fields of `Options` that it reads, beside those of the protocol.
    options: tuple[str, ...] = ()
    # It takes only tasks, and those with a known HEP are its anchors.
    judges_tasks: bool = False
    # Where it asks several kinds of question, the form for each.
    form_for: Callable[["Definition"], type["AnswerForm"]] | None = None
    preparation: Preparation | None = None
    # The steps through which a group is led, under a guided protocol.
    guide: Callable[["Exercise"], "Guide"] | None = None
    reveal: Reveal | None = None
    scoring: Scoring | None = None
    # How it suits a situation, for “Which method?”.
    advise: Callable[["Situation"], "Advice"] | None = None
    # Answers given on paper can be imported into an open round.
    takes_sheets: bool = False


_methods: dict[str, Method] = {}


def register(method: Method) -> None:
    if method.name in _methods:
        raise ValueError(f"A method named {method.name} is already registered.")
    _methods[method.name] = method


def method_named(name: str) -> Method:
    if name not in _methods:
        raise NotInstalled(name)
    return _methods[name]


def all_methods() -> list[Method]:
    return list(_methods.values())


def panel_methods() -> list[Method]:
    return [method for method in all_methods() if method.protocols]
