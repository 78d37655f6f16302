"""One question's revealed answers, as one reader may see them."""

from collections.abc import Callable
from functools import cached_property

from elicit.charts.drawing import Drawing
from elicit.charts.ranges import Range, RangeGraph, range_graph
from elicit.live.revealed import YOU, Answer, Revealed
from elicit.studies.definition import Definition
from elicit.studies.models import Member
from elicit.text.display import count, digits_to_tell_apart, figure, percent
from scoring.methods.delphi import FEWEST_RESPONDENTS, Summary
from scoring.registry import Span

STOPS = {
    "consensus": "Closed: the panel has reached consensus",
    "stable": "Closed: the answers are stable",
    "round limit": "Closed: the last round is reached",
}


class Spread:
    """`label` names an expert for this reader. With `anonymous`, no row can be tied to a reason
    or to an earlier round, save the reader's own.

    An expert is given as the `reader`, and `label` is then the same for all such readers. So each
    gets the common list and chart, with their own row put in.
    """

    def __init__(
        self,
        revealed: Revealed,
        label: Callable[[Member], str],
        *,
        anonymous: bool = False,
        reader: Member | None = None,
    ) -> None:
        self.revealed, self.askings, self.last = revealed, revealed.askings, revealed.last
        self._label, self.anonymous, self.reader = label, anonymous, reader
        self.exercise = self.last.round.exercise
        self.asked = self.last.question.definition
        self.reveal = self.exercise.method.reveal

    def label(self, expert: Member) -> str:
        return YOU if expert == self.reader else self._label(expert)

    @cached_property
    def rounds(self) -> list[tuple[int, Summary]]:
        numbers = (asking.round.number for asking in self.askings)
        return list(zip(numbers, self.revealed.summaries, strict=True))

    @property
    def sentence(self) -> str:
        summary = self.rounds[-1][1]
        answered = f"{count(summary.respondents, 'expert')} answered"
        if not summary.quartiles:
            return f"{answered}. A summary needs at least {FEWEST_RESPONDENTS} answers."
        digits = digits_to_tell_apart(summary.quartiles)
        low, middle, high = (figure(value, digits) for value in summary.quartiles)
        return (
            f"{answered}. The median of their middle values is {self.asked.with_unit(middle)}, "
            f"and the central half lies from {low} to {high}."
        )

    @property
    def pooled(self) -> str:
        """The pool in numbers."""
        if not (pool := self.revealed.pools[-1]) or not self.reveal:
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
        return {"": self.revealed.middles}

    @property
    def is_log(self) -> bool:
        return self.asked.is_log

    def returns(self, index: int) -> tuple[int, int]:
        """How many answered again in one of the askings, and how many of those moved."""
        asking, middles = self.askings[index], self.revealed.middles
        before, after = middles[index - 1] if index else {}, middles[index]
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
        revealed, reader = self.revealed, self.reader
        if not reader:
            return [revealed.answer(each, self.label(each)) for each in revealed.experts]
        answers = list(revealed.common("answers", lambda: self._for_nobody().answers))
        if reader in revealed.places:
            answers[revealed.places[reader]] = revealed.answer(reader, YOU)
        return answers

    @property
    def spans(self) -> dict[Member, Span]:
        return self.revealed.spans[-1]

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
            if self.reader and (each := asking.judgments.get(self.reader))
            if each.value and not asking.is_carried(self.reader)
        ]

    @cached_property
    def reasoned(self) -> list[Answer]:
        """In an order that tells nothing of the numbers."""
        return sorted((each for each in self.answers if each.reason), key=lambda each: each.reason)

    def chart(self, chart_width: int = 520) -> Drawing | None:
        revealed, reader = self.revealed, self.reader
        if not self.spans or not self.reveal:
            return None
        if not reader:
            return self._graph(chart_width)
        common = revealed.common(chart_width, lambda: self._for_nobody()._graph(chart_width))
        if reader not in self.spans:
            return common
        own = common.with_row(revealed.places[reader], self._row(reader))
        return own or self._graph(chart_width)

    def narrow_chart(self) -> Drawing | None:
        return self.chart(340)

    def _for_nobody(self) -> "Spread":
        return Spread(self.revealed, self._label, anonymous=self.anonymous)

    @cached_property
    def _in_the_same_words(self) -> list[int]:
        return [i for i, each in enumerate(self.askings) if each.question.definition == self.asked]

    def _row(self, expert: Member) -> Range:
        is_own = expert == self.reader
        traced = self._in_the_same_words[:-1] if is_own or not self.anonymous else []
        earlier = (self.revealed.spans[index] for index in traced)
        before = [each[expert] for each in earlier if expert in each]
        look = "accent" if is_own else "plain"
        return Range(self.label(expert), self.spans[expert], look, before=before)

    def _graph(self, width: int) -> RangeGraph:
        assert self.reveal
        rows = [self._row(expert) for expert in self.revealed.experts[: len(self.spans)]]
        *pools, pool = [self.revealed.pools[index] for index in self._in_the_same_words]
        pooled = (
            [Range(self.reveal.pool_name, pool, "other", before=list(filter(None, pools)))]
            if pool
            else []
        )
        unit = "Probability" if self.asked.is_task else self.asked.unit
        title = f"Answers in round {self.last.round.number}"
        return range_graph(title, [rows, pooled], log=self.asked.is_log, unit=unit, width=width)


def _width(asked: Definition, iqr: float) -> str:
    return f"a factor of {figure(iqr)}" if asked.is_log else asked.with_unit(figure(iqr))
