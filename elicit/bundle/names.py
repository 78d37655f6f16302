"""Find people in the text of a bundle. Ids such as "Ex1" or "B", from a file, are no names."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from elicit.bundle.tables import Row

_NOT_NAMES = {"dr", "mr", "mrs", "ms", "prof", "professor", "expert", "the", "van", "von", "der"}
# Scripts that put no spaces between words, so a name has no edges to look for.
_UNSPACED = "\u0e00-\u0eff\u2e80-\ud7af"
_LETTER = rf"[^\W\d_{_UNSPACED}]"


class Names:
    """Three searches, each wider than the last, since the wider ones match ordinary words too."""

    def __init__(self, people: Iterable[Row], lone_groups: Iterable[str] = ()) -> None:
        known = [each for each in people if not each.get("is_erased")]
        names = [name for each in known if _is_a_name(name := _bare(each["name"]))]
        whole = [_phrase(each) for each in (*names, *(each.get("email", "") for each in known))]
        surnames = [(name.split(",")[0].split() or [name])[-1] for name in names]
        proper = [re.escape(each) for each in surnames if len(each) > 2 and not each.islower()]
        places = map(_phrase, (*(each["affiliation"] for each in known), *lone_groups))
        self._whole = _any_of(whole)
        self._surnames = _any_of([*whole, *proper])
        self._hints = _any_of([*whole, *proper, *_parts(names), *places])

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


def _holds(value: Any, pattern: re.Pattern[str]) -> bool:
    return any(pattern.search(_bare(text)) for text in texts_in(value))


def _is_a_name(name: str) -> bool:
    is_long = len(name.replace(" ", "")) > (1 if re.search(f"[{_UNSPACED}]", name) else 2)
    return is_long and not re.fullmatch(r"\S*\s?\d+", name.strip())


def _parts(names: Sequence[str]) -> Iterator[str]:
    """The last part in any case; the others only with a capital, which spares `will` and `mark`."""
    split = [re.findall(r"[^\W\d_]+", name) for name in names]
    for parts in split:
        for part in parts:
            tells_nobody_apart = len(split) > 2 and all(part in other for other in split)
            if len(part) > 1 and part.casefold() not in _NOT_NAMES and not tells_nobody_apart:
                yield _phrase(part) if part == parts[-1] else ""
                yield from (part.capitalize(), part.upper(), "" if part.islower() else part)


def _phrase(text: str) -> str:
    """`He` or `IT` in any case would match everywhere, and so would a single letter."""
    text = _bare(text).strip()
    spelled = r"\s+".join(map(re.escape, text.split()))
    return f"(?i:{spelled})" if len(text) > 2 else spelled * (len(text) > 1)


def _any_of(patterns: Iterable[str]) -> re.Pattern[str]:
    either = "|".join(set(filter(None, patterns))) or "(?!)"
    return re.compile(f"(?<!{_LETTER})(?:{either})(?!{_LETTER})")


def _bare(text: str) -> str:
    """Without accents, soft hyphens and zero-width spaces, any of which would hide a name."""
    letters = unicodedata.normalize("NFD", text)
    kept = "".join(each for each in letters if unicodedata.category(each) not in ("Mn", "Cf"))
    return unicodedata.normalize("NFC", kept)
