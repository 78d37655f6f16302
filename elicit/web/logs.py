import logging
import re

_TOKEN_PATH = re.compile(r"(/(?:join|setup|password/reset)/)\S+")


class HideTokens(logging.Filter):
    """Whoever reads a log must not be able to use the links in it."""

    def filter(self, record: logging.LogRecord) -> bool:
        record.msg, record.args = _TOKEN_PATH.sub(r"\1…", record.getMessage()), None
        return True
