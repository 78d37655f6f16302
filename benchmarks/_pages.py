"""Lead a synthetic study from an open round to its results, and find every kind of page on the way.

The pages are found from the routes and by following links, so a new one is measured unasked.
"""

import re
import time
import tracemalloc
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from html import unescape
from http import HTTPStatus
from typing import Any
from urllib.parse import parse_qsl, urljoin, urlsplit

from django.core.cache import cache
from django.db import connection
from django.test import Client
from django.urls import Resolver404, URLResolver, get_resolver, resolve, reverse

from benchmarks._site.services import wait_until
from benchmarks._study import REASON, SyntheticStudy, account
from elicit.accounts.models import ApiToken
from elicit.accounts.tokens import make_token
from elicit.bundle.archive import FULL, REVIEW
from elicit.judgments.answers import Base, save_draft
from elicit.judgments.discussion import post_comment
from elicit.judgments.models import Presence
from elicit.judgments.phases import advance
from elicit.judgments.sitting import Sitting, Typed
from elicit.live.revealed import forget_reveals
from elicit.register.adoptions import adopt
from elicit.report.levels import LEVELS
from elicit.studies.members import Person, add_staff, join_as_staff
from elicit.studies.models import Member, Role
from scoring.analyses import release_feedback, request_analysis
from scoring.methods.distributions import Lognormal

# These choose what an address gives. Other arguments only choose whom or what it is about.
TELLING = {
    "section",
    "name",
    "subject",
    "editor",
    "format",
    "download",
    "template",
    "kind",
    "table",
}
_EXERCISE, _ANALYSIS = "/exercises/1/", "/results/1/[^/]*$|/analyses/1/"
LINK = re.compile(r'(?:href|hx-get)="([/?][^"#]*)')


@dataclass(frozen=True)
class Page:
    client: Client
    address: str
    # Sent as a form, for a download that is recorded.
    form: dict[str, str] | None = None
    taken: list[float] = field(default_factory=list)

    def fetch(self) -> Any:
        """As its first reader gets it, with nothing kept from another."""
        cache.clear()  # It holds the API's count of calls.
        forget_reveals()
        started = time.process_time()
        reply = (
            self.client.post(self.address, self.form)
            if self.form
            else self.client.get(self.address)
        )
        self.taken.append(time.process_time() - started)
        return reply

    def fetch_counting(self) -> tuple[Any, list[str]]:
        queries = []

        def note(execute: Callable[..., Any], sql: str, *more: Any) -> Any:
            queries.append(sql)
            return execute(sql, *more)

        # These two are written now and then, and the count must not depend on the clock.
        Presence.objects.all().delete()
        ApiToken.objects.update(used_at=None)
        with connection.execute_wrapper(note):
            return self.fetch(), queries

    def seconds(self) -> float:
        """Of the processor. The least of up to three, where a pause of the collector would show."""
        while len(self.taken) < 3 and sum(self.taken) < 0.1:
            self.fetch()
        return min(self.taken)

    def peak_bytes(self) -> int:
        tracemalloc.start()
        try:
            self.fetch()
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()


# The kind of page, the page, and the queries that it made.
Visit = tuple[str, Page, list[str]]


class Walk(SyntheticStudy):
    def __init__(self, experts: int, variables: int, method: str, protocol: str) -> None:
        super().__init__(experts, variables)
        self.led = self.exercise(method, protocol)
        reviewer = add_staff(self.facilitator, Person("Reviewer"), Role.REVIEWER)
        join_as_staff(reviewer, account("Reviewer"))
        expert = Client(headers={"Authorization": f"Bearer {self.links[0].split('/')[-2]}"})
        expert.post(self.links[0], {"terms": self.study.terms_digest})
        self.clients = {
            "facilitator": _signed_in(self.facilitator),
            "reviewer": _signed_in(reviewer),
            "expert": expert,
        }

    def tour(self, *, brief: bool = False) -> Iterator[Visit]:
        """In a revealed round, in an open one after it, and in the scored study.

        A brief tour takes one table and one chart, and most staff pages only at the end.
        """
        for stage in self.stages():
            if stage == "scored":
                visits = {
                    "facilitator": self.pages("facilitator", brief=brief),
                    "reviewer": self.pages("reviewer", _ANALYSIS * brief, brief=brief),
                    "expert": self.pages("expert"),
                    "download": self.downloads(brief=brief),
                }
            elif stage in ("discuss", "revise", "moderate"):
                visits = {
                    "facilitator": self.pages("facilitator", _EXERCISE * brief),
                    "expert": self.pages("expert", _EXERCISE * brief),
                }
            else:
                continue
            for role, pages in visits.items():
                for kind, page, queries in pages:
                    yield f"{stage}, {role}: {kind}", page, queries

    def stages(self) -> Iterator[str]:
        """Pause in each phase, with two rounds at most, and once more when it is scored."""
        exercise = self.led
        advance(self.facilitator, exercise)
        while exercise.is_running:
            if exercise.open_round:
                self.answer(exercise, self.experts)
                self._revise()
            if exercise.phase.takes_comments:
                for expert in self.experts:
                    post_comment(expert, exercise, self.variables[0].subject, REASON)
            yield exercise.phase_name
            may_end = any(way.to == "closed" for way in exercise.phase.exits)
            ends = may_end and exercise.rounds.count() > 1
            advance(self.facilitator, exercise, to="closed" if ends else "")
        self._score()
        yield "scored"

    def pages(self, role: str, within: str = "", *, brief: bool = False) -> Iterator[Visit]:
        """One page of each kind that this role gets, with the queries that it made."""
        waiting, seen = list(self._addresses()), set()
        for address in waiting:
            if (role == "expert") != ("/expert/" in address) or not re.search(within, address):
                continue
            kind = kind_of(address, {"section"} if brief else TELLING)
            if not kind or kind in seen:
                continue
            seen.add(kind)
            page = Page(self.clients[role], address)
            response, queries = page.fetch_counting()
            if response.status_code not in (HTTPStatus.OK, HTTPStatus.NO_CONTENT):
                continue
            yield kind, page, queries
            if response.get("Content-Type", "").startswith("text/html"):
                links = LINK.findall(response.content.decode())
                waiting += [urljoin(address, unescape(link)) for link in links]

    def downloads(self, *, brief: bool) -> Iterator[Visit]:
        """The reports and bundles of a scored study."""
        reports = [
            {"level": level, "expert": self.experts[0].key}
            for level in ([FULL] if brief else LEVELS)
        ]
        bundles = [{"level": level} for level in ([FULL] if brief else [FULL, REVIEW])]
        for name, forms in ("report", reports), ("bundle", bundles):
            for form in forms:
                page = Page(self.clients["facilitator"], reverse(name, args=[self.study.key]), form)
                response, queries = page.fetch_counting()
                assert "attachment" in response.get("Content-Disposition", ""), (name, form)
                yield f"{name} level={form['level']}", page, queries

    def _revise(self) -> None:
        """One expert has drafts of every answer, and all others of one."""
        round = self.led.open_round
        assert round
        for expert in self.experts:
            sitting = Sitting(round, expert, expert)
            for answer in sitting.answers()[: None if expert == self.experts[0] else 1]:
                typed = Typed(answer.typed.entries, "Synthetic second thoughts.")
                save_draft(sitting, answer.question, typed, Base(0))

    def _score(self) -> None:
        round, scoring = self.led.last_closed_round, self.led.method.scoring
        assert round
        assert scoring
        analysis = request_analysis(self.facilitator, round, scoring.settings_type())
        unfinished = self.study.analyses.filter(status__in=analysis.UNFINISHED)
        wait_until(lambda: not unfinished.exists(), "the scores", 600)
        analysis.refresh_from_db()
        assert analysis.status == analysis.Status.DONE, analysis.error
        if scoring.feedback:
            release_feedback(self.facilitator, analysis)
        for finding, task in enumerate(self.variables[1::2]):
            hep = Lognormal(median=0.002, error_factor=3)
            adopt(self.facilitator, task, analysis, finding, hep, reason=REASON)

    def _addresses(self) -> Iterator[str]:
        expert = self.experts[0]
        own = expert.submissions.last()
        assert own
        values = {
            "study": self.study.key,
            "expert": expert.key,
            "person": expert.key,
            "submission": own.number,
            "round": self.led.rounds.count(),
            "task": 2,
            **dict.fromkeys(("exercise", "variable", "position", "analysis"), 1),
        }
        yield reverse("studies")
        for name, parameters in _routes(get_resolver().url_patterns):
            within_study = {"study", "expert"} & {*parameters} or name.startswith("api:")
            if within_study and values.keys() >= {*parameters}:
                yield reverse(name, kwargs={each: values[each] for each in parameters})


def kind_of(address: str, telling: set[str]) -> str:
    """Equal for the same page about another expert or variable. Empty for what is no page."""
    parts = urlsplit(address)
    try:
        match = resolve(parts.path)
    except Resolver404:
        return ""
    query = dict(parse_qsl(parts.query, keep_blank_values=True))
    if "names" in query:  # It would change the session, and so the pages that follow.
        return ""
    given = {**match.kwargs, **query}
    told = [f"{k}={v}" if k in telling else k for k, v in given.items() if k in {*telling, *query}]
    return " ".join([match.view_name, *told])


def _routes(
    patterns: list[Any], above: str = "", space: str = ""
) -> Iterator[tuple[str, list[str]]]:
    for entry in patterns:
        path = above + str(entry.pattern)
        if isinstance(entry, URLResolver):
            inner = f"{entry.namespace}:" if entry.namespace else space
            yield from _routes(entry.url_patterns, path, inner)
        elif entry.name:
            yield space + entry.name, re.findall(r"<(?:\w+:)?(\w+)>", path)


def _signed_in(member: Member) -> Client:
    assert member.user
    client = Client(headers={"Authorization": f"Bearer {make_token(member.user, 'Benchmark')}"})
    client.force_login(member.user, backend="django.contrib.auth.backends.ModelBackend")
    return client
