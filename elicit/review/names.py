"""Find and withhold what would identify an expert in text."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from elicit.studies.models import Identity, Study
from elicit.text.display import count

WITHHELD = "[withheld]"
_SHORTEST = 3
_NOT_NAMES = {
    "expert",
    "prof",
    "professor",
    "mrs",
    "miss",
    "phd",
    "the",
    "van",
    "von",
    "der",
    "den",
}
# Scripts that put no spaces between words start here, so a name has no edges to look for.
_UNSPACED = "\u0e00-\u0eff\u2e80-\ud7af"
_LETTER = rf"[^\W\d_{_UNSPACED}]"
_NUMBERED = re.compile(r"(?i)\bExperts? \d+(?:(?:, | and )(?:Expert )?\d+\b(?![.,]\d))*( more)?")


def is_a_number(person: Identity) -> bool:
    """Imported experts are often called `4` or `Judge 4`, which is their number and no name."""
    pattern = rf"(?i)(expert)?\W*\d+|\D*0*{person.member.number}"
    return bool(re.fullmatch(pattern, person.name.strip()))


def without_numbers(text: str) -> str:
    """`Expert 4 and Expert 9` becomes `2 experts`."""

    def counted(found: re.Match[str]) -> str:
        numbers = [int(each) for each in re.findall(r"\d+", found[0])]
        total = len(numbers) - 1 + (numbers[-1] if found[1] else 1)
        words = "one expert" if total == 1 else count(total, "expert")
        return words.capitalize() if re.search(r"(^|[.] )$", text[: found.start()]) else words

    return _NUMBERED.sub(counted, text)


class Names:
    """Whole names and addresses are withheld anywhere.

    A part of a name, an affiliation or a group of one is also an ordinary word, or the plant under
    study. So it is withheld only in free text, where somebody may be speaking of a person.
    """

    def __init__(self, people: Sequence[Identity]) -> None:
        names = [each.name for each in people if not (each.is_erased or is_a_number(each))]
        groups = Counter(group for each in people for group in each.member.groups)
        addresses = [_phrase(each.email) for each in people]
        whole = [_phrase(name, any_case=" " in name) for name in names]
        places = [each.affiliation for each in people]
        places += [group for group, size in groups.items() if size == 1]
        kinds = {
            "address": addresses,
            "name": [*map(_phrase, names), *_parts(names)],
            "affiliation": [_phrase(place, shortest=2) for place in places],
        }
        self._kinds = {kind: _any_of(patterns) for kind, patterns in kinds.items()}
        self._whole = _any_of([*addresses, *whole])
        self._every = _any_of(pattern for patterns in kinds.values() for pattern in patterns)
        # How an analysis's settings name a group.
        self._groups = _any_of(_phrase(f"{group} only", any_case=False) for group in groups)

    @classmethod
    def of(cls, study: Study) -> "Names":
        """Of all its experts, removed ones included."""
        people = Identity.objects.filter(member__in=study.members.experts())
        return cls(list(people.select_related("member")))

    def found_in(self, text: str) -> list[str]:
        """Any of `address`, `name` and `affiliation`."""
        text = _visible(text)
        return [kind for kind, pattern in self._kinds.items() if pattern.search(text)]

    def withhold(self, text: str) -> str:
        return self._whole.sub(WITHHELD, self._groups.sub("one group only", _visible(text)))

    def withhold_in_free_text(self, text: str) -> str:
        return self._every.sub(WITHHELD, _visible(text))


def _parts(names: Sequence[str]) -> Iterator[str]:
    """The last part in any case; the others only with a capital, which spares `will` and `mark`."""
    split = [re.findall(r"[^\W\d_]+", _visible(name)) for name in names]
    for parts in split:
        for part in parts:
            tells_nobody_apart = len(split) > 2 and all(part in other for other in split)
            if part.casefold() not in _NOT_NAMES and not tells_nobody_apart:
                is_last = part == parts[-1]
                for spelling in (part, part.capitalize(), part.upper()):
                    yield _phrase(spelling, any_case=is_last, shortest=2 + part.islower())


def _phrase(text: str, *, any_case: bool = True, shortest: int = _SHORTEST) -> str:
    """A pattern for these words, with or without their accents. Empty if they are too short."""
    text = _visible(text).strip()
    if len(text) < (2 if re.search(f"[{_UNSPACED}]", text) else shortest):
        return ""
    bare = "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c))
    spellings = (r"\s+".join(map(re.escape, each.split())) for each in sorted({text, bare}))
    # `He` or `IT` in any case would match everywhere.
    return f"(?{'i' * (any_case and len(text) >= _SHORTEST)}:{'|'.join(spellings)})"


def _any_of(patterns: Iterable[str]) -> re.Pattern[str]:
    longest_first = "|".join(sorted(set(filter(None, patterns)), key=len, reverse=True))
    return re.compile(f"(?<!{_LETTER})(?:{longest_first or '(?!)'})(?!{_LETTER})")


def _visible(text: str) -> str:
    """Soft hyphens and zero-width spaces come along with pasted text, and would hide a name."""
    return unicodedata.normalize("NFC", re.sub("[\u00ad\u200b\u2060\ufeff]", "", text))
