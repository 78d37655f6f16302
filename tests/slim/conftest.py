import csv
import re

import pytest

from elicit.studies.pasting import read_variables
from elicit.studies.variables import add_variables
from elicit.text.sources import Source
from tests.cast import text
from tests.slim.by_hand import FACTORS, POINTS, TASKS


class Session:
    """Works through a session by its pages."""

    def __init__(self, cast):
        self.cast, self.client = cast, cast.client(cast.facilitator)
        cast.variables[-1].delete()
        self.tasks = add_variables(
            cast.facilitator, read_variables(Source.pasted(TASKS), [], tasks=True)
        )

    def start(self, protocol="consensus", name="First group", **group):
        self.exercise = self.cast.use(protocol, "slim")
        self.cast.advance()
        self.answer("group", {"name": name, "mode": "range", **group})
        self.answer("tasks", {"tasks": [task.number for task in self.tasks]})
        return self

    def url(self, name, *more):
        return self.cast.url(name, self.exercise.number, *more)

    def page(self, subject):
        return self.client.get(self.url("step", subject), follow=True)

    def answer(self, subject, data, url=None, shown=None):
        shown = shown or self.page(subject)
        hidden = dict(re.findall(r'name="(seen|asked)" value="(\w*)"', text(shown)))
        response = self.client.post(
            url or shown.request["PATH_INFO"], {**hidden, **data}, follow=True
        )
        self.exercise.refresh_from_db()
        return text(response)

    def ratings(self, ratings):
        return {task.subject: str(rating) for task, rating in zip(self.tasks, ratings, strict=True)}

    def add(self, factors):
        for name, (ratings, ideal) in factors.items():
            self.answer("factors", {"name": name, "low": "Little", "high": "Much"})
            number = list(self.exercise.guide.factors)[-1].removeprefix("factor")
            self.answer(f"ratings{number}", self.ratings(ratings))
            self.answer(f"ideal{number}", {"rating": ideal})

    def up_to_weights(self, factors=FACTORS):
        self.add(factors)
        for subject in [each for each in self.states() if each.startswith("check")]:
            self.answer(subject, {"can_differ": "yes", "ideals_unaffected": "yes"})
        self.answer("factors", {}, self.url("slim_enough"))

    def ask_in_private(self, *answers):
        self.cast.advance(to="estimate")
        for expert, answer in zip(self.cast.experts, answers, strict=True):
            self.cast.submit(expert, [answer])
        self.cast.advance(2)
        self.cast.advance(to="agree")

    def rows(self, analysis, name):
        response = self.client.get(self.cast.url("analysis_table", analysis.number, name))
        return list(csv.DictReader(response.content.decode("utf-8-sig").splitlines()))

    def finish(self, factors=FACTORS, points=POINTS):
        self.up_to_weights(factors)
        self.answer("weights", {f"factor-{n}": each for n, each in enumerate(points, 1)})
        return self.calibrate()

    def calibrate(self, link="log_hep"):
        self.answer("indices", {})
        self.client.post(self.url("analysis_new"), {"link": link})
        return self.exercise.analyses.first()

    def states(self):
        return {subject: step.state for subject, step in self.exercise.guide.steps.items()}

    def section(self, analysis, name, client=None, **query):
        url = self.cast.url("analysis_section", analysis.number, name)
        return text((client or self.client).get(url, query))


@pytest.fixture
def session(cast):
    return Session(cast)
