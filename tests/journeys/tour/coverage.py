"""Which page templates and routes a tour has left out."""

import re

from tests.journeys.tour.walking import is_page, route_of
from tests.needs import ROOT
from tests.test_access import routes

TEMPLATES = ROOT / "templates"
# A GET of these only ever leads on to another page.
SIGNPOSTS = {"expert_start", "answer:start", "interview:start"}


class Coverage:
    def __init__(self):
        self.scenes, self._templates, self._routes = set(), set(), set(SIGNPOSTS)

    def follow(self, name, responses):
        for response in responses:
            if is_page(response):
                self._templates |= {template.name for template in response.templates}
            # A refusal or a redirect says nothing of what the route shows to the right person.
            if response.status_code in (200, 204, 405):
                self._routes.add(route_of(response))
            yield response
        self.scenes.add(name)

    def missed_templates(self):
        pages = {
            path.relative_to(TEMPLATES).as_posix()
            for path in TEMPLATES.rglob("*.html")
            if re.search(r"{% extends |<!doctype ", path.read_text())
        }
        assert pages
        return pages - self._templates

    def missed_routes(self):
        return {name for name, _ in routes()} - self._routes
