"""What is the same for every reader of a reveal, worked out once in each process."""

import time
from collections import OrderedDict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from threading import RLock
from typing import Any, TypeVar

from elicit.judgments.models import Exercise
from elicit.judgments.protocols.stopping import summaries
from elicit.judgments.standing import Asking
from elicit.studies.models import Member
from scoring.methods.delphi import FEWEST_RESPONDENTS, Summary
from scoring.registry import Span

T = TypeVar("T")
YOU = "You"
MOST_KEPT = 24

_kept: OrderedDict[Hashable, Any] = OrderedDict()
_keeping = RLock()


def shared(exercise: Exercise, name: Hashable, work: Callable[[], T]) -> T:
    """The result of `work`, kept while the exercise's version stands.

    It must not depend on the reader, whose right the caller checks on every request.
    """
    # And for a minute at most, since a restored backup counts the same versions again.
    key = exercise.pk, exercise.moved_at, exercise.version, name, time.monotonic() // 60
    with _keeping:  # A room asks all at once, and the first works for the rest.
        if key not in _kept:
            _kept[key] = work()
            if len(_kept) > MOST_KEPT:
                _kept.popitem(last=False)
        _kept.move_to_end(key)
        result: T = _kept[key]
        return result


def forget_reveals() -> None:
    with _keeping:
        _kept.clear()


@dataclass(frozen=True)
class Answer:
    label: str
    parts: list[tuple[str, str]]
    reason: str
    is_carried: bool
    # Its HTML, by template.
    rendered: dict[str, str] = field(default_factory=dict, compare=False)

    @property
    def is_own(self) -> bool:
        return self.label == YOU


class Revealed:
    """One question's askings. Lists by asking run from the first to the last."""

    def __init__(self, askings: Sequence[Asking]) -> None:
        self.askings, self.last = askings, askings[-1]
        self.exercise, self.asked = self.last.round.exercise, self.last.question.definition
        self._answers: dict[tuple[int, str], Answer] = {}
        self._common: dict[Hashable, Any] = {}

    def common(self, name: Hashable, work: Callable[[], T]) -> T:
        """Something else that is the same for every expert."""
        with _keeping:
            if name not in self._common:
                self._common[name] = work()
            result: T = self._common[name]
            return result

    @cached_property
    def summaries(self) -> list[Summary]:
        return summaries(self.exercise, self.askings)

    @cached_property
    def spans(self) -> list[dict[Member, Span]]:
        return [asking.spans() for asking in self.askings]

    @cached_property
    def middles(self) -> list[dict[Member, float]]:
        return [asking.middles() for asking in self.askings]

    @cached_property
    def pools(self) -> list[Span]:
        """Empty where too few answered."""
        reveal, pools = self.exercise.method.reveal, []
        for asking, spans in zip(self.askings, self.spans, strict=True):
            values = [value for expert in spans if (value := asking.judgments[expert].value)]
            enough = len(values) >= FEWEST_RESPONDENTS
            pools.append(
                reveal.pool(asking.question.definition, values) if reveal and enough else {}
            )
        return pools

    @cached_property
    def experts(self) -> list[Member]:
        """Those of the last asking, by their middle value, and then those with none."""
        middles = self.middles[-1]
        return sorted(self.last.judgments, key=lambda e: (e not in middles, middles.get(e)))

    @cached_property
    def places(self) -> dict[Member, int]:
        return {expert: place for place, expert in enumerate(self.experts)}

    def answer(self, expert: Member, label: str) -> Answer:
        if not (found := self._answers.get((expert.pk, label))):
            judgment, form = self.last.judgments[expert], self.last.question.form_class
            found = self._answers[expert.pk, label] = Answer(
                label,
                form.summary(self.asked, judgment.value) if judgment.value else [],
                judgment.shown_rationale,
                self.last.is_carried(expert),
            )
        return found
