"""A quantile study as read from a file, and the checks that all formats share."""

from collections import Counter
from dataclasses import dataclass, field

from elicit.errors import Refused
from elicit.exchange.formats.ties import Ties, is_tied
from elicit.text.choices import Choices
from elicit.text.display import count, editable, listing, percent
from elicit.text.tables import Cell, Column, Line, Table
from scoring.methods import InvalidInput
from scoring.methods.classical import Expert, Item, Panel, check_panel
from scoring.methods.wording import titled

Quantiles = tuple[float | None, ...]

MOST_CELLS = 1_000_000
LONGEST_CODE = 100


@dataclass(frozen=True)
class Wording:
    """What a file says of a variable beyond its numbers."""

    question: str = ""
    unit: str = ""
    task: bool = False
    # A seed even if its true value is still to come.
    seed: bool = False


@dataclass(frozen=True)
class StudyFile:
    name: str
    panel: Panel
    wordings: dict[str, Wording]
    notices: tuple[str, ...]
    emails: dict[str, str] = field(default_factory=dict)

    @property
    def summary(self) -> str:
        experts, variables = len(self.panel.experts), len(self.panel.items)
        return f"{count(experts, 'expert')} and " * bool(experts) + count(variables, "variable")

    def preview(self) -> Table:
        """Each variable as it was understood, with one answer to check it by."""
        lines = []
        for index, item in enumerate(self.panel.items):
            answers = [own for expert in self.panel.experts if (own := expert.answers[index])]
            wording = self.wordings[item.id]
            cells = [
                Cell(item.id, note=wording.question[:120] * (wording.question != item.id)),
                Cell("Seed" if wording.seed or item.realization is not None else "Query"),
                Cell("HEP" if wording.task else "Log" if item.log else "Uniform"),
                Cell(item.realization, editable(item.realization), wording.unit),
                Cell(len(answers)),
                Cell(
                    " · ".join(editable(q) or "–" for q in answers[0]) if answers else None,
                    note=" · ".join(map(percent, item.levels)),
                ),
            ]
            lines.append(Line(cells))
        titles = ("Variable", "Role", "Scale", "True value", "Answers", "First answer")
        return Table("Variables", [Column(t, numeric=i > 2) for i, t in enumerate(titles)], lines)


@dataclass
class StudyBuilder:
    """Collects a file's variables and answers, and every problem with its place."""

    name: str
    choices: Choices = field(default_factory=Choices)
    items: dict[str, Item] = field(default_factory=dict)
    wordings: dict[str, Wording] = field(default_factory=dict)
    answers: dict[str, dict[str, Quantiles]] = field(default_factory=dict)
    groups: dict[str, tuple[str, ...]] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._ties = Ties(self.choices)

    def add_item(self, place: str, item: Item, wording: Wording) -> None:
        if len(item.id) > LONGEST_CODE:
            self.problems.append(
                f"{place}: a variable's id may have at most {LONGEST_CODE} characters. Give "
                "short ids, and the wording as its question."
            )
        elif self._passes(place, item, Expert("", (None,))):
            self.items[item.id] = item
            self.wordings[item.id] = wording

    def add_answer(self, place: str, expert: str, variable: str, quantiles: Quantiles) -> None:
        if variable not in self.items:
            return  # The variable's own problem is already listed.
        own = self.answers.setdefault(expert, {})
        if variable in own:
            self.problems.append(
                f"{place}: {titled('expert', expert)} answers {variable} a second time."
            )
            return
        item, given = self.items[variable], tuple(q for q in quantiles if q is not None)
        if len(given) == len(item.levels) and is_tied(item, given):
            quantiles = self._ties.settle(expert, item, given) or (None,) * len(given)
        if self._passes(place, item, Expert(expert, (quantiles,))):
            own[variable] = quantiles

    def finish(self) -> StudyFile:
        if self.problems:
            raise Refused(*dict.fromkeys(self.problems))
        if not self.answers:
            raise Refused(f"{self.name} holds no answers.")
        if len(self.answers) * len(self.items) > MOST_CELLS:
            raise Refused(
                f"{self.name} has {len(self.answers)} experts and {len(self.items)} variables, "
                "more than can be scored. Are the columns mixed up?"
            )
        self.notices += self._ties.notices()
        partial = [
            f"{expert} on {variable}"
            for expert, own in self.answers.items()
            for variable, quantiles in own.items()
            if None in quantiles and set(quantiles) != {None}
        ]
        if partial:
            self.notices.append(
                f"{count(len(partial), 'answer')} with a quantile missing will count as "
                f"unanswered: {listing(partial)}."
            )
        for kind, ids in (("experts", self.answers), ("variables", self.items)):
            spellings = Counter(name.casefold() for name in ids)
            if alike := [name for name in ids if spellings[name.casefold()] > 1]:
                self.notices.append(f"{listing(alike)} are read as different {kind}.")
        experts = tuple(
            Expert(
                name,
                tuple(own[i] if set(own.get(i, ())) - {None} else None for i in self.items),
                groups=self.groups.get(name, ()),
            )
            for name, own in self.answers.items()
        )
        panel = Panel(tuple(self.items.values()), experts)
        return StudyFile(self.name, panel, self.wordings, tuple(dict.fromkeys(self.notices)))

    def _passes(self, place: str, item: Item, expert: Expert) -> bool:
        try:
            check_panel(Panel((item,), (expert,)))
        except InvalidInput as problem:
            self.problems.append(f"{place}: {problem}")
            return False
        return True
