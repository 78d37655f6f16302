"""Whoever reads a log must not be able to use what is in it."""

import logging
import re
from typing import Any

_SLASH = r"(?:/|%(?:25)*2F)"
_SECRETS = re.compile(
    rf"""
    ( {_SLASH} (?:join|setup|password{_SLASH}reset) {_SLASH} ) [^\s"']+  # links
    | ( \bBearer\ + ) [\w-]{{20,}}
    | ( \belicit_ ) [\w-]{{43}}  # API tokens
    | ( ://[^\s/:@]*: ) [^\s/]+ (?=@)  # passwords of services
    """,
    re.IGNORECASE | re.VERBOSE,
)


def without_secrets(text: str) -> str:
    return _SECRETS.sub(r"\1\2\3\4…", text)


class DiscreetRecord(logging.LogRecord):
    """A record and no filter, since gunicorn and Celery set up handlers of their own."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if self.exc_info:
            self.exc_text = without_secrets(logging.Formatter().formatException(self.exc_info))

    def getMessage(self) -> str:  # noqa: N802
        return without_secrets(super().getMessage())
