"""An expert who has only a keyboard, and must always see where the focus is.

Each function at the end answers one kind of form, and returns what that must have stored.
"""

from unittest.mock import ANY

import pytest
from playwright.sync_api import expect

from tests.journeys.steps import VALUES, see
from tests.scaling.by_hand import TEXTS

MOST_TABS = 60
RISING = [{"grades": [{"task": code, "value": place} for place, code in enumerate(TEXTS, 1)]}]
# A hidden radio button of a scale lends its ring to the figure beside it.
UNSEEN_FOCUS = """() => {
    const focused = document.activeElement;
    if (focused === document.body) return "";
    const isHidden = getComputedStyle(focused).opacity === "0";
    const ring = getComputedStyle(isHidden ? focused.nextElementSibling : focused);
    const hasRing = ring.outlineStyle !== "none" && parseFloat(ring.outlineWidth) >= 2;
    const { x, y, width, height } = focused.getClientRects()[0];
    const isInView = focused.contains(document.elementFromPoint(x + width / 2, y + height / 2));
    return hasRing && isInView ? "" : focused.outerHTML;
}"""


class _InAnyOrder:
    def __init__(self, items):
        self.items = items

    def __eq__(self, other):
        return len(other) == len(self.items) and all(item in other for item in self.items)

    __hash__ = None


class Keyboard:
    def __init__(self, page):
        self.page = page

    def keys(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
            assert self.page.evaluate(UNSEEN_FOCUS) == "", f"The focus cannot be seen after {key}."

    def reach(self, role, name, *, within=None):
        target = (within or self.page).get_by_role(role, name=name).first
        expect(target).to_be_visible()
        self.page.wait_for_load_state()
        for _ in range(MOST_TABS):
            if target.evaluate("target => target === document.activeElement"):
                return target
            self.keys("Tab")
        raise AssertionError(f"Tab does not reach the {role} “{name}”.")

    def type(self, name, text):
        self.reach("textbox", name)
        self.page.keyboard.type(text)

    def go_on(self, name):
        self.reach("button", name)
        with self.page.expect_navigation():
            self.page.keyboard.press("Enter")

    def finish(self, link, answer):
        self.page.goto(link)
        self.go_on("Agree and start")
        meant = answer(self)
        self.go_on("Review")
        self.go_on("Submit answers")
        see(self.page, "Your answers are submitted")
        return meant


def quantiles(expert):
    low, middle, high = VALUES
    for _ in range(2):
        for label, value in (low, "1"), (high, "9"), (middle, "4"):
            expert.type(label, value)
        expert.type("Your reasoning", "Typed")
        expert.go_on("Next")
    expert.reach("checkbox", "I cannot answer this")
    expert.keys("Space")
    return [{"values": [1, 4, 9]}, {"values": [1, 4, 9]}, None]


def pairs(expert):
    """The later letter is the likelier."""
    made = []
    for number in range(1, 7):
        see(expert.page, f"Pair {number} of 6")
        left, right = expert.page.locator(".pair:visible button").all_inner_texts()
        if number % 2:
            expert.reach("button", TEXTS[max(left, right)[0]])
            expert.keys("Enter")
        else:
            expert.keys("ArrowRight" if right > left else "ArrowLeft")
        made.append({"more": max(left, right)[0], "less": min(left, right)[0]})
    return [{"choices": _InAnyOrder(made)}]


def order(expert):
    for text in TEXTS.values():
        expert.reach("button", f"Move up: {text}")
        expert.keys("Enter", "ArrowUp", "ArrowUp")
    return RISING


def categories(expert):
    for steps, text in enumerate(TEXTS.values()):
        expert.reach("radio", "1", within=expert.page.get_by_role("radiogroup", name=text))
        expert.keys("Space", *["ArrowRight"] * steps)
    return RISING


def odds(expert):
    for number in range(len(TEXTS)):
        if number:
            expert.go_on("Next")
        expert.reach("slider", "Estimate")
        expert.keys("End", "ArrowDown")
    # One step below even odds is 1:1.1.
    return [{"lower": None, "hep": pytest.approx(1 / 2.1), "upper": None}] * len(TEXTS)


def ratios(expert):
    expect(expert.page.locator(".ratio").first).to_be_visible()
    for link in (links := expert.page.locator(".ratio").all()):
        expert.reach("radio", "", within=link)
        expert.keys("Space")
        expert.reach("slider", "", within=link)
        expert.keys("ArrowRight")
    return [{"ratios": [{"more": ANY, "less": ANY, "times": 1.1}] * len(links)}]


def cards(expert):
    for place, text in enumerate(TEXTS.values()):
        expert.reach("combobox", text)
        expert.keys(*["ArrowDown"] * (1 + place // 2))
    return [{"piles": [["variable-4", "variable-5"], ["variable-6", "variable-7"]]}]
