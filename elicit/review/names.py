"""Find and withhold what would identify an expert in text."""

import re
from collections import Counter
from collections.abc import Sequence

from elicit.studies.models import Identity, Study
from elicit.text.display import count
from elicit.text.name_patterns import Finder, parts_of, phrase, visible

WITHHELD = "[withheld]"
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
        addresses = [phrase(each.email) for each in people]
        whole = [phrase(name, any_case=" " in name) for name in names]
        places = [each.affiliation for each in people]
        places += [group for group, size in groups.items() if size == 1]
        kinds = {
            "address": addresses,
            "name": [*map(phrase, names), *parts_of(names)],
            "affiliation": [phrase(place, shortest=2) for place in places],
        }
        self._kinds = {kind: Finder(phrases) for kind, phrases in kinds.items()}
        self._whole = Finder([*addresses, *whole])
        self._every = Finder(each for phrases in kinds.values() for each in phrases)
        # How an analysis's settings name a group.
        self._groups = Finder(phrase(f"{group} only", any_case=False) for group in groups)

    @classmethod
    def of(cls, study: Study) -> "Names":
        """Of all its experts, removed ones included."""
        people = Identity.objects.filter(member__in=study.members.experts())
        return cls(list(people.select_related("member")))

    def found_in(self, text: str) -> list[str]:
        """Any of `address`, `name` and `affiliation`."""
        text = visible(text)
        return [kind for kind, finder in self._kinds.items() if finder.is_in(text)]

    def withhold(self, text: str) -> str:
        return self._whole.replace(self._groups.replace(visible(text), "one group only"), WITHHELD)

    def withhold_in_free_text(self, text: str) -> str:
        return self._every.replace(visible(text), WITHHELD)
