"""What every release froze must open whole. If it does not, mend the code, never the files."""

import json
import lzma
from pathlib import Path

import pytest
from django.conf import global_settings
from django.test import Client
from django.urls import reverse

from elicit import __version__
from elicit.accounts.models import User
from elicit.backup.restoring import as_the_database, restore
from elicit.backup.saving import migrate_safely
from elicit.bundle.archive import unpack
from elicit.bundle.checking import faults_in
from elicit.bundle.importing import import_bundle
from elicit.bundle.verifying import Fingerprint, verify
from elicit.studies.models import Study
from scoring.analyses import stale_reasons
from tests.bundle.files import Opened
from tests.cast import account, text
from tests.pages import address, send
from tests.released.freeze import ATTACHMENT

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/facts.json"))


EXAMPLES = [
    (folder, example)
    for folder in RELEASES
    for example in json.loads((folder / "facts.json").read_text())["examples"]
]


@pytest.fixture(params=EXAMPLES, ids=lambda pair: f"{pair[0].name}/{pair[1]['bundle']}")
def frozen(request, db, settings):
    settings.PASSWORD_HASHERS = global_settings.PASSWORD_HASHERS
    return request.param[0]


@pytest.fixture
def facts(request, frozen):
    """Those of the release, with those of one of its examples."""
    _, example = request.node.callspec.params["frozen"]
    return json.loads((frozen / "facts.json").read_text()) | example


def assert_whole(facts):
    study = Study.objects.get(key=facts["study"])
    assert [faults_in(each) for each in Study.objects.all()] == [[]] * Study.objects.count()
    assert study.events.get(sequence=facts["entry"]).hash == facts["hash"]
    assert (study.exercises.count(), study.analyses.count()) == (
        facts["exercises"],
        facts["analyses"],
    )
    assert bytes(study.attachments.get(number=facts["attachment"]).data) == ATTACHMENT
    assert stale_reasons(study.analyses.all()) == {}
    return study


def assert_people_get_in(facts):
    expert = Client()
    page = send(expert, facts["link"])
    round = address(page).partition("questions/")[0].removesuffix("review/")
    assert "A frozen draft" in text(expert.get(f"{round}questions/1/"))
    assert "/receipts/" in address(send(expert, f"{round}review/"))

    staff = Client()
    listed = staff.get("/api/v1/studies/", headers={"Authorization": f"Bearer {facts['token']}"})
    assert facts["study"] in text(listed)
    page = send(staff, reverse("sign_in"), username=facts["email"], password=facts["password"])
    assert facts["study"] in text(page)
    return staff


def test_this_version_is_frozen():
    assert __version__ in [folder.name for folder in RELEASES]


def test_a_database_migrates_verifies_and_shows(frozen, facts, tmp_path):
    path = tmp_path / "elicit.sqlite3"
    path.write_bytes(lzma.decompress((frozen / "elicit.sqlite3.xz").read_bytes()))
    with as_the_database(path):
        migrate_safely()
        study, staff = assert_whole(facts), assert_people_get_in(facts)
        names = ("overview", "record", "people", "results", "register", "review")
        for url in (
            *(reverse(name, args=[study.key]) for name in names),
            *(each.page for each in study.exercises.all()),
            *(reverse("analysis", args=[study.key, n + 1]) for n in range(facts["analyses"])),
        ):
            assert staff.get(url, follow=True).status_code == 200, url
        now = Opened.of(User.objects.get(email=facts["email"]).memberships.get(study=study))
    assert verify(now.read(), recompute=False).faults == []
    # The bundle's test recomputes these very analyses.
    then = Opened((frozen / facts["bundle"]).read_bytes())
    for name in ("stored_input", "stored_settings", "stored_result"):
        assert [row[name] for row in now["analyses"]] == [row[name] for row in then["analyses"]]


def test_a_backup_restores(frozen, facts):
    restore(frozen / "backup.zip")
    assert_whole(facts)
    assert_people_get_in(facts)


def test_a_bundle_verifies_recomputes_and_imports(frozen, facts):
    with (frozen / facts["bundle"]).open("rb") as file:
        bundle = unpack(file, facts["bundle"])
    found = verify(bundle, [Fingerprint("fingerprint", facts["entry"], facts["hash"])])
    assert (found.verdict, len(found.recomputed)) == ("verified", facts["analyses"])
    import_bundle(account("Importer"), bundle)
    assert_whole(facts)
