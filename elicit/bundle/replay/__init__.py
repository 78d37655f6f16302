"""Work out from the entries alone what the tables must hold."""

from elicit.bundle.replay import analyses, exercises, study  # noqa: F401 (they register steps)
from elicit.bundle.replay.state import Replay, round_of

__all__ = ["Replay", "round_of"]
