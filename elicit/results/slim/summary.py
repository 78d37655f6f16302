"""How a session came to its result, as far as it had come when the analysis was frozen."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import timedelta
from itertools import pairwise

from elicit import stored
from elicit.judgments.discussion import dissent_in
from elicit.judgments.guide import guide_of
from elicit.judgments.items import revisions
from elicit.judgments.methods.slim.group import BACKGROUNDS, MODES
from elicit.judgments.methods.slim.independence import Decision, Suspects
from elicit.judgments.methods.slim.session import DELETED_BY_CHECK, INDICES, WEIGHTS
from elicit.judgments.methods.slim.weighing import raw_answers
from elicit.judgments.methods.slim.weights import Weighing, Weights
from elicit.judgments.models import Comment, Item
from elicit.results.slim.groups import makeup_of
from elicit.results.slim.reading import Reading
from elicit.text.display import share
from elicit.text.tables import Cell, Column, Line, Table
from scoring.models import Analysis

# A longer wait between two agreed answers is taken to be a break.
BREAK = timedelta(hours=1)
_STAGES = {
    "group": "Group",
    "tasks": "Tasks",
    "factor": "Factors",
    "factors": "Factors",
    "ratings": "Ratings",
    "ideal": "Ideal points",
    "check": "Independence",
    "technique": "Weights",
    "weights": "Weights",
    "indices": "Indices",
}


def _stage(item: Item) -> str:
    return _STAGES.get(item.subject.split("-")[0], "")


def weighing_of(reading: Reading) -> tuple[Weighing, Weights]:
    item = reading.analysis.standing.items[WEIGHTS]
    assert isinstance(item.definition, Weighing)
    return item.definition, stored.load(Weights, item.value or {})


def dissent_by(analysis: Analysis) -> list[Comment]:
    return [c for c in dissent_in(analysis.exercise) if c.event.sequence <= analysis.as_of]


def dissent_after(analysis: Analysis) -> list[Comment]:
    return [c for c in dissent_in(analysis.exercise) if c.event.sequence > analysis.as_of]


class Summary:
    def __init__(self, reading: Reading, labels: Mapping[str, str]) -> None:
        self.reading, self.labels, analysis = reading, labels, reading.analysis
        self.exercise, self.items = analysis.exercise, analysis.standing.items
        self.makeup = makeup_of(analysis)
        self.mode = MODES[self.makeup.mode]
        self.guide = guide_of(self.exercise)
        self.revisions = [item for item in revisions(self.exercise, analysis.as_of) if _stage(item)]
        self.accepted = self.items[INDICES]

    def members(self) -> list[tuple[str, str]]:
        pairs = self.makeup.backgrounds.items()
        return sorted(
            (self.labels[key], ", ".join(BACKGROUNDS[b] for b in own).lower()) for key, own in pairs
        )

    def factor_table(self) -> Table:
        weighing, weights = weighing_of(self.reading)[0], self.reading.result.indices.weights
        swings = {swing.subject: f"{swing.worst} to {swing.best}" for swing in weighing.swings}
        rows = zip(self.reading.factors.items(), self.reading.session.factors, weights, strict=True)
        lines = [
            Line(
                [
                    Cell(factor.id, note=sourced.source),
                    Cell(sourced.factor.low),
                    Cell(sourced.factor.high),
                    Cell(factor.ideal),
                    Cell(swings.get(subject, "Left out")),
                    Cell(weight, share(weight)),
                ]
            )
            for (subject, sourced), factor, weight in rows
        ]
        numbers = (Column(name, numeric=True) for name in ("Ideal", "Worst to best", "Weight"))
        return Table(
            "Factors", [Column("Factor"), Column("Pole 1"), Column("Pole 9"), *numbers], lines
        )

    def weighing(self) -> list[str]:
        weighing, weights = weighing_of(self.reading)
        return raw_answers(weighing.swings, weights)

    def checks(self) -> list[tuple[str, list[tuple[str, str]], bool]]:
        """Each question, its answer, and whether the ratings have moved on since."""
        return [
            (asked.text, self.guide.summary(item), self._is_outdated(item, asked))
            for item in self.items.values()
            if isinstance(asked := item.definition, Suspects)
        ]

    def notes(self) -> list[tuple[str, str]]:
        """What each is about, and its words."""
        title = self.guide.title_of
        on_steps = [
            (title(item.subject, item.number), item.note)
            for item in self.revisions
            if item.note not in ("", DELETED_BY_CHECK)
        ]
        notes = self.exercise.comments.filter(
            is_note=True, event__sequence__lte=self.reading.analysis.as_of
        ).exclude(text="")
        return on_steps + [
            (title(each.subject, each.event.sequence) or "Discussion", each.text) for each in notes
        ]

    def dissent(self) -> list[tuple[str, str, str]]:
        return [
            (self.labels[c.dissenter.key], self.guide.title_of(c.subject, c.event.sequence), c.text)
            for c in dissent_by(self.reading.analysis)
            if c.dissenter
        ]

    def later_dissent(self) -> int:
        return len(dissent_after(self.reading.analysis))

    def durations(self) -> list[tuple[str, str]]:
        spent: dict[str, timedelta] = defaultdict(timedelta)
        for before, item in pairwise(self.revisions):
            if (wait := item.event.at - before.event.at) <= BREAK:
                spent[_stage(item)] += wait
        spent["In all"] = sum(spent.values(), timedelta())
        return [(stage, f"{time / timedelta(minutes=1):.0f} min") for stage, time in spent.items()]

    def _is_outdated(self, item: Item, asked: Suspects) -> bool:
        """A merge or a deletion stands. Keeping both holds only for the ratings that were shown."""
        if stored.load(Decision, item.value or {}).outcome != "keep":
            return False
        final = dict(zip(self.reading.factors, self.reading.session.factors, strict=True))
        return any(
            (now := final.get(each.subject)) is None
            or (tuple(now.ratings), now.ideal) != (each.ratings, each.ideal)
            for each in (asked.first, asked.second)
        )
