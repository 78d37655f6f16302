"""A full room on one machine: it polls, autosaves, submits at once and sees a reveal.

A long analysis of another study runs throughout. Each request is timed from when it was due, so a
slow server cannot hide by holding the next request back.
"""

import argparse
import math
import random
import signal
import sys
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

from benchmarks._site.browser import Browser, Unanswered, Unexpected
from benchmarks._site.people import Expert, Room, gather
from benchmarks._site.services import Site, laptop, server, wait_until

PROFILES = {"server": (server, 200), "laptop": (laptop, 30)}
SEEDS, TARGETS = 8, 4
POLL_EVERY, SAVE_EVERY, SUBMIT_WITHIN = 2, 10, 10
SAVE_LIMIT, REVEAL_LIMIT = 0.3, 3.0
# How long to wait for a submission or a screen that is late.
PATIENCE = 60
# Enough to cross-validate every split of 24 seeds, which takes many minutes.
SPLITS = 3_000_000


class Run:
    """Each expert has a thread that polls and one that types, as a browser has two connections."""

    def __init__(self, site: Site, room: Room, seconds: int) -> None:
        self.site, self.room, self.seconds = site, room, seconds
        self.times: dict[str, list[float]] = defaultdict(list)
        self.errors: list[str] = []
        self.shown_at: list[float] = []
        self.start = time.monotonic() + 1
        self.over = threading.Event()

    def play(self) -> None:
        experts, chance = self.room.experts, random.Random(11)
        with ThreadPoolExecutor(2 * len(experts) + 2) as threads:
            try:
                watching = [threads.submit(self.check_health), threads.submit(self.watch_console)]
                watching += [threads.submit(self.follow, e, chance.random()) for e in experts]
                typing = [threads.submit(self.answer, e, chance.random()) for e in experts]
                for each in typing:
                    each.result(self.seconds + SUBMIT_WITHIN + PATIENCE)
                self.reveal()
            finally:
                self.over.set()
        for each in watching:
            each.result()

    def reveal(self) -> None:
        """Timed from the facilitator's click."""
        leader = self.room.facilitator
        path = f"{leader.console}advance/"
        step = leader.get(path).expect(200).find(r'name="step" value="(\d+)"')
        clicked = time.monotonic()
        leader.post(path, {"step": step}).expect(302)
        while len(self.shown_at) < len(self.room.experts) and time.monotonic() < clicked + PATIENCE:
            time.sleep(0.1)
        self.times["reveal"] = [moment - clicked for moment in self.shown_at]

    def answer(self, expert: Expert, offset: float) -> None:
        for n in range(math.ceil(self.seconds / SAVE_EVERY)):
            save = partial(expert.save, n % (SEEDS + TARGETS) + 1, *_estimate(offset, n))
            if not self.timed("save", self.start + (n + offset) * SAVE_EVERY, save):
                return
        self.timed("submit", self.start + self.seconds + offset * SUBMIT_WITHIN, expert.submit)

    def follow(self, expert: Expert, offset: float) -> None:
        """The reveal is on the screen once the page that the poll leads to has arrived whole."""
        tab = Expert(self.site.port, expert.key, expert.link)
        tab.cookies, tab.poll_path = dict(expert.cookies), expert.poll_path
        whole = f"{len(self.room.experts)} experts answered"

        def poll() -> None:
            if tab.poll() and whole in tab.page.text and '<li class="own">' in tab.page.text:
                self.shown_at.append(time.monotonic())

        self.repeat("poll", offset * POLL_EVERY, POLL_EVERY, poll)

    def watch_console(self) -> None:
        console = Expert(self.site.port, "", "")
        console.cookies = dict(self.room.facilitator.cookies)
        console.go(self.room.facilitator.console)
        self.repeat("console", 0, POLL_EVERY, console.poll)

    def check_health(self) -> None:
        monitor = Browser(self.site.port)
        self.repeat("/healthz", 0, 0.5, lambda: monitor.get("/healthz").expect(200))

    def repeat(self, name: str, first: float, every: float, action: Callable[[], object]) -> None:
        due = self.start + first
        while self.timed(name, due, action):
            # Like htmx, it queues one request behind a slow one, and no more.
            due += every * max(1, (time.monotonic() - due) // every)

    def timed(self, name: str, due: float, action: Callable[[], object]) -> bool:
        """False, with nothing done, once the run is over."""
        if self.over.wait(max(0, due - time.monotonic())):
            return False
        try:
            action()
        except (Unanswered, Unexpected) as error:
            self.errors.append(str(error))
        self.times[name].append(time.monotonic() - due)
        return True


def _estimate(offset: float, n: int) -> tuple[float, float, float]:
    middle = round(random.Random(offset + n).uniform(70, 140), 2)
    return round(middle * 0.7, 2), middle, round(middle * 1.4, 2)


def start_long_analysis(site: Site) -> Callable[[], bool]:
    """Returns a function that tells whether it is still running."""
    other = gather(site, 10, seeds=24, targets=1, protocol="individual")
    other.facilitator.advance()
    for number, expert in enumerate(other.experts):
        expert.join()
        for position in range(1, 26):
            expert.save(position, *_estimate(number / 100, position))
        expert.submit()
    other.facilitator.advance()
    scored = other.facilitator.score()
    wait_until(lambda: not other.facilitator.status(scored), "the scores")
    check = other.facilitator.cross_validate(scored, SPLITS)
    return lambda: site.inside("stored", other.study)["analyses"][str(check)] == "running"


def losses(room: Room, stored: dict[str, Any]) -> Iterator[str]:
    """Where the database differs from what the experts were told."""
    for expert in room.experts:
        if stored["drafts"].get(expert.key) != expert.saved:
            yield f"The drafts of {expert.key} are not those acknowledged."
        submissions = stored["submissions"].get(expert.key, [])
        if len(expert.receipts) != 1 or [s["number"] for s in submissions] != expert.receipts:
            yield f"{expert.key} does not have the one submission that was acknowledged."
            continue
        typed = {
            place.removeprefix("1/"): [float(entry) for entry in entries.values()]
            for place, entries in expert.saved.items()
        }
        if {at: v["data"]["values"] for at, v in submissions[0]["values"].items()} != typed:
            yield f"The submission of {expert.key} is not what was typed."


def percentile(times: list[float], share: float) -> float:
    """By nearest rank."""
    return sorted(times)[math.ceil(share * len(times)) - 1] if times else math.inf


def measure(site: Site, experts: int, seconds: int) -> list[str]:
    """Print the figures, and return the misses."""
    room = gather(site, experts, SEEDS, TARGETS)
    room.facilitator.advance()
    for expert in room.experts:
        expert.join()
        expert.go(f"{expert.round_path}questions/1/")
    is_running = start_long_analysis(site)
    run = Run(site, room, seconds)
    run.play()
    misses = [] if is_running() else ["The long analysis did not last the run."]

    print(f"{'':10}{'count':>8}{'median':>10}{'p95':>10}{'slowest':>10}")
    for name in ("/healthz", "poll", "save", "submit", "console", "reveal"):
        times = run.times[name]
        figures = (f"{1000 * percentile(times, share):7.0f} ms" for share in (0.5, 0.95, 1))
        print(f"{name:10}{len(times):8}{''.join(figures)}")
    stored = site.inside("stored", room.study)
    misses += [*run.errors, *losses(room, stored), *stored["faults"]]
    if percentile(run.times["save"], 0.95) >= SAVE_LIMIT:
        misses.append(f"Saves at p95 took {1000 * SAVE_LIMIT:.0f} ms or more.")
    if late := experts - sum(each <= REVEAL_LIMIT for each in run.times["reveal"]):
        misses.append(f"{late} of {experts} screens lacked the reveal after {REVEAL_LIMIT:.0f} s.")
    return misses


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--profile", choices=PROFILES, help="default: both")
    parser.add_argument(
        "--seconds", type=int, choices=range(10, 601, 10), default=120, metavar="N",
        help="of typing, in tens; default: 120",
    )  # fmt: skip
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # So that the services are stopped.
    options, missed = parser.parse_args(), False
    for name in [options.profile] if options.profile else PROFILES:
        start, experts = PROFILES[name]
        print(f"\n{name}: {experts} experts, {options.seconds} s", flush=True)
        with start() as site:
            misses = measure(site, experts, options.seconds)
        for miss in misses[:10]:
            print(f"MISSED: {miss}")
        if not misses:
            print("No error, every acknowledged answer is stored, and the chain is valid.")
        missed |= bool(misses)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
