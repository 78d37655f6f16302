"""How many clicks a newcomer needs for a first dashboard, with no address typed."""

import pytest
from playwright.sync_api import expect

from tests.journeys.steps import (
    EMAIL,
    PASSWORD,
    answer_all,
    download,
    join,
    press,
    see,
    sign_in,
)
from tests.methods.plain_model import PlainModel

QUESTIONS = """question\trole\tunit\tvalue
How long does it take to acknowledge an alarm?\tseed\tseconds\t14
How long is the walk to the pump house?\tseed\tminutes\t8
How long does it take to restore flow?\tquery\tminutes\t
"""
ITEMS = [(False, 14, None), (False, 8, None), (False, None, None)]
ANSWERS = {
    "Synthetic A": [(5, 12, 30), (4, 9, 16), (10, 25, 60)],
    "Synthetic B": [(10, 15, 19), (5, 6, 9), (15, 20, 35)],
}
# The same study, as EXCALIBUR writes it.
DTT = """* CLASS ASCII OUTPUT FILE. NQ=   3   QU=   5  50  95
    1        A    1            ACK UNI  5.00000E+0000  1.20000E+0001  3.00000E+0001
    1        A    2           WALK UNI  4.00000E+0000  9.00000E+0000  1.60000E+0001
    1        A    3        RESTORE UNI  1.00000E+0001  2.50000E+0001  6.00000E+0001
    2        B    1            ACK UNI  1.00000E+0001  1.50000E+0001  1.90000E+0001
    2        B    2           WALK UNI  5.00000E+0000  6.00000E+0000  9.00000E+0000
    2        B    3        RESTORE UNI  1.50000E+0001  2.00000E+0001  3.50000E+0001
"""
RLS = """    1            ACK  1.40000E+0001 UNI
    2           WALK  8.00000E+0000 UNI
"""
# A press of the button, since a label's click event comes twice and a script's not from a hand.
NOTE_CLICKS = """addEventListener("pointerdown", ({ target }) => {
    noteClick(target.labels?.[0]?.innerText || target.innerText);
}, true)"""


class Newcomer:
    """Uses the mouse for everything but typing, and never Tab or Enter."""

    def __init__(self, page):
        self.page, self.clicks = page, []
        page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        page.context.expose_function("noteClick", lambda what: self.clicks.append(what))
        page.context.add_init_script(NOTE_CLICKS)

    def follow(self, link):
        self.clicks.append("the link in the terminal")
        self.page.goto(link)

    def press(self, name):
        before = len(self.clicks)
        press(self.page, name)
        self.page.wait_for_load_state()
        assert self.clicks[before:] == [name]

    def type(self, label, text):
        field = self.page.get_by_label(label, exact=True)
        if not field.evaluate("field => field === document.activeElement"):
            field.click()
        self.page.keyboard.insert_text(text)
        expect(field).to_have_value(text)

    def copy_link(self, name):
        button = self.page.get_by_role("row", name=name).get_by_role("button")
        button.click()
        expect(button).to_have_text("Copied")
        return self.page.evaluate("navigator.clipboard.readText()")

    def choose(self, label, files):
        with self.page.expect_file_chooser() as chooser:
            self.page.get_by_label(label).click()
        self.clicks += [file.name for file in files]
        chooser.value.set_files(files)


def check_the_pool(page):
    plain = PlainModel(ITEMS, list(ANSWERS.values()))
    expected = plain.in_units(plain.pool("global", plain.best_alpha("global")))[2]
    [row] = download(page, "Pooled quantiles")
    assert [float(row[level]) for level in ("5%", "50%", "95%")] == pytest.approx(expected)


def test_from_first_start_to_a_dashboard_in_twenty_clicks(empty_site, device):
    user = Newcomer(device())
    user.follow(empty_site.setup_link)
    user.type("Your name", "Test facilitator")
    user.type("E-mail", EMAIL)
    user.type("Password", PASSWORD)
    user.press("Create account")
    user.press("Start a study")
    user.type("Title", "Alarm response")
    user.press("Create study")
    user.press("Add variables")
    user.type("Rows", QUESTIONS)
    user.press("Add variables")
    user.press("Add experts")
    user.type("Experts, one per line", "\n".join(ANSWERS))
    user.press("Add experts")
    user.press("Copy links")
    links = {name: user.copy_link(name) for name in ANSWERS}
    user.press("Done")
    user.press("Set up the exercise")
    user.press("Create exercise")
    user.press("Open round 1")

    for name, answers in ANSWERS.items():
        expert = device(phone=True)
        join(expert, links[name])
        answer_all(expert, answers)
        press(expert, "Submit answers")
        see(expert, "Your answers are submitted")

    see(user.page, "2 of 2 submitted")
    user.press("Close the round")
    user.press("Score")
    see(user.page, "Pooled quantiles")
    see(user.page, "How long does it take to restore flow?")
    print(f"{len(user.clicks)} clicks:", ", ".join(user.clicks))
    assert len(user.clicks) <= 20, user.clicks

    check_the_pool(user.page)


def test_from_an_excalibur_upload_to_a_dashboard_in_five_clicks(site, device, tmp_path):
    files = {tmp_path / "study.dtt": DTT, tmp_path / "study.rls": RLS}
    for file, content in files.items():
        file.write_text(content)
    page = device()
    user = Newcomer(page)
    sign_in(page, site)
    see(page, "Your studies")
    user.clicks.clear()

    user.press("Import a study")
    user.choose("Files", list(files))
    user.press("Import")
    see(page, "Pooled quantiles")
    print(f"{len(user.clicks)} clicks:", ", ".join(user.clicks))
    assert len(user.clicks) <= 5, user.clicks
    check_the_pool(page)
