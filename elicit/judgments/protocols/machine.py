"""What a protocol declares: its phases, what each asks or reveals, and the ways out of each."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from elicit.judgments.models import Exercise, Question

DRAFT, CLOSED = "draft", "closed"
# The protocol of a sheet of evidence: an exercise with items, and neither panel nor rounds.
DESK = "desk"


@dataclass(frozen=True, kw_only=True)
class Options:
    """What the facilitator fixes before starting. A protocol or method names those it reads."""

    batch_size: int | None = None
    days: int | None = None
    most_rounds: int = 4
    changed_percent: float = 15
    # The interquartile range that counts as consensus, by the question's subject.
    consensus: dict[str, float] = field(default_factory=dict)
    interval: float = 80
    prompt: str = ""
    votes: int = 5
    sort_by: str = "cards"
    design: str = "full"
    # Tasks go by their subjects.
    standards: tuple[str, ...] = ()
    judgments: int = 6
    block_size: int = 6
    grade_by: str = "ranking"
    odds_scale: str = "one-sided"
    # Each is a factor's name and its described scale points, from worst to best.
    candidates: tuple[tuple[str, ...], ...] = ()
    keep: int = 7
    bounds: str = "none"
    bound_tasks: tuple[str, ...] = ()


@dataclass(frozen=True)
class Obstacle:
    """Something to do first, and the name of the study's page on which to do it, if any.

    A page that needs more than the study is given by its `address`.
    """

    text: str
    page: str = ""
    address: str = ""


@dataclass(frozen=True)
class Exit:
    """`label` may hold {next}, the number of the next round."""

    label: str
    to: str
    when: Callable[["Exercise"], bool] = lambda exercise: True


@dataclass(frozen=True, kw_only=True)
class Phase:
    """Leaving a phase closes its round. Entering one reveals, or opens a round, as declared."""

    title: str
    instruction: str
    screen: str = "waiting"
    asks: Callable[["Exercise"], list["Question"]] | None = None
    obstacles: Callable[["Exercise"], list[Obstacle]] = lambda exercise: []
    is_secret: bool = False
    reveals: bool = False
    takes_comments: bool = False
    moderates: bool = False
    exits: tuple[Exit, ...] = ()


def draft(start: Exit) -> Phase:
    return Phase(
        title="Not started",
        instruction="Open your personal link. The facilitator will start soon.",
        exits=(start,),
    )


@dataclass(frozen=True, kw_only=True)
class Protocol:
    name: str
    title: str
    summary: str
    phases: Mapping[str, Phase]
    options: tuple[str, ...] = ()
    # The panel works at one time: experts' pages are led to this exercise from any other.
    is_live: bool = False
    # The members need no devices of their own.
    is_at_one_screen: bool = False
    # An answer from an earlier round stands when its expert does not submit again.
    carries_forward: bool = True
    # A round may ask only some questions, so the others' answers come from earlier rounds.
    asks_in_parts: bool = False
    # Revealed answers go without even a number, and stopping rules close each question.
    is_anonymous: bool = False
    has_stopping_rules: bool = False
    # How much is left, in a sentence for the console.
    outlook: Callable[["Exercise"], str] = lambda exercise: ""
    uses_variables: bool = True

    @property
    def reveals(self) -> bool:
        return any(phase.reveals for phase in self.phases.values())
