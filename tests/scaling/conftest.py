import csv

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from elicit.judgments.sitting import Sitting
from elicit.studies.pasting import read_variables
from elicit.studies.variables import add_variables
from elicit.text.sources import Source
from tests.cast import text
from tests.scaling.by_hand import TASKS


class Study:
    """Three experts and four tasks, of which the first and last are anchors."""

    def __init__(self, cast):
        self.cast, self.client = cast, cast.client(cast.facilitator)
        cast.variables[-1].delete()
        cast.enlarge_panel(3)
        self.tasks = {
            task.code: task
            for task in add_variables(cast.facilitator, read_variables(Source.pasted(TASKS), []))
        }

    def open(self, method, protocol="individual", **options):
        self.cast.use(protocol, method, **options)
        self.cast.advance()

    def forms(self, expert):
        return [answer.form for answer in Sitting(self.cast.round, expert, expert).answers()]

    def by_task(self, values):
        return {
            task.subject: str(value)
            for task, value in zip(self.tasks.values(), values, strict=True)
        }

    def choose(self, expert, order):
        sides = self.forms(expert)[0].sides
        return {
            name: max(pair, key=lambda task: order.index(task.code)).subject
            for name, pair in sides.items()
        }

    def chain(self, form, positions):
        """Entries for every link, from each code's place on a ratio scale."""
        entries = {}
        for link in form.links():
            less, more = sorted(link.tasks, key=lambda task: positions[task.code])
            entries |= {
                link.more.name: more.subject,
                link.times.name: str(positions[more.code] / positions[less.code]),
            }
        return entries

    def upload(self, content, part=0):
        file = SimpleUploadedFile("paper.csv", content.encode())
        url = self.cast.url("answers_import", self.cast.exercise.number)
        return text(self.client.post(url, {"part": part, "files": file}, follow=True))

    def score(self, **settings):
        if self.cast.round.is_open:
            self.cast.advance()
        self.analysis = self.cast.score(**settings)
        assert self.analysis.status == "done", self.analysis.error
        self.pages = {name: self.page(name) for name in self.analysis.scoring.dashboard.tabs}
        return self.rows("heps")

    def page(self, name, **query):
        response = self.client.get(
            self.cast.url("analysis_section", self.analysis.number, name), query
        )
        assert response.status_code == 200
        return text(response)

    def rows(self, name):
        response = self.client.get(self.cast.url("analysis_table", self.analysis.number, name))
        return {
            row[next(iter(row))]: row
            for row in csv.DictReader(response.content.decode("utf-8-sig").splitlines())
        }

    def heps(self, **settings):
        return [float(row["HEP"]) for _, row in sorted(self.score(**settings).items())]

    def stage(self, expert):
        url = reverse("stage", args=[expert.key, self.cast.exercise.number])
        return text(self.cast.client(expert).get(url, follow=True))


@pytest.fixture
def study(cast):
    return Study(cast)
