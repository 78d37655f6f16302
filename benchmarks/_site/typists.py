"""Experts who answer without pause until the server fails them, and note what it acknowledged."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from threading import Event
from typing import Any

from benchmarks._site.browser import Unanswered, Unexpected
from benchmarks._site.people import Expert


class Typist:
    """Every save has another middle value, and every third is followed by a submission."""

    def __init__(self, expert: Expert) -> None:
        self.expert, self.steps = expert, self._steps()
        self.middles: dict[str, float] = {}
        self.submitted: dict[int, dict[str, float]] = {}
        self.acknowledged = 0
        self.in_doubt: Callable[[], None] | None = None
        self.failure: Unanswered | Unexpected | None = None

    def work(self, stop: Event) -> None:
        """After a failure it begins by sending the same again, as a page or a person would."""
        self.failure = None
        while self.in_doubt or not stop.is_set():
            self.in_doubt = self.in_doubt or next(self.steps)
            try:
                self.in_doubt()
            except (Unanswered, Unexpected) as failure:
                self.failure = failure
                return
            self.in_doubt = None

    def lost(self, stored: dict[str, Any]) -> int:
        """A draft must be the last one acknowledged, or the one in doubt."""
        drafts, kept = stored["drafts"].get(self.expert.key, {}), self._kept(stored)
        return sum(
            drafts.get(place, {}).get("q50") not in (said["q50"], str(self.middles[place[2:]]))
            for place, said in self.expert.saved.items()
        ) + sum(kept.get(number) != middles for number, middles in self.submitted.items())

    def doubled(self, stored: dict[str, Any]) -> int:
        """Once nothing is in doubt, each stored submission must have its one receipt."""
        return len(self._kept(stored).keys() - self.submitted.keys())

    def _kept(self, stored: dict[str, Any]) -> dict[int, dict[str, float]]:
        return {
            each["number"]: {at: value["data"]["values"][1] for at, value in each["values"].items()}
            for each in stored["submissions"].get(self.expert.key, [])
        }

    def _steps(self) -> Iterator[Callable[[], None]]:
        for number in count():
            yield partial(self._save, number % 3 + 1, 100.0 + number)
            if number % 3 == 2:
                yield self._review
                yield self._submit

    def _save(self, position: int, middle: float) -> None:
        self.middles[str(position)] = middle
        self.expert.save(position, 1, middle, 10**6)
        self.acknowledged += 1

    def _review(self) -> None:
        self.reviewed = self.expert.review()

    def _submit(self) -> None:
        fields = {"reviewed": self.reviewed}
        reply = self.expert.post(f"{self.expert.round_path}review/", fields).expect(302)
        if "/receipts/" not in reply.location:
            raise Unexpected(reply)
        self.submitted[int(reply.location.split("/")[-2])] = dict(self.middles)
        self.acknowledged += 1
