"""Find the sections that hold every word of a query."""

from dataclasses import dataclass

from elicit.manual.pages import Page, Section, all_pages

LONGEST_QUERY = 100
_BEFORE, _AFTER = 8, 22


@dataclass(frozen=True)
class Hit:
    page: Page
    section: Section
    excerpt: str


def search(query: str) -> list[Hit]:
    """Those with the words in their heading come first, then those that use them most."""
    words = query.casefold().split()
    found = []
    for page in all_pages() if words else ():
        for section in page.sections:
            title, text = section.title.casefold(), section.text.casefold()
            own = [word for word in words if word in title or word in text]
            if own and all(word in own or word in page.title.casefold() for word in words):
                strength = (sum(word in title for word in words), sum(map(text.count, words)))
                found.append((strength, Hit(page, section, _excerpt(section.text, own))))
    return [hit for _, hit in sorted(found, key=lambda each: each[0], reverse=True)]


def _excerpt(text: str, wanted: list[str]) -> str:
    words = text.split()
    places = (at for at, word in enumerate(words) if any(w in word.casefold() for w in wanted))
    start = max(next(places, 0) - _BEFORE, 0)
    end = start + _BEFORE + _AFTER
    return "… " * (start > 0) + " ".join(words[start:end]) + " …" * (end < len(words))
