"""How answers moved between the closed rounds of an exercise, for staff."""

from collections.abc import Iterator, Mapping
from typing import Any
from urllib.parse import urlencode

from django.core.paginator import Paginator
from django.urls import reverse

from elicit.judgments.answer_form import ProfileForm
from elicit.judgments.models import Round
from elicit.judgments.standing import history
from elicit.live.spread import Spread
from elicit.studies.access import labels
from elicit.studies.models import Member
from elicit.text.display import NO_VALUE, figure, listing, share
from elicit.text.tables import Cell, Column, Line, Table

CHARTS_PER_PAGE = 12


class Movement:
    def __init__(self, viewer: Member, last: Round, query: Mapping[str, Any]) -> None:
        self.last, self.query = last, query
        self.labels = labels(viewer, names=query.get("names") != "off")
        self.path = reverse("movement", kwargs={"study": viewer.study.key, **last.refs})
        self.has_rules = last.exercise.protocol.has_stopping_rules
        # Answers to a question that was reworded cannot be set against each other.
        comparable = (
            [
                each
                for each in askings
                if each.question.definition == askings[-1].question.definition
            ]
            for askings in history(last).values()
        )
        self.spreads = {
            askings[-1].question.subject: Spread(askings, self._short_label)
            for askings in comparable
            if (len(askings) > 1 or self.has_rules)
            and not issubclass(askings[-1].question.form_class, ProfileForm)
        }

    def context(self) -> dict[str, Any]:
        page = Paginator(list(self.spreads.items()), CHARTS_PER_PAGE).get_page(
            self.query.get("page")
        )
        return {
            "page": page,
            "moves": [
                (spread, {"content": spread.chart(), "url": self._url(chart=subject)})
                for subject, spread in page
            ],
            "spreads": self.spreads and self.spread_table(),
            "spreads_url": self._url(table="spreads"),
            "answers_url": self._url(table="answers"),
        }

    def spread_table(self) -> Table:
        columns = [
            Column("Variable"),
            *(
                Column(name, numeric=True)
                for name in (
                    "Round",
                    "Answered",
                    "Carried",
                    "Dropped out",
                    "Median",
                    "Interquartile range",
                    "Changed",
                )
            ),
            Column("Stopping rule", on_page=self.has_rules),
        ]
        lines = [
            Line(
                [
                    Cell(spread.asked.code),
                    Cell(number),
                    Cell(each.respondents - carried),
                    Cell(carried),
                    Cell(each.lost, note=self._dropouts(spread, number)),
                    Cell(each.quartiles and each.quartiles[1]),
                    Cell(
                        each.iqr,
                        NO_VALUE
                        if each.iqr is None
                        else "× " * spread.asked.is_log + figure(each.iqr),
                    ),
                    Cell(moved, share(moved)),
                    Cell((each.stop or "").capitalize() if self.has_rules else ""),
                ]
            )
            for spread in self.spreads.values()
            for (number, each), (carried, moved) in zip(
                spread.rounds, _turnout(spread), strict=True
            )
        ]
        return Table("The spread of the middle values, by round", columns, lines)

    def answer_table(self) -> Table:
        rows = (
            (
                spread.asked.code,
                asking.round.number,
                self.labels[expert.key],
                level,
                value,
                "yes" * asking.is_carried(expert),
            )
            for spread in self.spreads.values()
            for asking in spread.askings
            for expert, span in asking.spans().items()
            for level, value in span.items()
        )
        return Table.of(
            "Answers by round",
            ["Variable", "Round", "Expert", "Level", "Value", "Carried forward"],
            rows,
        )

    def _dropouts(self, spread: Spread, number: int) -> str:
        *earlier, now = [each.middles() for each in spread.askings if each.round.number <= number]
        gone = [expert for expert in (earlier[-1] if earlier else ()) if expert not in now]
        return listing([self._short_label(expert) for expert in gone])

    def _short_label(self, expert: Member) -> str:
        return expert.short_label(self.labels[expert.key])

    def _url(self, **query: str) -> str:
        return f"{self.path}?{urlencode(query)}"


def _turnout(spread: Spread) -> Iterator[tuple[int, float | None]]:
    """By round: the answers carried into it, and the share who moved of those who came back."""
    for index, asking in enumerate(spread.askings):
        returning, changed = spread.returns(index)
        yield (
            sum(map(asking.is_carried, asking.middles())),
            changed / returning if returning else None,
        )
