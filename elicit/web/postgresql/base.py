import selectors
import time

from django.db.backends.postgresql import base

TRUSTED_SECONDS = 1


class DatabaseWrapper(base.DatabaseWrapper):
    answered_at = 0.0

    def is_usable(self) -> bool:
        """Django asks before each request, and asking the server costs a quarter of a poll."""
        if time.monotonic() - self.answered_at < TRUSTED_SECONDS and self._is_quiet():
            return True
        is_usable = super().is_usable()
        self.answered_at = time.monotonic() if is_usable else 0.0
        return is_usable

    def _is_quiet(self) -> bool:
        """A server that stops or is killed leaves something to read on the socket."""
        if self.errors_occurred or not self.connection or self.connection.closed:
            return False
        with selectors.DefaultSelector() as selector:
            selector.register(self.connection, selectors.EVENT_READ)
            return not selector.select(0)
