"""Installed outside the checkout, `elicit serve` has its templates, styles and manual."""

import shutil
import subprocess
import sys
import sysconfig
import venv

import pytest

from tests.needs import ROOT, program
from tests.processes import fetch, serving


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def wheel(folder):
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT, cwd=folder)
    return str(next(folder.glob("elicit_server-*.whl")))


def git_url(folder):
    """A repository of the working tree, so that uncommitted changes are tested too."""
    git, source = program("git"), folder / "source"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "build"))
    author = [
        "-c",
        "user.name=Test",
        "-c",
        "user.email=test@example.org",
        "-c",
        "commit.gpgsign=false",
    ]
    for arguments in (["init"], ["add", "."], [*author, "commit", "-m", "Test"]):
        run(git, *arguments, cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_serves_from_an_installation(tmp_path, source):
    home = tmp_path / "venv"
    venv.create(home, symlinks=True)
    paths = sysconfig.get_paths(vars={"base": home, "platbase": home})
    # The dependencies are borrowed, so that no network is needed. The checkout's own
    # editable entry is a .pth file, which is not followed from a borrowed folder.
    (home / paths["purelib"] / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    options = ["--no-deps", "--no-index", "--no-build-isolation", "--ignore-installed"]
    run(
        f"{paths['scripts']}/python",
        "-m",
        "pip",
        "install",
        *options,
        source(tmp_path),
        cwd=tmp_path,
    )

    with serving(tmp_path / "data", command=[f"{paths['scripts']}/elicit"], cwd=tmp_path) as site:
        assert fetch(f"{site.url}/healthz") == "ok\n"
        assert "Create the first account" in fetch(site.setup_link)
        assert "--accent" in fetch(f"{site.url}/static/elicit.css")
        assert "Autosave" in fetch(f"{site.url}/static/js/answer.js")
        assert 'id="formulas"' in fetch(f"{site.url}/manual/slim/")
        assert "Synthetic A" in fetch(f"{site.url}/manual/files/quantiles.csv")
    assert (home / paths["purelib"] / "elicit/templates/404.html").exists()
    assert (tmp_path / "data/elicit.sqlite3").exists()
