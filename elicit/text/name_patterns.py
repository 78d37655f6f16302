"""Patterns that find people's names in text, however they are accented, cased or spaced."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

_SHORTEST = 3
_TITLES = {"expert", "dr", "mr", "ms", "mrs", "miss", "prof", "professor", "phd"}
_NOT_NAMES = {*_TITLES, "the", "van", "von", "der", "den"}
# Scripts that put no spaces between words start here, so a name has no edges to look for.
_UNSPACED = "\u0e00-\u0eff\u2e80-\ud7af"
_LETTER = rf"[^\W\d_{_UNSPACED}]"


def parts_of(names: Sequence[str]) -> Iterator[str]:
    """The last part in any case; the others only with a capital, which spares `will` and `mark`."""
    split = [re.findall(r"[^\W\d_]+", visible(name)) for name in names]
    for parts in split:
        for part in parts:
            tells_nobody_apart = len(split) > 2 and all(part in other for other in split)
            if part.casefold() not in _NOT_NAMES and not tells_nobody_apart:
                is_last = part == parts[-1]
                for spelling in (part, part.capitalize(), part.upper()):
                    yield phrase(spelling, any_case=is_last, shortest=2 + part.islower())


def phrase(text: str, *, any_case: bool = True, shortest: int = _SHORTEST) -> str:
    """A pattern for these words, with or without their accents. Empty if they are too short."""
    text = visible(text).strip()
    if len(text) < (2 if re.search(f"[{_UNSPACED}]", text) else shortest):
        return ""
    spellings = (r"\s+".join(map(re.escape, each.split())) for each in sorted({text, bare(text)}))
    # `He` or `IT` in any case would match everywhere.
    return f"(?{'i' * (any_case and len(text) >= _SHORTEST)}:{'|'.join(spellings)})"


def any_of(patterns: Iterable[str]) -> re.Pattern[str]:
    longest_first = "|".join(sorted(set(filter(None, patterns)), key=len, reverse=True))
    return re.compile(f"(?<!{_LETTER})(?:{longest_first or '(?!)'})(?!{_LETTER})")


def visible(text: str) -> str:
    """Soft hyphens and zero-width spaces come along with pasted text, and would hide a name."""
    return unicodedata.normalize("NFC", re.sub("[\u00ad\u200b\u2060\ufeff]", "", text))


def bare(text: str) -> str:
    """Also without its accents."""
    letters = unicodedata.normalize("NFD", text)
    kept = "".join(each for each in letters if unicodedata.category(each) not in ("Mn", "Cf"))
    return unicodedata.normalize("NFC", kept)
