"""Every command and script that the README and the manual print."""

import re
import shlex
from dataclasses import dataclass
from pathlib import Path

from elicit.manual.pages import MARKDOWN
from tests.needs import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
PROGRAMS = "elicit pip python docker curl scram celery gunicorn git sudo apt-get openssl"
_STARTS = re.compile(rf"(\w+=\S+ )*(\.\S*/\S+|{'|'.join(PROGRAMS.split())}) \S")
_SHELL_LINE = re.compile(r"^[^\n]*<<(\w+)\n.*?^\1$|^[^\s#][^\n]*", re.M | re.S)


@dataclass(frozen=True)
class Command:
    page: Path
    text: str
    # In a sentence, where it may only be naming a command.
    is_inline: bool

    @property
    def words(self):
        return shlex.split(self.text)

    def __str__(self):
        return f"{self.page.stem}: {self.text.splitlines()[0]}"


def commands_in(page):
    for token in MARKDOWN.parse(page.read_text("utf-8")):
        if token.info == "sh" or (token.type == "code_block" and _STARTS.match(token.content)):
            for line in _SHELL_LINE.finditer(token.content.replace("\\\n", "")):
                yield Command(page, re.sub(r" +# .*", "", line[0]), is_inline=False)
        for child in token.children or ():
            if child.type == "code_inline" and _STARTS.match(child.content):
                yield Command(page, child.content, is_inline=True)


def blocks_in(page, language=None):
    """The fenced blocks in that language, or in any but the shell's."""
    fences = [token for token in MARKDOWN.parse(page.read_text("utf-8")) if token.type == "fence"]
    return [f for f in fences if (f.info == language if language else f.info != "sh")]


COMMANDS = list(dict.fromkeys(command for page in PAGES for command in commands_in(page)))
