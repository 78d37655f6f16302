"""What people do in the journeys, by the words that they see."""

import csv
import re

from playwright.sync_api import expect

EMAIL, PASSWORD = "facilitator@example.org", "a long passphrase"
VALUES = ("Low value", "Middle value", "High value")


def press(page, name):
    controls = page.get_by_role("button", name=name, exact=True)
    controls.or_(page.get_by_role("link", name=name, exact=True)).first.click()


def see(page, text):
    expect(page.get_by_text(text).filter(visible=True).first).to_be_visible()


def create_account(page, site):
    page.goto(site.setup_link)
    page.get_by_label("Your name").fill("Test facilitator")
    page.get_by_label("E-mail").fill(EMAIL)
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Create account")


def sign_in(page, site):
    page.goto(site.url)
    page.get_by_label("E-mail").fill(EMAIL)
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Sign in")


def new_study(page):
    press(page, "Start a study")
    page.get_by_label("Title").fill("Alarm response")
    press(page, "Create study")


def add_experts(page, experts):
    """Returns each expert's link by name."""
    press(page, "Experts")
    press(page, "Add experts")
    page.get_by_label("Experts, one per line").fill("\n".join(experts))
    press(page, "Add experts")
    press(page, "Copy links")
    links = {name: page.get_by_label(f"Link of {name}").input_value() for name in experts}
    press(page, "Done")
    return links


def prepare_study(page, variables, experts):
    """From the list of studies to the form of its exercise. Returns the links."""
    new_study(page)
    press(page, "Add variables")
    page.get_by_label("Rows", exact=True).fill(variables)
    press(page, "Add variables")
    links = add_experts(page, experts)
    press(page, "Set up the exercise")
    return links


def start_study(page, variables, experts):
    links = prepare_study(page, variables, experts)
    press(page, "Create exercise")
    press(page, "Open round 1")
    return links


def join(page, link):
    page.goto(link)
    press(page, "Agree and start")
    page.wait_for_url("**/expert/**")


def type_values(page, values):
    for label, value in zip(VALUES, values, strict=True):
        page.get_by_label(label).fill(str(value))


def answer_all(page, answers):
    """From the first question to the review page. None abstains."""
    for position, values in enumerate(answers, 1):
        expect(page).to_have_title(re.compile(f"^Question {position} of {len(answers)}"))
        if values is None:
            page.get_by_label("I cannot answer this").check()
        else:
            type_values(page, values)
        press(page, "Review" if position == len(answers) else "Next")
    see(page, "Check your answers")


def saved(page):
    expect(page.locator("#save-status")).to_have_text("Saved")


def fits_the_screen(page):
    return page.evaluate("document.documentElement.scrollWidth <= window.innerWidth")


def download(page, name):
    with page.expect_download() as started:
        press(page, f"Download {name} as CSV")
    with started.value.path().open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
