"""The study as its entries leave it, and the register of what each action does to it."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from elicit.bundle.entries import Entry
from elicit.bundle.tables import Key, Row, joined

# The tables whose every row an entry accounts for.
REPLAYED = (
    "study",
    "members",
    "variables",
    "known_values",
    "factors",
    "documents",
    "attachments",
    "exercises",
    "rounds",
    "questions",
    "submissions",
    "judgments",
    "practice_answers",
    "items",
    "comments",
    "ideas",
    "analyses",
    "adoptions",
)

Step = Callable[["Replay", Entry], None]
_steps: dict[str, Step] = {}


class Replay:
    """The study after the entries applied so far. A row holds only the fields that they settle."""

    def __init__(self, study: str) -> None:
        self.study: Row = {
            "custodian": None,
            "is_locked": False,
            "is_archived": False,
            "import_notices": [],
        }
        self.tables: dict[str, dict[Key, Row]] = {name: {} for name in REPLAYED}
        self.tables["study"][study] = self.study
        # The entry that last settled each row.
        self.sources: dict[tuple[str, Key], int] = {}
        # By expert, exercise and subject: the facilitator's wording of each rationale.
        self.wordings: dict[tuple[str, str, str], dict[str, str]] = defaultdict(dict)

    def apply(self, entry: Entry) -> None:
        if entry.is_veiled:
            return
        if "document" in entry.refs and ("value" in entry.content or entry.lacks("value")):
            _save_document(self, entry)
        elif step := _steps.get(entry.action):
            step(self, entry)

    def put(self, table: str, key: Key, entry: Entry, /, **fields: Any) -> Row:
        row = self.tables[table].setdefault(key, {})
        row.update(fields)
        self.sources[table, key] = entry.number
        return row

    def create(self, table: str, key: Key, entry: Entry, /, **fields: Any) -> Row:
        """Else a later entry could quietly replace what a fingerprint vouches for."""
        if (table, key) in self.sources:
            raise ValueError("It was made before.")
        return self.put(table, key, entry, **fields)

    def variables_of(self, exercise: Row) -> list[int]:
        """What an exercise asks about, whether or not its method takes tasks alone."""
        if not exercise["every_variable"]:
            return list(exercise["chosen_variables"])
        variables = self.tables["variables"].items()
        return [int(number) for number, each in variables if each["role"] != "training"]


def round_of(entry: Entry) -> str:
    return joined(entry.refs["exercise"], entry.refs["round"])


def on(*actions: str) -> Callable[[Step], Step]:
    def register(step: Step) -> Step:
        _steps.update(dict.fromkeys(actions, step))
        return step

    return register


def _save_document(replay: Replay, entry: Entry) -> None:
    said = {"subject": entry.refs["document"], "value": entry.content.get("value")}
    replay.put("documents", entry.number, entry, **said, author=entry.actor)
