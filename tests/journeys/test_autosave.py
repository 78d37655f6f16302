"""Nothing that an expert types is lost: offline, in two tabs, in a crash, or after the close."""

import pytest
from playwright.sync_api import expect

from tests.journeys.steps import create_account, join, press, saved, see, start_study, type_values
from tests.processes import serving


@pytest.fixture
def pages(site, device):
    facilitator, expert = device(), device(phone=True)
    create_account(facilitator, site)
    links = start_study(facilitator, "How long?\nHow many?", ["Synthetic A"])
    join(expert, links["Synthetic A"])
    return facilitator, expert


def test_offline_two_tabs_and_a_closed_round(pages):
    facilitator, expert = pages

    expert.context.set_offline(True)
    type_values(expert, (1, 2, 3))
    see(expert, "Offline. Your entry is kept here")
    press(expert, "Next")
    see(expert, "Question 1 of 2")
    expert.context.set_offline(False)
    saved(expert)

    other = expert.context.new_page()
    other.goto(expert.url)
    expect(other.get_by_label("High value")).to_have_value("3")
    other.get_by_label("High value").fill("4")
    see(other, "exceeds 4")
    expert.get_by_label("High value").fill("5")
    see(expert, "changed in another tab")
    press(expert, "Keep what is here")
    saved(expert)
    other.reload()
    expect(other.get_by_label("High value")).to_have_value("5")

    press(facilitator, "Close the round")
    press(facilitator, "Close round 1")
    see(facilitator, "Round 1 is closed")
    expert.get_by_label("Your reasoning").fill("A last thought")
    see(expert, "This round has closed")
    expect(expert.get_by_label("Your reasoning")).to_have_value("A last thought")


def test_a_killed_server_and_a_closed_tab(pages, site):
    _, expert = pages
    address, context = expert.url, expert.context
    type_values(expert, (1, 2, 3))
    saved(expert)

    site.process.kill()
    site.process.wait()
    expert.get_by_label("Your reasoning").fill("Typed while the server was down")
    see(expert, "Offline")
    expert.close()

    with serving(site.log.parent, port=int(site.url.rsplit(":", 1)[1])):
        again = context.new_page()
        again.goto(address.replace("questions/1/", "review/"))
        expect(again.locator(".parts dd")).to_have_text(["1", "2", "3"])
        see(again, "Something typed on this device has not been saved")
        again.goto(address)
        see(again, "exceeds 3")
        again.wait_for_function("() => localStorage.length === 0")
        again.reload()
        expect(again.get_by_label("Your reasoning")).to_have_value(
            "Typed while the server was down"
        )
