"""Tell when two spellings in a file are one name."""

from elicit.text.reading import (
    name_key,
)


class Spellings:
    """A name keeps its first spelling, however it is cased or spaced later; a note says so."""

    def __init__(self, notes: list[str]) -> None:
        self._notes, self._told = notes, set[str]()
        self._first: dict[tuple[str, str], str] = {}
        self._stems: dict[tuple[str, str], str] = {}

    def first(self, place: str, typed: str, *, kind: str) -> str:
        first = self._first.setdefault((kind, name_key(typed)), str(typed))
        if first != typed and typed not in self._told:
            self._told.add(typed)
            self._notes.append(f"{place}: “{typed}” is taken to be “{first}”.")
        stem = self._stems.setdefault((kind, name_key(typed).rstrip(".,;")), first)
        if stem != first and first not in self._told:
            self._told.add(first)
            self._notes.append(f"{place}: “{first}” and “{stem}” are read as two names.")
        return first
