"""One question's revealed answers, as one reader may see them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from elicit.charts.drawing import Drawing
from elicit.charts.ranges import Range, range_graph
from elicit.judgments.protocols.stopping import summaries
from elicit.judgments.standing import Asking
from elicit.studies.definition import Definition
from elicit.studies.models import Member
from elicit.text.display import count, digits_to_tell_apart, figure, percent
from scoring.methods.delphi import FEWEST_RESPONDENTS, Summary
from scoring.registry import Span

YOU = "You"
STOPS = {
    "consensus": "Closed: the panel has reached consensus",
    "stable": "Closed: the answers are stable",
    "round limit": "Closed: the last round is reached",
}


@dataclass(frozen=True)
class Answer:
    label: str
    parts: list[tuple[str, str]]
    reason: str
    is_carried: bool

    @property
    def is_own(self) -> bool:
        return self.label == YOU


class Spread:
    """`label` names an expert for this reader. With `anonymous`, no row can be tied to a reason
    or to an earlier round, save the reader's own."""

    def __init__(
        self, askings: Sequence[Asking], label: Callable[[Member], str], *, anonymous: bool = False
    ) -> None:
        self.askings, self.last = askings, askings[-1]
        self.label, self.anonymous = label, anonymous
        self.exercise = self.last.round.exercise
        self.asked = self.last.question.definition
        self.reveal = self.exercise.method.reveal

    @cached_property
    def rounds(self) -> list[tuple[int, Summary]]:
        numbers = (asking.round.number for asking in self.askings)
        return list(zip(numbers, summaries(self.exercise, self.askings), strict=True))

    @property
    def sentence(self) -> str:
        summary = self.rounds[-1][1]
        answered = f"{count(summary.respondents, 'expert')} answered"
        if not summary.quartiles:
            return f"{answered}. Statistics need {FEWEST_RESPONDENTS}."
        digits = digits_to_tell_apart(summary.quartiles)
        low, middle, high = (figure(value, digits) for value in summary.quartiles)
        return (
            f"{answered}. The median of their middle values is {self.asked.with_unit(middle)}, "
            f"and the central half lies from {low} to {high}."
        )

    @property
    def pooled(self) -> str:
        """The pool in numbers."""
        if not (pool := self._pool(self.last)) or not self.reveal:
            return ""
        digits = digits_to_tell_apart(pool.values())
        values = ", ".join(f"{figure(value, digits)} ({percent(p)})" for p, value in pool.items())
        return f"{self.reveal.pool_name}: {values}."

    @property
    def verdict(self) -> str:
        stop = self.rounds[-1][1].stop
        return STOPS[stop] if stop and self.exercise.protocol.has_stopping_rules else ""

    def series(self) -> dict[str, list[dict[Member, float]]]:
        """The experts' numbers in each asking, by the row's label. A lone row has none."""
        return {"": [asking.middles() for asking in self.askings]}

    @property
    def is_log(self) -> bool:
        return self.asked.is_log

    def returns(self, index: int) -> tuple[int, int]:
        """How many answered again in one of the askings, and how many of those moved."""
        asking = self.askings[index]
        before, after = self.askings[index - 1].middles() if index else {}, asking.middles()
        returning = [e for e in after if e in before and not asking.is_carried(e)]
        return len(returning), sum(before[expert] != after[expert] for expert in returning)

    @property
    def movement(self) -> str:
        if len(self.rounds) < 2:
            return ""
        returning, changed = self.returns(len(self.askings) - 1)
        told = f"{changed} of {returning} who answered again moved their middle value."
        if not returning:
            return "Nobody answered again."
        first, last = self.rounds[0][1].iqr, self.rounds[-1][1].iqr
        if first is None or last is None:
            return told
        then, now = (_width(self.asked, iqr) for iqr in (first, last))
        return f"{told} The central half spanned {then}, and now spans {now}."

    @cached_property
    def answers(self) -> list[Answer]:
        form, middles = self.last.question.form_class, self.last.middles()
        ordered = sorted(self.last.judgments, key=lambda e: (e not in middles, middles.get(e)))
        return [
            Answer(
                self.label(expert),
                form.summary(self.asked, judgment.value) if judgment.value else [],
                judgment.shown_rationale,
                self.last.is_carried(expert),
            )
            for expert in ordered
            if (judgment := self.last.judgments[expert])
        ]

    @cached_property
    def spans(self) -> dict[Member, Span]:
        return self.last.spans()

    @property
    def has_chart(self) -> bool:
        return bool(self.spans)

    @property
    def explanation(self) -> str:
        told = self.reveal.explanation if self.reveal else ""
        return told + " Earlier rounds are drawn faintly." * (len(self.askings) > 1)

    @cached_property
    def own_history(self) -> list[tuple[int, list[tuple[str, str]]]]:
        return [
            (
                asking.round.number,
                asking.question.form_class.summary(asking.question.definition, each.value),
            )
            for asking in self.askings
            for expert, each in asking.judgments.items()
            if each.value and self.label(expert) == YOU and not asking.is_carried(expert)
        ]

    @property
    def reasons(self) -> list[str]:
        return sorted(answer.reason for answer in self.answers if answer.reason)

    def chart(self, chart_width: int = 520) -> Drawing | None:
        spans, middles = self.spans, self.last.middles()
        if not spans or not self.reveal:
            return None
        same_words = [each for each in self.askings if each.question.definition == self.asked]
        earlier = [each.spans() for each in same_words[:-1]]
        rows = []
        for expert in sorted(spans, key=middles.__getitem__):
            label = self.label(expert)
            traced = label == YOU or not self.anonymous
            before = [each[expert] for each in earlier if expert in each and traced]
            rows.append(
                Range(label, spans[expert], "accent" if label == YOU else "plain", before=before)
            )
        *pools, pool = [self._pool(each) for each in same_words]
        pooled = (
            [Range(self.reveal.pool_name, pool, "other", before=list(filter(None, pools)))]
            if pool
            else []
        )
        unit = "Probability" if self.asked.is_task else self.asked.unit
        title = f"Answers in round {self.last.round.number}"
        return range_graph(
            title, [rows, pooled], log=self.asked.is_log, unit=unit, width=chart_width
        )

    def narrow_chart(self) -> Drawing | None:
        return self.chart(340)

    def _pool(self, asking: Asking) -> dict[float, float]:
        values = [value for expert in asking.spans() if (value := asking.judgments[expert].value)]
        enough = len(values) >= FEWEST_RESPONDENTS
        return self.reveal.pool(self.asked, values) if self.reveal and enough else {}


def _width(asked: Definition, iqr: float) -> str:
    return f"a factor of {figure(iqr)}" if asked.is_log else asked.with_unit(figure(iqr))
