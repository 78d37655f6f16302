"""A token is made in the browser, and the manual's own script runs a study with it."""

import os
import re
import subprocess
import sys

from playwright.sync_api import expect

from scoring.methods.classical import Expert, Item, Panel, Settings, score
from tests.journeys.steps import PASSWORD, press, see, sign_in
from tests.needs import ROOT

MANUAL = (ROOT / "docs" / "api.md").read_text()
PANEL = Panel(
    (Item("S1", realization=12), Item("S2", realization=41), Item("T1", log=True, upper=1)),
    (
        Expert("A", ((5, 10, 20), (20, 45, 70), (0.001, 0.004, 0.02))),
        Expert("B", ((8, 14, 18), (30, 38, 60), (0.002, 0.01, 0.05))),
    ),
)


def run_script(site, token):
    [script] = re.findall(r"```python\n(.*?)```", MANUAL, re.S)
    env = {**os.environ, "ELICIT_URL": site.url, "ELICIT_TOKEN": token, "no_proxy": "127.0.0.1"}
    # -S: with nothing but the standard library.
    command = [sys.executable, "-I", "-S", "-c", script]
    return subprocess.run(command, env=env, capture_output=True, text=True, timeout=60)


def test_a_script_runs_a_study_and_the_reference_works_offline(site, device):
    page, errors, fetched = device(), [], []
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("request", lambda request: fetched.append(request.url))
    sign_in(page, site)
    page.get_by_text("Test facilitator").click()
    press(page, "API tokens")
    page.get_by_label("Name of a new token").fill("Nightly script")
    page.get_by_label("Your password").fill(PASSWORD)
    press(page, "Make a token")
    token = page.get_by_label("Your new token").input_value()

    done = run_script(site, token)
    pooled = score(PANEL, Settings(weights="global", alpha=0)).decision_maker.quantiles[2]
    line = " ".join(["T1", *(f"{value:.3g}" for value in pooled)])
    assert (done.stdout.strip(), done.stderr) == (line, "")

    press(page, "API reference")
    see(page, "List your studies")
    press(page, "Authorize")
    page.locator(".auth-container input").first.fill(token)
    page.locator(".auth-container .authorize").first.click()
    page.locator(".close-modal").click()
    page.get_by_text("List your studies, newest first").click()
    press(page, "Try it out")
    press(page, "Execute")
    see(page, "Pump trip (synthetic)")
    page.get_by_text("Add variables, all or none").click()
    see(page, "A short name, unique in the study.")

    page.goto(f"{site.url}/tokens/")
    expect(page.get_by_role("row", name="Nightly script")).to_contain_text("UTC")
    press(page, "Revoke Nightly script")
    see(page, "The token is revoked.")
    assert "unknown or revoked" in run_script(site, token).stderr
    assert errors == []
    assert [url for url in fetched if not url.removeprefix("blob:").startswith(site.url)] == []
    assert f"`{line}`" in MANUAL
