"""Break each part of a server in turn, and check that nothing acknowledged is lost or doubled.

Every service is the benchmark's own. Name faults to run only those: `./dev bench faults mail`.
"""

import re
import signal
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cached_property
from threading import Event
from urllib.parse import urlsplit

import psycopg
from redis import Redis

from benchmarks._site.browser import Browser, Unanswered, Unexpected
from benchmarks._site.mail import MailServer
from benchmarks._site.people import Room, gather
from benchmarks._site.services import Site, free_port, server, wait_until
from benchmarks._site.typists import Typist

EXPERTS, SEEDS, KILLS = 6, 18, 3
# Of each size. That makes several parts and seconds, so that a fault falls in the middle.
SPLITS = 50_000
MOST_SECONDS_TO_FINISH = 180


class Trial:
    def __init__(self, site: Site) -> None:
        self.site, self.misses = site, 0

    def check(self, holds: object, claim: str) -> None:
        self.misses += not holds
        print(f"  {'ok  ' if holds else 'MISS'} {claim}", flush=True)

    def open_room(self) -> Room:
        room = gather(self.site, EXPERTS, SEEDS, protocol="individual")
        room.facilitator.advance()
        for expert in room.experts:
            expert.join()
        return room

    @cached_property
    def scored(self) -> Room:
        """Its round 1 is scored as analysis 1, and its round 2 is open."""
        room = self.open_room()
        for number, expert in enumerate(room.experts):
            for seed in range(1, SEEDS + 1):
                expert.save(seed, 80 + number, 96 + 2 * number + seed / 2, 125 - number)
            expert.submit()
            expert.round = 2
        room.facilitator.advance()
        first = room.facilitator.score()
        wait_until(lambda: not room.facilitator.status(first), "the first analysis")
        room.facilitator.advance()
        return room

    def start_long_check(self) -> int:
        number = self.scored.facilitator.cross_validate(1, SPLITS)
        self.await_status(number, "% done")
        return number

    def await_status(self, analysis: int, words: str) -> None:
        wait_until(lambda: words in self.scored.facilitator.status(analysis), f"“{words}”")

    def await_health(self) -> None:
        def is_up() -> bool:
            try:
                return Browser(self.site.port).get("/healthz").status == 200
            except Unanswered:
                return False

        wait_until(is_up, "/healthz")

    def check_finished(self, numbers: list[int], recovered: float) -> None:
        room = self.scored
        wait_until(
            lambda: not any(map(room.facilitator.status, numbers)),
            "the analyses to end",
            MOST_SECONDS_TO_FINISH,
        )
        seconds, stored = time.monotonic() - recovered, self.site.inside("stored", room.study)
        self.check(
            all(
                stored["analyses"][str(n)] == "done" and stored["analyses_ended"].count(n) == 1
                for n in numbers
            ),
            f"each analysis is done, once, {seconds:.0f} s after recovery",
        )
        self.check(
            all(self.site.inside("is_recomputed", room.study, n) for n in numbers),
            "each result equals that of an undisturbed calculation",
        )
        self.check(not stored["faults"], "the chain holds, and the tables agree with it")

    @contextmanager
    def mid_save(self, typists: list[Typist]) -> Iterator[None]:
        """The block starts while a write is uncommitted, and must bring the server down."""
        stop, before = Event(), sum(each.acknowledged for each in typists)
        writing = "SELECT 1 FROM pg_stat_activity WHERE backend_xid IS NOT NULL"
        with ThreadPoolExecutor(len(typists)) as pool:
            working = [pool.submit(each.work, stop) for each in typists]
            try:
                wait_until(lambda: sum(t.acknowledged for t in typists) > before + 60, "answers")
                with psycopg.connect(self.site.env["DATABASE_URL"], autocommit=True) as database:
                    wait_until(lambda: database.execute(writing).fetchone(), "a write")
                yield
                for each in working:
                    each.result(60)
            finally:
                stop.set()

    def lost(self, room: Room, typists: list[Typist]) -> int:
        stored = self.site.inside("stored", room.study)
        return sum(each.lost(stored) for each in typists)

    def check_answers(self, room: Room, typists: list[Typist], lost: int) -> None:
        """`lost` was counted straight after each fault, before a later save could hide it."""
        stop = Event()
        stop.set()
        for each in typists:
            each.work(stop)
        self.check(
            not any(each.failure for each in typists), "what was cut off is taken when sent again"
        )
        room.facilitator.advance()
        stored = self.site.inside("stored", room.study)
        lost += sum(each.lost(stored) for each in typists)
        doubled = sum(each.doubled(stored) for each in typists)
        total = sum(each.acknowledged for each in typists)
        self.check(
            not lost and not doubled,
            f"of {total} saves and submissions acknowledged, {lost} are lost and {doubled} doubled",
        )
        self.check(not stored["faults"], "the chain holds, and the tables agree with it")


def web(trial: Trial) -> None:
    """Kill every web process in the middle of saves."""
    room, lost, cut_off = trial.open_room(), 0, []
    typists = [Typist(expert) for expert in room.experts]
    for _ in range(KILLS):
        with trial.mid_save(typists):
            trial.site.web.kill()
        cut_off += [isinstance(each.failure, Unanswered) for each in typists]
        trial.site.web.start()
        lost += trial.lost(room, typists)
    trial.check(all(cut_off), f"{KILLS} kills leave {sum(cut_off)} requests unacknowledged")
    trial.check_answers(room, typists, lost)


def worker(trial: Trial) -> None:
    """Kill the workers in the middle of a long check."""
    number = trial.start_long_check()
    for each in trial.site.workers.values():
        each.kill()
    killed = time.monotonic()
    trial.await_status(number, "Waiting to start")
    seconds = time.monotonic() - killed
    trial.check(seconds < 60, f"its page says “Waiting to start” after {seconds:.0f} s")
    for each in trial.site.workers.values():
        each.start()
    trial.check_finished([number], time.monotonic())


def redis(trial: Trial) -> None:
    """Kill Redis, and its queue with it, while work waits there."""
    site, room = trial.site, trial.scored
    running = trial.start_long_check()
    with Redis.from_url(site.env["REDIS_URL"]) as broker:
        waiting = broker.llen("long")
    site.redis.kill()
    trial.check(waiting, f"{waiting} waiting tasks go with it")
    unsent = room.facilitator.score()
    room.experts[0].save(1, 1, 2, 3)
    trial.check(room.experts[0].submit(), "an expert can save and submit meanwhile")
    trial.await_status(unsent, "No worker has taken it yet")
    health = Browser(site.port).get("/healthz").text
    trial.check("Redis does not answer" in health, "a new analysis and /healthz say that it waits")
    site.redis.start()
    trial.check_finished([running, unsent], time.monotonic())


def postgres(trial: Trial) -> None:
    """Crash PostgreSQL in the middle of saves and of a long check."""
    site, room = trial.site, trial.open_room()
    typists, scored = [Typist(expert) for expert in room.experts], trial.scored
    with trial.mid_save(typists):
        number = trial.start_long_check()
        site.postgres.stop(signal.SIGQUIT)  # No checkpoint, so it starts by replaying its log.
    expert, staff = room.experts[0], scored.facilitator
    replies = [each.failure.reply for each in typists if isinstance(each.failure, Unexpected)]
    replies += [expert.get(expert.link), expert.get(expert.poll_path), staff.get(staff.console)]
    honest = [r for r in replies if r.status == 503 and "cannot reach its database" in r.words]
    trial.check(
        len(honest) == EXPERTS + 3,
        f"{len(honest)} of {EXPERTS + 3} requests get 503 and a page that says why",
    )
    call = expert.get("/api/v1/studies/", Authorization="Bearer elicit_" + "x" * 43)
    trial.check(call.status == 503 and '"unavailable"' in call.text, "the API says “unavailable”")
    wait_until(lambda: expert.get("/healthz").status == 503, "/healthz to say “down”", 15)
    time.sleep(3)  # Long enough for the worker to meet the outage too.
    site.postgres.start()
    recovered = time.monotonic()
    trial.await_health()
    trial.check_answers(room, typists, trial.lost(room, typists))
    trial.check_finished([number], recovered)


def mail(trial: Trial) -> None:
    """Send invitations to a mail server that is down, then hangs up and refuses, then works."""
    room, port = trial.open_room(), urlsplit(trial.site.env["EMAIL_URL"]).port or 0
    staff, keys = room.facilitator, [expert.key for expert in room.experts]

    def invite(people: list[str]) -> str:
        reply = staff.post(f"{staff.study}links/", {"channel": "mail", "person": people})
        return staff.open(reply.expect(302).location).words

    trial.check("Nothing was sent" in invite(keys), "down: the page says that nothing was sent")
    with MailServer(port) as mails:
        mails.trouble = {"expert-2@example.org": "hang up", "expert-4@example.org": "refuse"}
        said = invite(keys)
        trial.check(
            "Sent 4 mails" in said
            and "did not take the mail for Synthetic 2 and Synthetic 4." in said
            and len(mails.taken) == 4,
            "failing: four mails go out, and the page names the other two people",
        )
        mails.trouble = {}
        invite([keys[1], keys[3]])
    addressed = sorted(str(each["To"]) for each in mails.taken)
    links = re.findall(r"/join/[\w-]+/", " ".join(each.get_content() for each in mails.taken))
    trial.check(
        addressed == [f"expert-{n + 1}@example.org" for n in range(EXPERTS)]
        and all(each["Subject"].startswith("Invitation") for each in mails.taken)
        and [Browser(trial.site.port).get(link).status for link in links] == [200] * EXPERTS,
        "working: everybody ends with one invitation, whose link opens",
    )
    trial.check(
        not trial.site.inside("stored", room.study)["faults"],
        "the chain holds, and the tables agree with it",
    )


FAULTS: dict[str, Callable[[Trial], None]] = {
    each.__name__: each for each in (web, worker, redis, postgres, mail)
}


def main(names: list[str]) -> int:
    if not FAULTS.keys() >= set(names):
        sys.exit(f"The faults are: {', '.join(FAULTS)}.")
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # So that the services are stopped.
    with server(EMAIL_URL=f"smtp://127.0.0.1:{free_port()}") as site:
        trial = Trial(site)
        for name in names or FAULTS:
            print(FAULTS[name].__doc__, flush=True)
            try:
                FAULTS[name](trial)
            except (TimeoutError, Unanswered, Unexpected) as error:
                trial.check(False, str(error))
                for service in (site.web, *site.workers.values()):
                    print(f"\n{service.log.name} ends:\n{service.log.read_text()[-1500:]}")
                break
    print(f"Missed: {trial.misses}." if trial.misses else "Every check holds.")
    return int(bool(trial.misses))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
