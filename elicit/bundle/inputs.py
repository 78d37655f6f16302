"""Gather an analysis's input again, from the study as the entries leave it at its request.

The methods' own `gather` functions do it, on models that are never saved.
"""

from collections import defaultdict
from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any, cast

from elicit import stored
from elicit.bundle.replay import Replay
from elicit.bundle.tables import Row, joined
from elicit.judgments.models import Exercise, Item, Judgment, Question, Round
from elicit.judgments.standing import Asking, Standing
from elicit.studies.models import KnownValue, Member, Variable
from scoring.models import Analysis


class TakesOtherResults(Exception):
    """The input holds another analysis's pooled answers, which only a database can look up."""


class Regathering:
    """Takes a bundle's analyses in the order of their requests, as the replay reaches each."""

    def __init__(self, replay: Replay) -> None:
        self._replay, self._earlier = replay, _Analyses()

    def agrees_with_record(self, analysis: Row) -> bool:
        recorded = self._replay.tables["analyses"][analysis["number"]]
        standing = _Recorded(self._replay, recorded, self._earlier)
        self._earlier.add(analysis, standing)
        return _agrees(analysis, recorded, standing)


def _agrees(analysis: Row, recorded: Row, standing: "_Recorded") -> bool:
    scoring = standing.exercise.method.scoring
    assert scoring
    frozen: Any = stored.load(scoring.input_type, analysis["stored_input"])
    if scoring.follows_from:
        return scoring.follows_from(frozen, standing.items, standing.asked)
    gathered: Any = stored.load(scoring.input_type, stored.dump(scoring.gather(standing)))
    return standing.choice() == recorded["choice"] and bool(gathered == frozen)


class _Variables(list[Variable]):
    """As much of a query set as gathering uses."""

    def select_related(self, *names: str) -> "_Variables":
        return self

    def filter(self, **wanted: str) -> "_Variables":
        return _Variables(v for v in self if all(getattr(v, n) == wanted[n] for n in wanted))


class _Analyses:
    """One that is asked for by its number can be given. A search for the latest cannot."""

    def __init__(self) -> None:
        self._known: dict[int, Analysis] = {}

    def add(self, row: Row, standing: Standing) -> None:
        fields = ("number", "method_name", "stored_input", "stored_settings", "stored_result")
        self._known[row["number"]] = Analysis(**{name: row[name] for name in fields})
        self._known[row["number"]].standing = standing

    def get(self, *, number: int) -> Analysis:
        if number not in self._known:
            raise TakesOtherResults  # It is withheld.
        return self._known[number]

    def filter(self, **wanted: str) -> "_Analyses":
        return self

    def defer(self, *names: str) -> None:
        raise TakesOtherResults


class _Recorded(Standing):
    """What `Standing` would have read from the database at the time."""

    def __init__(self, replay: Replay, analysis: Row, earlier: _Analyses) -> None:
        self._tables, self._number = replay.tables, analysis["exercise"]
        row = self._tables["exercises"][self._number]
        self._variables = {number: self._variable(number) for number in self._tables["variables"]}
        self.asked = [self._variables[number] for number in replay.variables_of(row)]
        self._model = Exercise(method_name=row["method_name"], protocol_name=row["protocol_name"])
        study = SimpleNamespace(variables=_Variables(self._variables.values()), analyses=earlier)
        stand_in = SimpleNamespace(
            method=self._model.method, protocol=self._model.protocol, study=study
        )
        self.exercise = cast(Exercise, stand_in)
        self.basis, self._taken, self.as_of = analysis["basis"], None, analysis["as_of"]
        last = int(analysis["round"].split("/")[1]) if analysis["round"] else 0
        rounds = [self._round(number) for number in range(1, last + 1)]
        self.round = rounds[-1] if rounds else None
        self.history = [each for each in self._history(rounds) if self._includes(each[-1])]
        if not self.exercise.protocol.asks_in_parts:
            self.history.sort(key=lambda each: each[-1].question.position)
        self.askings = [self._choose(askings) for askings in self.history]
        self.experts = sorted({e for each in self.askings for e in each.judgments}, key=_number)
        own = (each for each in self._tables["items"].values() if each["exercise"] == self._number)
        self.items = {
            subject: Item(value=each["value"], stored_definition=each["stored_definition"])
            for subject, each in {each["subject"]: each for each in own}.items()
            if each["value"] is not None
        }

    def _variable(self, number: Any) -> Variable:
        variable = Variable(number=number, **self._tables["variables"][number])
        if known := self._tables["known_values"].get(number):
            factor = known["error_factor"]
            # Canonical JSON writes 3.0 as 3.
            numbers = {"value": float(known["value"]), "error_factor": factor and float(factor)}
            variable.known = KnownValue(source=known["source"], **numbers)
        return variable

    def _round(self, number: int) -> Round:
        is_revealed = self._tables["rounds"][joined(self._number, number)]["is_revealed"]
        return Round(pk=number, number=number, exercise=self._model, is_revealed=is_revealed)

    def _history(self, rounds: list[Round]) -> list[list[Asking]]:
        found: dict[str, list[Asking]] = defaultdict(list)
        for round in rounds:
            for question, judgments in self._questions(round):
                earlier = found[question.subject]
                unchanged = earlier and earlier[-1].question.definition == question.definition
                if unchanged and self.exercise.protocol.carries_forward:
                    anew = {e: j for e, j in judgments.items() if j.value or j.abstained}
                    judgments = {**judgments, **earlier[-1].judgments, **anew}
                in_order = {e: judgments[e] for e in sorted(judgments, key=_number)}
                earlier.append(Asking(question, in_order))
        return list(found.values())

    def _questions(self, round: Round) -> Iterator[tuple[Question, dict[Member, Judgment]]]:
        key, members = joined(self._number, round.number), self._tables["members"]
        submissions = self._tables["submissions"].items()
        last = {each["expert"]: entry for entry, each in submissions if each["round"] == key}
        experts = {
            entry: Member(pk=each["number"], number=each["number"], groups=each["groups"])
            for entry, each in ((entry, members[expert]) for expert, entry in last.items())
        }
        position = 1
        while row := self._tables["questions"].get(joined(key, position)):
            question = Question(
                round=round,
                position=position,
                subject=row["subject"],
                stored_definition=row["stored_definition"],
                variable=self._variables.get(row["variable"]),
            )
            judgments = {
                expert: Judgment(value=given["value"], abstained=given["abstained"])
                for entry, expert in experts.items()
                if (given := self._tables["judgments"].get(joined(entry, key, position)))
            }
            yield question, judgments
            position += 1


def _number(expert: Member) -> int:
    return expert.number or 0
