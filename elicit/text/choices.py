"""Questions that a reader puts to the user where a file does not settle them."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Question:
    key: str
    label: str
    # By their values. With none, the answer is typed.
    options: Mapping[str, str]
    answer: str
    help: str = ""


@dataclass
class Choices:
    """The answers given so far. The preview shows what was asked, and the files are read again."""

    given: Mapping[str, str] = field(default_factory=dict)
    asked: dict[str, Question] = field(default_factory=dict)

    def ask(
        self, key: str, label: str, options: Mapping[str, str], *, usual: str = "", help: str = ""
    ) -> str:
        """The answer, or else the usual one. A reader that gets neither must refuse the file."""
        answer = self.given.get(key) or usual
        if options and answer not in options:
            answer = usual
        self.asked[key] = Question(key, label, options, answer, help)
        return answer
