import pytest

from tests.pages import address, crawl, send


class Desk:
    """A facilitator at a sheet of evidence."""

    def __init__(self, cast):
        self.cast, self.client = cast, cast.client(cast.facilitator)

    def start(self, method, target="variable-3"):
        send(
            self.client,
            self.cast.url("sheet_new"),
            method=method,
            title="Drills",
            target=target,
            source="The log",
        )
        self.sheet = self.cast.study.exercises.last()

    def edit(self, editor, query="", **changes):
        return send(
            self.client, self.cast.url("sheet_edit", self.sheet.number, editor) + query, **changes
        )

    def calculate(self, **settings):
        """Returns the page that follows. Every page and download of a result is visited."""
        page = send(self.client, self.cast.url("analysis_new", self.sheet.number), **settings)
        if page.redirect_chain:
            self.analysis = self.cast.study.analyses.first()
            self.shown = crawl(self.client, address(page), address(page))
        return page

    @property
    def content(self):
        return self.sheet.method.worksheet(self.cast.facilitator, self.sheet).content


@pytest.fixture
def desk(cast):
    return Desk(cast)
