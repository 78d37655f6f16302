"""Nothing that an expert types is lost: offline, in two tabs, or in a crash."""

from playwright.sync_api import expect

from tests.journeys.steps import join, press, saved, see, sign_in, start_study, type_values
from tests.processes import serving


def test_nothing_typed_is_lost(site, device):
    facilitator, expert = device(), device(phone=True)
    sign_in(facilitator, site)
    links = start_study(facilitator, "How long?\nHow many?", ["Synthetic A"])
    join(expert, links["Synthetic A"])
    address, phone = expert.url, expert.context

    phone.set_offline(True)
    type_values(expert, (1, 2, 3))
    see(expert, "Offline. Your entry is kept here")
    press(expert, "Next")
    see(expert, "Question 1 of 2")
    phone.set_offline(False)
    saved(expert)

    other = phone.new_page()
    other.goto(address)
    expect(other.get_by_label("High value")).to_have_value("3")
    other.get_by_label("High value").fill("4")
    see(other, "exceeds 4")
    other.close()
    expert.get_by_label("High value").fill("5")
    see(expert, "changed in another tab")
    press(expert, "Keep what is here")
    saved(expert)

    site.process.kill()
    site.process.wait()
    expert.get_by_label("Your reasoning").fill("Typed while the server was down")
    see(expert, "Offline")
    expert.close()

    with serving(site.log.parent, port=site.port):
        again = phone.new_page()
        again.goto(address.replace("questions/1/", "review/"))
        expect(again.locator(".parts dd")).to_have_text(["1", "2", "5"])
        see(again, "Something typed on this device has not been saved")
        again.goto(address)
        again.wait_for_function("() => localStorage.length === 0")
        again.reload()
        expect(again.get_by_label("Your reasoning")).to_have_value(
            "Typed while the server was down"
        )
