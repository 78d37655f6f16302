"""The words that files and pasted rows use for a variable's scale."""

from elicit.errors import Refused
from elicit.text.reading import name_key

_WORDS = {
    "uniform": ("", "uni", "uniform", "lin", "linear"),
    "log": ("log", "logarithmic"),
    "task": ("hep", "task"),
}


def read_scale(word: str) -> str:
    """`uniform`, `log`, or `task` for a human error probability."""
    for scale, words in _WORDS.items():
        if name_key(word).removesuffix(".") in words:
            return scale
    raise Refused(f"“{word[:40]}” is not a scale. Write uni, log or hep.")
