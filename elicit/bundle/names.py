"""Find people in the text of a bundle. Ids such as "Ex1" or "B", from a file, are no names."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from elicit.bundle.tables import Row
from elicit.text.name_patterns import Finder, bare, parts_of, phrase


class Names:
    """Three searches, each wider than the last, since the wider ones match ordinary words too."""

    def __init__(self, people: Iterable[Row], lone_groups: Iterable[str] = ()) -> None:
        known = [each for each in people if not each.get("is_erased")]
        names = [name for each in known if _is_a_name(name := bare(each["name"]))]
        whole = [phrase(each) for each in (*names, *(each.get("email", "") for each in known))]
        surnames = [(name.split(",")[0].split() or [name])[-1] for name in names]
        proper = [
            phrase(each, any_case=False)
            for each in surnames
            if len(each) > 2 and not each.islower()
        ]
        affiliations = (each["affiliation"] for each in known)
        places = (phrase(each, shortest=2) for each in (*affiliations, *lone_groups))
        self._whole = Finder(whole)
        self._surnames = Finder([*whole, *proper])
        self._hints = Finder([*whole, *proper, *parts_of(names), *places])

    def are_spelled_out_in(self, value: Any) -> bool:
        return _holds(value, self._whole)

    def occur_in(self, value: Any) -> bool:
        return _holds(value, self._surnames)

    def are_hinted_at_in(self, value: Any) -> bool:
        """By any part of a name, an affiliation, or a group of one."""
        return _holds(value, self._hints)


def texts_in(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for inner in (*value, *value.values()) if isinstance(value, dict) else value:
            yield from texts_in(inner)


def _holds(value: Any, finder: Finder) -> bool:
    return any(finder.is_in(bare(text)) for text in texts_in(value))


def _is_a_name(name: str) -> bool:
    return bool(phrase(name.replace(" ", ""))) and not re.fullmatch(r"\S*\s?\d+", name.strip())
