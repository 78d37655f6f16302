"""A reviewer traces a number, comments, recomputes, signs and takes a bundle that verifies."""

import subprocess

from tests.journeys.steps import PASSWORD, press, see, sign_in
from tests.needs import ROOT
from tests.processes import ELICIT, environment


def test_from_a_number_to_a_verified_bundle(site, device, tmp_path):
    facilitator, reviewer = device(), device()
    sign_in(facilitator, site)
    press(facilitator, "Import a study")
    facilitator.get_by_label("Files").set_input_files(ROOT / "docs/examples/quantiles.csv")
    press(facilitator, "Import")
    see(facilitator, "See the checks")
    press(facilitator, "Experts")
    press(facilitator, "Invite a co-facilitator or reviewer")
    facilitator.get_by_label("Name", exact=True).fill("Test reviewer")
    press(facilitator, "Add to the study")
    press(facilitator, "Copy link")
    link = facilitator.get_by_label("Link of Test reviewer").input_value()
    reviewer.goto(link)
    reviewer.get_by_label("Your name").fill("Test reviewer")
    reviewer.get_by_label("E-mail").fill("reviewer@example.org")
    reviewer.get_by_label("Password").fill(PASSWORD)
    press(reviewer, "Create account and join")

    press(reviewer, "Open the dashboard")
    dashboard = reviewer.url
    reviewer.locator("tbody th a").first.click()
    reviewer.get_by_role("link", name="Expert").last.click()
    see(reviewer, "of the record")

    press(reviewer, "Comment")
    reviewer.get_by_label("Comment", exact=True).fill("Where does this range come from?")
    press(reviewer, "Add the comment")
    see(reviewer, "the answers of Expert")
    press(facilitator, "Review")
    press(facilitator, "Comments")
    facilitator.get_by_text("Reply", exact=True).click()
    facilitator.get_by_label("Reply to comment 1").fill("From the imported file.")
    press(facilitator, "Send the reply")

    reviewer.goto(dashboard)
    press(reviewer, "Recompute")
    see(reviewer, "Every figure agrees")
    reviewer.get_by_label("its results follow from its record").check()
    press(reviewer, "Sign as Test reviewer")
    see(reviewer, "In force")
    press(facilitator, "Variables")
    see(facilitator, "This study is signed, and so locked")

    press(reviewer, "Download the bundle")
    with reviewer.expect_download() as started:
        press(reviewer, "Download the review bundle")
    command = [*ELICIT, "verify", started.value.path()]
    done = subprocess.run(
        command, capture_output=True, text=True, cwd=ROOT, env=environment(tmp_path / "none")
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert not (tmp_path / "none").exists()
