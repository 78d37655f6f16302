"""How a session came to its result, as far as it had come when the analysis was frozen."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import timedelta
from itertools import pairwise

from elicit import stored
from elicit.judgments.discussion import dissent_in
from elicit.judgments.guide import guide_of
from elicit.judgments.items import revisions
from elicit.judgments.methods.slim.factors import factors_in
from elicit.judgments.methods.slim.group import BACKGROUNDS, MODES
from elicit.judgments.methods.slim.session import INDICES, WEIGHTS
from elicit.judgments.methods.slim.weighing import Weighing, Weights, lottery_warning
from elicit.judgments.models import Item
from elicit.results.slim.groups import makeup_of
from elicit.results.slim.reading import Reading
from elicit.text.display import share
from elicit.text.tables import Cell, Column, Line, Table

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


def weighing_warning(reading: Reading) -> str:
    weights = stored.load(Weights, reading.analysis.standing.items[WEIGHTS].value or {})
    return lottery_warning(weights.numbers) if weights.technique == "lottery" else ""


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
        weighing, weights = self.items[WEIGHTS].definition, self.reading.result.indices.weights
        assert isinstance(weighing, Weighing)
        swings = {swing.subject: f"{swing.worst} to {swing.best}" for swing in weighing.swings}
        rows = zip(
            factors_in(self.items).items(), self.reading.session.factors, weights, strict=True
        )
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

    def weighing(self) -> str:
        return self.guide.summary(self.items[WEIGHTS])[-1][1]

    def checks(self) -> list[tuple[str, list[tuple[str, str]]]]:
        decided = (item for item in self.items.values() if _stage(item) == "Independence")
        return [
            (item.definition.text, self.guide.summary(item)) for item in decided if item.definition
        ]

    def notes(self) -> list[tuple[str, str]]:
        """What each is about, and its words."""
        on_steps = [(self._about(item), item.note) for item in self.revisions if item.note]
        notes = self.exercise.comments.filter(is_note=True).exclude(text="")
        return on_steps + [("Discussion", each.text) for each in notes]

    def dissent(self) -> list[tuple[str, str, str]]:
        about = {item.subject: self._about(item) for item in self.revisions}
        return [
            (self.labels[c.dissenter.key], about.get(c.subject, "A later step"), c.text)
            for c in dissent_in(self.exercise)
            if c.dissenter
        ]

    def durations(self) -> list[tuple[str, str]]:
        spent: dict[str, timedelta] = defaultdict(timedelta)
        for before, item in pairwise(self.revisions):
            if (wait := item.event.at - before.event.at) <= BREAK:
                spent[_stage(item)] += wait
        spent["In all"] = sum(spent.values(), timedelta())
        return [(stage, f"{time / timedelta(minutes=1):.0f} min") for stage, time in spent.items()]

    def _about(self, item: Item) -> str:
        stage, code = _stage(item), item.definition.code if item.definition else ""
        return stage if code in ("", stage) else f"{stage}, {code}"
