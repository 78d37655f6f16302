import json
import subprocess

import pytest

from elicit.bundle import archive
from elicit.cli import main
from elicit.web.templatetags.elicit import fingerprint
from tests.bundle.files import Opened
from tests.needs import ROOT
from tests.processes import ELICIT, environment


@pytest.fixture
def run(tmp_path, capsys):
    def verify(data, *options):
        (path := tmp_path / "study.zip").write_bytes(data)
        status = main(["verify", str(path), *options])
        printed = capsys.readouterr()
        return status, printed.out + printed.err

    return verify


def test_it_needs_no_database_and_makes_no_data_folder(scored, tmp_path):
    (path := tmp_path / "study.zip").write_bytes(Opened.of(scored.facilitator).packed())
    code = fingerprint(scored.submissions[0].event.hash).split()
    done = subprocess.run(
        [*ELICIT, "verify", path, "--json", "--receipt", "14", *code],
        env=environment(tmp_path / "data"),
        cwd=ROOT,
        capture_output=True,
        check=True,
    )
    report = json.loads(done.stdout)
    assert (report["verdict"], report["entries"], report["recomputed"]) == ("verified", 20, [1])
    assert report["matched"] == ["The receipt matches entry 14 (answers.submitted)."]
    assert list(tmp_path.iterdir()) == [path]


def test_each_verdict_has_its_own_status(scored, run, monkeypatch):
    data = Opened.of(scored.facilitator).packed()
    status, printed = run(data)
    assert (status, "VERIFIED." in printed) == (0, True)
    status, printed = run(data, "--fingerprint", "19 " + "0123abcd " * 8)
    assert (status, "Entry 19 does not match the fingerprint" in printed) == (1, True)
    status, printed = run(data, "--receipt", "19", "0123abcd")
    assert (status, "all eight groups" in printed) == (2, True)

    monkeypatch.setattr("elicit.bundle.verifying.__version__", "99.0")
    assert run(data)[0] == 0
    monkeypatch.setattr("elicit.bundle.verifying._result_of", lambda row: {"version": 2})
    status, printed = run(data)
    assert (status, "recomputed by 99.0" in printed) == (3, True)


def test_a_damaged_file_gets_one_message(cast, run, monkeypatch):
    whole = Opened.of(cast.facilitator).packed()

    def changed(change):
        change(bundle := Opened(whole))
        return bundle.packed()

    for data, cause in [
        (b"expert,q5", "study.zip is damaged, or is not a zip file"),
        (whole[:-300], "study.zip is damaged"),
        (whole.replace(b"Alarm study", b"Alarm stud!"), "Bad CRC"),
        (changed(lambda b: b.files.pop("manifest.json")), "not a study bundle"),
        (changed(lambda b: b.manifest.update(version=2)), "version 2, and this release reads"),
        (changed(lambda b: b.manifest.update(withheld=[1])), "what is withheld, is damaged"),
        (changed(lambda b: b.files.pop("tables/rounds.json")), "lacks tables/rounds.json"),
        (changed(lambda b: b.files.update({"notes.txt": b""})), "holds 'notes.txt'"),
        (changed(lambda b: b["events"][2].pop("at")), "events.json, row 3: “at” is missing"),
        (changed(lambda b: b["events"][0].update(refs=[])), "row 1: “refs” holds a value"),
        (changed(lambda b: b["known_values"][0].update(value=1e999)), "is not finite"),
    ]:
        status, printed = run(data)
        assert (status, printed.count("\n")) == (2, 1)
        assert cause in printed
    monkeypatch.setattr(archive, "LARGEST_UNPACKED", 1000)
    assert "study.zip is too large" in run(whole)[1]
    assert main(["verify", "absent.zip"]) == 2
