"""The tutorials, followed in a browser by their own labels, rows and tables."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from elicit.manual.pages import all_pages
from elicit.manual.sources import page_paths
from tests.docs.commands import blocks_in
from tests.journeys import steps
from tests.journeys.conftest import *  # noqa: F403 - its browser and servers
from tests.journeys.steps import PASSWORD, answer_all, fits_the_screen, saved, see, sign_in

pytestmark = pytest.mark.slow
WCAG = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]


class Following:
    """Uses no label that the tutorial does not print."""

    def __init__(self, name, page):
        self.path, self.page = page_paths()[name], page
        self.text = self.path.read_text("utf-8")

    def label(self, words):
        assert f"*{words}*" in " ".join(self.text.split())
        return words

    def press(self, *names):
        for name in names:
            steps.press(self.page, self.label(name))
            self.page.wait_for_load_state()

    def fill(self, name, value):
        self.page.get_by_label(re.compile(f"^{self.label(name)}")).fill(value)

    def paste(self, name):
        self.fill(name, blocks_in(self.path, "csv")[0].content)

    def table(self):
        """The rows of the table of answers, which stands within a step."""
        rows = re.findall(r"^ +\| (.*) \|$", self.text, re.M)
        return [row.split(" | ") for row in rows]

    def start_study(self, site):
        sign_in(self.page, site)
        self.press("Start a study")
        self.fill("Title", "Tutorial")
        self.press("Create study")

    def add_experts(self):
        self.press("Experts", "Add experts")
        self.page.get_by_label("Experts, one per line").fill("Synthetic A\nSynthetic B")
        self.press("Add experts")


def test_a_classical_study_with_its_experts_and_its_reviewer(site, device):
    page = device()
    facilitator = Following("classical-study", page)
    facilitator.start_study(site)
    facilitator.press("Variables", "Paste rows")
    facilitator.paste("Rows")
    facilitator.press("Add variables")
    facilitator.add_experts()
    facilitator.press("Copy links")
    [_, *names], *rows = facilitator.table()
    links = [page.get_by_label(f"Link of {name}").input_value() for name in names]
    facilitator.press("Done", "Set up the exercise", "Create exercise", "Open round 1")
    see(page, "0 of 2 submitted")

    for column, link in enumerate(links, 1):
        expert = Following("expert", device(phone=True))
        expert.page.goto(link)
        expert.press("Agree and start")
        expert.fill("Your reasoning", "Half a thou")
        with expert.page.context.expect_page() as opened:
            expert.page.get_by_role("link", name="Help").click()
        expect(opened.value.get_by_role("heading", name="Answer", exact=True)).to_be_in_viewport()
        opened.value.close()
        expect(expert.page.get_by_label("Your reasoning")).to_have_value("Half a thou")
        saved(expert.page)
        answer_all(expert.page, [row[column].split(", ") for row in rows])
        expert.press("Submit answers")
        see(expert.page, expert.label("Revise my answers"))

    see(page, "2 of 2 submitted")
    facilitator.press("Close the round", "Score")
    see(page, "only 3 seeds")
    facilitator.press("Range graphs", "Scores and weights", "Schemes", "Checks", "Feedback")
    facilitator.press("Report", "Experts", "Invite a co-facilitator or reviewer")
    page.get_by_label("Name", exact=True).fill("Test reviewer")
    steps.press(page, "Add to the study")
    steps.press(page, "Copy link")

    reviewer = Following("reviewer", device())
    reviewer.page.goto(page.get_by_label("Link of Test reviewer").input_value())
    account = {"Your name": "Test reviewer", "E-mail": "r@example.org", "Password": PASSWORD}
    for label, value in account.items():
        reviewer.page.get_by_label(label).fill(value)
    reviewer.press("Create account and join", "Open the dashboard")
    steps.press(reviewer.page, "MISS")
    reviewer.page.get_by_role("link", name="Expert").last.click()
    reviewer.press("Comment")
    reviewer.fill("Comment", "Why so wide?")
    reviewer.press("Add the comment", "Review", "Commitments", "Record")
    reviewer.press("Overview", "Open the dashboard", "Recompute")
    see(reviewer.page, "Every figure agrees")
    reviewer.press("Review", "Download the bundle")
    with reviewer.page.expect_download():
        reviewer.press("Download the review bundle")


def test_a_slim_workshop_ends_in_the_register(site, device):
    page = device()
    group = Following("slim-workshop", page)
    group.start_study(site)
    group.add_experts()
    group.press("Exercises", "Set up an exercise")
    for choice in ("SLIM-MAUD", "One agreed answer"):
        page.get_by_role("radio", name=re.compile(f"^{group.label(choice)}")).check()
    group.press("Create exercise", "Start the session")
    page.get_by_label(f"Synthetic A: {group.label('Operations')}").check()
    page.get_by_label(f"Synthetic B: {group.label('Human factors')}").check()
    group.press("Agree and go on")
    group.paste("New tasks")
    group.press("Add these tasks")
    see(page, "Isolate a transfer line")
    group.press("Agree and go on")

    [_, *columns], *rows = group.table()
    page.get_by_text(group.label("Choose from a starter list")).click()
    for factor, *_ in rows:
        page.get_by_role("checkbox", name=group.label(factor)).check()
    group.press("Add those ticked")
    for factor, *ratings in rows:
        see(page, f"Where does each task stand on “{factor}”")
        for column, rating in zip(columns, ratings, strict=True):
            page.get_by_role("radiogroup", name=column).get_by_label(rating).check()
            if column in columns[-2:]:
                group.press("Agree and go on")
    group.press("Yes, go on to the weights")
    for (factor, *_), points in zip(rows, ("100", "60"), strict=True):
        page.get_by_role("textbox", name=factor).fill(points)
    group.press("Agree and go on", "Accept the indices", "Calibrate")
    heps = {row["Task"]: float(row["HEP"]) for row in steps.download(page, "HEPs by task")}
    assert heps["LINE"] == pytest.approx((0.001 * 0.1) ** 0.5)

    group.press("What if", "Session summary", "HEP register")
    steps.press(page, "LINE")
    page.get_by_role("link", name=group.label("Adopt")).click()
    group.fill("Error factor", "3")
    group.fill("Reason", "The group's only result.")
    group.press("Adopt", "Go to the exports")
    see(page, "A HEP is adopted for 1 of 3 tasks")


def test_the_manual_is_accessible_and_fits_a_phone(empty_site, device):
    page = device(phone=True)
    for each in all_pages():
        page.goto(empty_site.url + each.address)
        assert fits_the_screen(page), each.address
    page.goto(f"{empty_site.url}/manual/scaling/")
    table = page.get_by_role("group", name="Table: When to use it")
    table.press("ArrowRight")
    expect(table).not_to_have_js_property("scrollLeft", 0)

    for shown, scheme in ((page, "dark"), (device(), "light")):
        shown.emulate_media(color_scheme=scheme)
        for address in ("", "?q=seed", "slim-workshop/", "access-and-record/"):
            shown.goto(f"{empty_site.url}/manual/{address}")
            found = Axe().run(shown, options={"runOnly": WCAG})
            assert found.violations_count == 0, found.generate_report()
