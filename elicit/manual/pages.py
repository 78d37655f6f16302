"""Markdown to HTML, with the anchors that GitHub gives, so that one link serves both."""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import count
from pathlib import Path
from urllib.parse import unquote, urlsplit

from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from markdown_it import MarkdownIt
from markdown_it.token import Token

from elicit.manual.sources import CONTENTS, address, page_paths

MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
_TABLE = '<div class="scroll" tabindex="0" role="group" aria-label="Table: {}"><table>'
_CODE = '<pre tabindex="0" role="group" aria-label="Code: {}"><code>{}</code></pre>'


@dataclass(frozen=True)
class Section:
    """A heading, and what stands between it and the next."""

    level: int
    title: str
    anchor: str
    text: str
    links: tuple[str, ...]


@dataclass(frozen=True)
class Page:
    address: str
    html: SafeString
    sections: tuple[Section, ...]

    @property
    def title(self) -> str:
        return self.sections[0].title

    @property
    def outline(self) -> list[Section]:
        return [section for section in self.sections if section.level == 2]


@cache
def read_page(path: Path) -> Page:
    tokens = MARKDOWN.parse(path.read_text("utf-8"))
    _point_links_here(tokens, path.parent)
    sections = tuple(_sections(tokens))
    html = MARKDOWN.renderer.render(list(_fitted(tokens)), MARKDOWN.options, {})
    return Page(address(path), mark_safe(html), sections)


def all_pages() -> list[Page]:
    return [read_page(path) for path in page_paths().values()]


@cache
def menu() -> list[tuple[str, list[Page]]]:
    """The groups of the contents page, each with the pages that it links to."""
    pages = {page.address: page for page in all_pages()}
    groups = [
        (section.title, [pages[link] for link in section.links if link in pages])
        for section in read_page(CONTENTS).outline
    ]
    return [group for group in groups if group[1]]


def anchor_for(title: str, taken: Sequence[str] = ()) -> str:
    """Letters, digits, `_` and `-` stay, spaces become `-`, and a repeat gets a number."""
    plain = "".join(filter(_stays_in_anchor, title.lower())).replace(" ", "-")
    choices = (f"{plain}-{number}" if number else plain for number in count())
    return next(choice for choice in choices if choice not in taken)


def _stays_in_anchor(letter: str) -> bool:
    kind = unicodedata.category(letter)
    return letter in " -" or kind[0] in "LM" or kind in ("Nd", "Nl", "Pc")


def _inline(tokens: Sequence[Token]) -> list[Token]:
    return [child for token in tokens for child in token.children or ()]


def _text(tokens: Sequence[Token]) -> str:
    def words(token: Token) -> str:
        if token.type == "softbreak":
            return " "
        return "".join(map(words, token.children)) if token.children else token.content

    return " ".join(" ".join(map(words, tokens)).split())


def _point_links_here(tokens: Sequence[Token], folder: Path) -> None:
    for token in _inline(tokens):
        for attribute in token.attrs.keys() & {"href", "src"}:
            target = urlsplit(str(token.attrs[attribute]))
            if target.path and not target.scheme:
                local = address((folder / unquote(target.path)).resolve())
                token.attrs[attribute] = target._replace(path=local).geturl()


def _sections(tokens: Sequence[Token]) -> Iterator[Section]:
    """Also gives each heading its anchor."""
    starts = [at for at, token in enumerate(tokens) if token.type == "heading_open"]
    anchors: list[str] = []
    for start, end in zip(starts, [*starts[1:], len(tokens)], strict=True):
        heading, title, body = tokens[start], _text([tokens[start + 1]]), tokens[start + 2 : end]
        anchors.append(anchor_for(title, anchors))
        heading.attrSet("id", anchors[-1])
        links = (str(each.attrs["href"]) for each in _inline(body) if each.type == "link_open")
        yield Section(int(heading.tag[1]), title, anchors[-1], _text(body), tuple(links))


def _fitted(tokens: Sequence[Token]) -> Iterator[Token]:
    """Tables and code scroll within themselves, and take the focus so that keys scroll them."""
    title = ""
    for at, token in enumerate(tokens):
        match token.type:
            case "heading_open":
                title = _text([tokens[at + 1]])
            case "table_open":
                token = _markup(format_html(_TABLE, title))
            case "table_close":
                token = _markup("</table></div>")
            case "fence" | "code_block":
                token = _markup(format_html(_CODE, title, token.content))
            case "th_open" | "td_open":
                # The content security policy allows no inline style.
                if token.attrs.pop("style", None) == "text-align:right":
                    token.attrSet("class", "num")
                if not tokens[at + 1].content:
                    token.tag = tokens[at + 2].tag = "td"
        yield token


def _markup(html: str) -> Token:
    return Token("html_block", "", 0, content=html)
