"""Experts and a facilitator, who send the requests that their pages would."""

import json
import secrets
from dataclasses import dataclass
from email.message import Message
from urllib.parse import urljoin

from benchmarks._site.browser import Browser, Fields, Reply
from benchmarks._site.services import Site

_POLL = r'id="live" hx-get="([^"]*)"'


class Expert(Browser):
    """`saved` and `receipts` hold what the server has acknowledged, in the terms of `stored`."""

    def __init__(self, port: int, key: str, link: str) -> None:
        super().__init__(port)
        self.key, self.link, self.round = key, link, 1
        self.page = Reply("", 0, Message(), "")
        self.poll_path, self.tab, self.saves = "", secrets.token_hex(8), 0
        self.versions: dict[str, int] = {}
        self.saved: dict[str, dict[str, str]] = {}
        self.receipts: list[int] = []

    @property
    def round_path(self) -> str:
        return f"/expert/{self.key}/exercises/1/rounds/{self.round}/"

    def join(self) -> None:
        self.go(self.fill_in(self.link).expect(302).location)

    def go(self, path: str) -> None:
        self._show(self.open(path).expect(200))

    def poll(self) -> bool:
        """Whether the exercise has moved. If so, `page` is now what it moved to."""
        reply = self.get(self.poll_path, **{"HX-Request": "true"}).expect(200, 204)
        if moved := json.loads(reply.headers.get("HX-Trigger", "{}")).get("moved"):
            self.go(moved["url"])
        elif reply.status == 200:
            self._show(reply)
        return bool(moved) or reply.status == 200

    def save(self, position: int, low: float, middle: float, high: float) -> None:
        place, entries = (
            f"{self.round}/{position}",
            {"q5": f"{low}", "q50": f"{middle}", "q95": f"{high}"},
        )
        self.saves += 1
        base: Fields = {
            "version": self.versions.get(place, 0),
            "tab": self.tab,
            "saves": self.saves,
        }
        reply = self.post(f"{self.round_path}questions/{position}/save/", {**entries, **base})
        self.versions[place] = json.loads(reply.expect(200).text)["version"]
        self.saved[place] = entries

    def review(self) -> str:
        """Open the review page, and return the fingerprint of the answers on it."""
        self.go(f"{self.round_path}review/")
        return self.page.find(r'name="reviewed" value="([^"]*)"')

    def submit(self, reviewed: str | None = None) -> int | None:
        """The receipt's number, or None if the answers were refused."""
        fields = {"reviewed": reviewed or self.review()}
        onward = self.post(f"{self.round_path}review/", fields).expect(302).location
        number = int(onward.split("/")[-2]) if "/receipts/" in onward else None
        if number:
            self.receipts.append(number)
        self.go(onward)
        return number

    def _show(self, page: Reply) -> None:
        poll = page.find(_POLL)
        self.page, self.poll_path = page, poll and urljoin(page.path, poll)


class Facilitator(Browser):
    def __init__(self, port: int, study: str, email: str, password: str) -> None:
        super().__init__(port)
        self.study, self.console = f"/studies/{study}/", f"/studies/{study}/exercises/1/"
        self.fill_in("/sign-in/", {"username": email, "password": password}).expect(302)

    def advance(self) -> None:
        step = self.get(self.console).expect(200).find(r'name="step" value="(\d+)"')
        step = step or self.get(f"{self.console}advance/").find(r'name="step" value="(\d+)"')
        self.post(f"{self.console}advance/", {"step": step}).expect(302)

    def score(self, round: int = 1) -> int:
        """Request an analysis with the usual settings, and return its number."""
        return self._request(f"{self.console}rounds/{round}/score/", {})

    def check(self, analysis: int, shuffles: int) -> int:
        """Request the random-expert test, which takes as long as one likes."""
        fields: Fields = {"kind": "random_experts", "shuffles": shuffles}
        return self._request(f"{self.study}results/{analysis}/check/", fields)

    def cross_validate(self, analysis: int, splits: int) -> int:
        """`splits` is the most of each size."""
        fields: Fields = {"kind": "cross_validation", "sample": splits}
        return self._request(f"{self.study}results/{analysis}/check/", fields)

    def status(self, analysis: int) -> str:
        """What the page of an unfinished analysis says; nothing once it has ended."""
        return self.get(f"{self.study}results/{analysis}/status/").expect(200).words

    def _request(self, path: str, fields: Fields) -> int:
        return int(self.fill_in(path, fields).expect(302).location.split("/")[-2])


@dataclass(frozen=True)
class Room:
    study: str
    facilitator: Facilitator
    experts: list[Expert]


def gather(
    site: Site, experts: int, seeds: int = 8, targets: int = 2, protocol: str = "nominal"
) -> Room:
    """A new study with its facilitator signed in. Nobody has joined, and no round is open."""
    made = site.inside("set_up", experts, seeds, targets, protocol)
    return Room(
        made["study"],
        Facilitator(site.port, made["study"], made["email"], made["password"]),
        [Expert(site.port, key, link) for key, link in made["links"].items()],
    )
