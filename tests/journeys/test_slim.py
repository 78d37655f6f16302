"""Six tasks, from an empty exercise to checked HEPs, in both ways of working."""

import pytest
from playwright.sync_api import expect

from tests.journeys.steps import (
    add_experts,
    download,
    fits_the_screen,
    join,
    new_study,
    press,
    see,
    sign_in,
)
from tests.slim.by_hand import CODES, FACTORS, POINTS, TASKS, heps

MEMBERS = ["Synthetic A", "Synthetic B"]


def open_session(page, site, way):
    sign_in(page, site)
    new_study(page)
    links = add_experts(page, MEMBERS)
    press(page, "Exercises")
    press(page, "Set up an exercise")
    page.get_by_role("radio", name="SLIM-MAUD A group").check()
    page.get_by_role("radio", name=way).check()
    press(page, "Create exercise")
    press(page, "Start the session")
    page.get_by_label("Synthetic A: Operations").check()
    page.get_by_label("Synthetic B: Human factors").check()
    press(page, "Agree and go on")
    page.get_by_label("New tasks").fill(TASKS)
    press(page, "Add these tasks")
    see(page, "Four members work best")
    press(page, "Agree and go on")
    return links


def add_starters(page, names):
    page.get_by_text("Choose from a starter list").click()
    for name in names:
        page.get_by_role("checkbox", name=name).check()
    press(page, "Add those ticked")


def choose(page, row, rating):
    page.get_by_role("radiogroup", name=row).get_by_label(str(rating)).check()


def rate(page, factor, ratings):
    see(page, f"Where does each task stand on “{factor}”")
    for code, rating in zip(CODES, ratings, strict=True):
        choose(page, code, rating)


def set_ideal(page, rating):
    choose(page, "Ideal point", rating)
    press(page, "Agree and go on")


def weigh(page, factors, points):
    for name, each in zip(factors, points, strict=True):
        page.get_by_role("textbox", name=name).fill(str(each))


def calibrated(page):
    see(page, "Does this ranking match")
    assert "0.137" not in page.locator("main").inner_text()
    press(page, "Accept the indices")
    press(page, "Calibrate")
    see(page, "The likeliest error is on")
    return {row["Task"]: float(row["HEP"]) for row in download(page, "HEPs by task")}


def test_one_agreed_answer(site, device):
    page = device()
    open_session(page, site, "One agreed answer")

    page.get_by_role("radio", name="Diagnose a leak").check()
    for label, words in {
        "Name of the factor": "Time available",
        "rated 1": "Seconds",
        "rated 9": "Hours",
    }.items():
        page.get_by_label(label).fill(words)
    press(page, "Add and rate it")
    for name, (ratings, ideal) in FACTORS.items():
        if name == "Procedures":
            add_starters(page, ["Procedures", "Stress"])
        rate(page, name, ratings)
        press(page, "Agree and go on")
        set_ideal(page, ideal)

    see(page, "Their correlation is 0.92")
    for question in ("Could a task be good", "Is the best level"):
        page.get_by_role("group", name=question).get_by_label("Yes").check()
    press(page, "Agree and go on")
    press(page, "Yes, go on to the weights")
    weigh(page, FACTORS, POINTS)
    see(page, "45.5%")
    page.get_by_text("Record a member's dissent").click()
    page.get_by_label("Who disagrees").select_option(label="Synthetic A")
    page.get_by_label("What they hold").fill("Stress matters most")
    press(page, "Record the dissent")
    see(page, "Synthetic A, on Weights")
    press(page, "Agree and go on")
    assert calibrated(page) == pytest.approx(heps())

    press(page, "What if")
    page.get_by_label("T2 on Procedures").select_option("8")
    better = heps({**FACTORS, "Procedures": ((8, 3, 7, 8, 8, 5), 9)})["T2"] / heps()["T2"]
    see(page, f"× {better:.3f}")
    page.get_by_label("Name", exact=True).fill("A new procedure")
    press(page, "Save the scenario")
    press(page, "Session summary")
    for words in ("A new procedure", "Stress matters most", "Both kept", "Sealed runs"):
        see(page, words)


def test_private_answers_first(site, device):
    factors = {name: FACTORS[name] for name in ("Time available", "Procedures")}
    page, members = device(), [device(phone=True) for _ in MEMBERS]
    links = open_session(page, site, "Private answers first")
    for member, link in zip(members, links.values(), strict=True):
        join(member, link)
    add_starters(page, factors)

    def submit(member):
        assert fits_the_screen(member)
        press(member, "Review")
        press(member, "Submit answers")
        see(member, "Your answers are submitted")

    def reveal_and_discuss():
        see(page, "2 of 2 submitted")
        press(page, "Reveal the answers")
        see(members[0], "the large one yours")
        press(page, "Open the discussion")

    # The members differ by one either way, so the medians are the ratings worked out by hand.
    press(page, "Ask everybody in private")
    for member, offset in zip(members, (-1, 1), strict=True):
        for name, (ratings, _) in factors.items():
            rate(member, name, [rating + offset for rating in ratings])
            if name != "Procedures":
                press(member, "Next")
        submit(member)
    reveal_and_discuss()
    press(page, "Go on to agree")
    for _, ideal in factors.values():
        press(page, "Confirm these")
        set_ideal(page, ideal)
    press(page, "Yes, go on to the weights")

    press(page, "Ask everybody in private")
    for member, points in zip(members, ((100, 80), (100, 90)), strict=True):
        weigh(member, factors, points)
        submit(member)
    reveal_and_discuss()
    press(page, "Ask for revisions")
    expect(members[1].get_by_role("textbox", name="Procedures")).to_have_value("90")
    weigh(members[1], factors, (100, 20))
    submit(members[1])
    see(page, "1 of 2 submitted")
    press(page, "Close and pool")
    see(page, "Close round 3?")
    press(page, "Close and pool")
    press(page, "Go on to agree")
    press(page, "Confirm these")
    assert calibrated(page) == pytest.approx(heps(factors, (100, (80 * 20) ** 0.5)))
    see(members[0], "The group has accepted its indices")
