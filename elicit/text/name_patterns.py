"""Find people's names in text, however they are accented, cased or spaced."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter
from os.path import commonprefix

_SHORTEST = 3
_TITLES = {"expert", "dr", "mr", "ms", "mrs", "miss", "prof", "professor", "phd"}
_NOT_NAMES = {*_TITLES, "the", "van", "von", "der", "den"}
# Scripts that put no spaces between words start here, so a name has no edges to look for.
_UNSPACED = "\u0e00-\u0eff\u2e80-\ud7af"
_LETTER = rf"[^\W\d_{_UNSPACED}]"


@dataclass(frozen=True)
class Phrase:
    """Each spelling has single spaces, which stand for any white space."""

    spellings: tuple[str, ...]
    any_case: bool


def parts_of(names: Sequence[str]) -> Iterator[Phrase | None]:
    """The last part in any case; the others only with a capital, which spares `will` and `mark`."""
    split = [re.findall(r"[^\W\d_]+", visible(name)) for name in names]
    in_every_name = set(split[0]).intersection(*split) if len(split) > 2 else set()
    for parts in split:
        for part in parts:
            if part.casefold() not in _NOT_NAMES and part not in in_every_name:
                is_last = part == parts[-1]
                for spelling in (part, part.capitalize(), part.upper()):
                    yield phrase(spelling, any_case=is_last, shortest=2 + part.islower())


def phrase(text: str, *, any_case: bool = True, shortest: int = _SHORTEST) -> Phrase | None:
    """These words, with or without their accents. None if they are too short."""
    text = visible(text).strip()
    if len(text) < (2 if re.search(f"[{_UNSPACED}]", text) else shortest):
        return None
    spellings = (" ".join(each.split()) for each in {text, bare(text)})
    # `He` or `IT` in any case would match everywhere.
    return Phrase(tuple(filter(None, spellings)), any_case and len(text) >= _SHORTEST)


class Finder:
    """Finds any of many phrases as whole words, in a time that does not grow with their number."""

    def __init__(self, phrases: Iterable[Phrase | None]) -> None:
        spelled = [(text, each.any_case) for each in phrases if each for text in each.spellings]
        exact = _tree(sorted({text for text, any_case in spelled if not any_case}))
        loose = _tree(sorted({_folded(text) for text, any_case in spelled if any_case}))
        self._any = re.compile(f"(?<!{_LETTER})(?:(?i:{loose})|{exact})(?!{_LETTER})")
        self._exact = re.compile(f"{exact}(?!{_LETTER})")

    def is_in(self, text: str) -> bool:
        return bool(self._any.search(text))

    def replace(self, text: str, by: str) -> str:
        """Where two phrases start together, the longer goes."""
        kept, end = [], 0
        while found := self._any.search(text, end):
            kept.append(text[end : found.start()])
            exact = self._exact.match(text, found.start())
            end = max(found.end(), exact.end() if exact else 0)
        return by.join([*kept, text[end:]])


def _tree(texts: Sequence[str]) -> str:
    """A pattern for sorted texts that reads a shared start once, and prefers the longest."""
    if not texts:
        return "(?!)"
    shared = commonprefix(texts)  # noqa: RUF071 (letters are meant)
    start = r"\s+".join(map(re.escape, shared.split(" ")))
    if len(texts) == 1:
        return start
    rests = [text[len(shared) :] for text in texts]
    branches = (_tree(list(same)) for _, same in groupby(filter(None, rests), itemgetter(0)))
    return f"{start}(?:{'|'.join(branches)}){'?' * ('' in rests)}"


def _folded(text: str) -> str:
    """Letter for letter, as a pattern ignores case: `ß` stays, and `İ` and `ı` are `i`."""
    return "".join((each.upper() if len(each.upper()) == 1 else each).lower()[0] for each in text)


def visible(text: str) -> str:
    """Soft hyphens and zero-width spaces come along with pasted text, and would hide a name."""
    return unicodedata.normalize("NFC", re.sub("[\u00ad\u200b\u2060\ufeff]", "", text))


def bare(text: str) -> str:
    """Also without its accents."""
    letters = unicodedata.normalize("NFD", text)
    kept = "".join(each for each in letters if unicodedata.category(each) not in ("Mn", "Cf"))
    return unicodedata.normalize("NFC", kept)
