"""How answers moved between the closed rounds of an exercise, for staff."""

from collections.abc import Iterator, Mapping
from typing import Any
from urllib.parse import urlencode

from django.core.paginator import Paginator
from django.urls import reverse

from elicit.judgments.answer_form import ProfileForm
from elicit.judgments.models import Round
from elicit.judgments.standing import Asking, history
from elicit.live.profiles import Profiles
from elicit.live.revealed import Revealed
from elicit.live.spread import Spread
from elicit.studies.access import labels
from elicit.studies.models import Member
from elicit.text.display import NO_VALUE, figure, listing, share
from elicit.text.tables import Cell, Column, Line, Table
from scoring.methods.delphi import summarise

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
            askings[-1].question.subject: _kind(askings[-1])(Revealed(askings), self._short_label)
            for askings in comparable
            if len(askings) > 1 or self.has_rules
        }

    def context(self) -> dict[str, Any]:
        page = Paginator(list(self.spreads.items()), CHARTS_PER_PAGE).get_page(
            self.query.get("page")
        )
        return {
            "page": page,
            "moves": [
                (
                    spread,
                    {"content": spread.chart(), "url": self._url(chart=subject)},
                    _caption(spread),
                )
                for subject, spread in page
            ],
            "has_ranges": any(not isinstance(each, Profiles) for each in self.spreads.values()),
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
            line
            for spread in self.spreads.values()
            for row, numbers in spread.series().items()
            for line in self._lines(spread, row, numbers)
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
            for expert, level, value in _numbers(spread, asking)
        )
        return Table.of(
            "Answers by round",
            ["Variable", "Round", "Expert", "Level", "Value", "Carried forward"],
            rows,
        )

    def _lines(
        self, spread: Spread, row: str, numbers: list[dict[Member, float]]
    ) -> Iterator[Line]:
        if row:
            named = [{expert.key: value for expert, value in each.items()} for each in numbers]
            summaries = summarise(named, log=spread.is_log)
        else:
            summaries = [summary for _, summary in spread.rounds]
        for asking, each, before, now in zip(
            spread.askings, summaries, [{}, *numbers], numbers, strict=False
        ):
            carried = sum(map(asking.is_carried, now))
            moves = [before[e] != now[e] for e in now if e in before and not asking.is_carried(e)]
            moved = sum(moves) / len(moves) if moves else None
            gone = [self._short_label(expert) for expert in before if expert not in now]
            width = NO_VALUE if each.iqr is None else "× " * spread.is_log + figure(each.iqr)
            yield Line(
                [
                    Cell(", ".join(filter(None, [spread.asked.code, row]))),
                    Cell(asking.round.number),
                    Cell(each.respondents - carried),
                    Cell(carried),
                    Cell(each.lost, note=listing(gone)),
                    Cell(each.quartiles and each.quartiles[1]),
                    Cell(each.iqr, width),
                    Cell(moved, share(moved)),
                    Cell((each.stop or "").capitalize() if self.has_rules else ""),
                ]
            )

    def _short_label(self, expert: Member) -> str:
        return expert.short_label(self.labels[expert.key])

    def _url(self, **query: str) -> str:
        return f"{self.path}?{urlencode(query)}"


def _kind(asking: Asking) -> type[Spread]:
    return Profiles if issubclass(asking.question.form_class, ProfileForm) else Spread


def _caption(spread: Spread) -> str:
    if isinstance(spread, Profiles):
        return f"{spread.movement} {spread.form.legend(spread.asked)} {spread.explanation}"
    return spread.movement


def _numbers(spread: Spread, asking: Asking) -> Iterator[tuple[Member, float | str, float]]:
    """Every number of an asking, with its level or its row."""
    if isinstance(spread, Profiles):
        for expert, own in spread.profiles(asking).items():
            yield from ((expert, row, 10**n if spread.is_log else n) for row, n in own.items())
    else:
        for expert, span in asking.spans().items():
            yield from ((expert, level, value) for level, value in span.items())
