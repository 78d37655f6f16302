"""Uploads and `elicit score classical` give the same, checked, numbers."""

import json
import subprocess

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from elicit.cli import main
from elicit.studies.models import Study
from scoring.models import Analysis
from tests.audit.faults import first_fault
from tests.cast import text
from tests.exchange.samples import CSV, DTT, PANEL, RLS
from tests.methods.plain_model import PlainModel
from tests.methods.test_classical_reference import FOLDER, STUDIES, block, check_experts
from tests.needs import reference_data
from tests.processes import ELICIT, environment

PLAIN = PlainModel(
    [(item.log, item.realization, None) for item in PANEL.items],
    [expert.answers for expert in PANEL.experts],
)


def upload(cast, files):
    uploads = [SimpleUploadedFile(name, content) for name, content in files.items()]
    return cast.client(cast.facilitator).post(reverse("import"), {"files": uploads}, follow=True)


@pytest.fixture
def folder(tmp_path):
    for name, content in {"s.csv": CSV, "s.dtt": DTT, "S.RLS": RLS}.items():
        (tmp_path / name).write_text(content, "utf-8")
    return tmp_path


@pytest.mark.parametrize("files", [{"s.csv": CSV}, {"s.dtt": DTT, "s.rls": RLS}])
def test_an_upload_becomes_a_scored_study(cast, files):
    page = upload(cast, {name: content.encode() for name, content in files.items()})
    assert "Imported 2 experts and 3 variables" in text(page)
    analysis = Analysis.objects.get()
    pooled = analysis.result.chosen.decision_maker
    expected = PLAIN.score(PLAIN.pool("global", PLAIN.best_alpha("global")))
    assert (pooled.calibration, pooled.info_seeds, pooled.info_all) == pytest.approx(expected)
    assert first_fault(analysis.study) is None


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CSV.replace("20,47,90", "20,20,90"), "s.csv, row 6"),
        (CSV.replace("uni 3", "x" * 101), "at most 100"),
    ],
)
def test_a_broken_upload_stores_nothing(cast, content, message):
    assert message in text(upload(cast, {"s.csv": content.encode()}))
    assert Study.objects.count() == 1


@reference_data
@pytest.mark.parametrize(
    "name", ["all_cdc", "icesheet2012", "erie_carps", "7quants", "phac_2009_final"]
)
def test_real_studies_score_the_same_through_the_database_and_show(cast, name):
    upload(cast, {path.name: path.read_bytes() for path in FOLDER.glob(f"studies/{name}.*")})
    analysis = Analysis.objects.get()
    names = {str(m.number): m.identity.name for m in analysis.study.members.experts()}
    result = analysis.result.chosen
    in_file_order = sorted(
        result.experts, key=lambda e: STUDIES[name]["expert_ids"].index(names[e.id])
    )
    check_experts(in_file_order, block(STUDIES[name], "experts"))
    expected = block(STUDIES[name], "global_opt")
    assert result.decision_maker.info_seeds == pytest.approx(expected["info_seeds"], rel=1e-6)
    client = cast.client(cast.facilitator)
    for section in analysis.scoring.dashboard.tabs:
        assert (
            client.get(
                reverse("analysis_section", args=[analysis.study.key, 1, section])
            ).status_code
            == 200
        )


@pytest.mark.parametrize("name", ["s.csv", "s.dtt"])
@pytest.mark.parametrize(
    ("options", "weights", "alpha"),
    [
        ([], "global", None),
        (["--weights", "equal"], "equal", 0),
        (["--weights", "item", "--alpha", "0"], "item", 0),
    ],
)
def test_the_commands_json(folder, capsys, name, options, weights, alpha):
    assert main(["score", "classical", str(folder / name), "--json", *options]) == 0
    printed = json.loads(capsys.readouterr().out)
    alpha = PLAIN.best_alpha(weights) if alpha is None else alpha
    pooled, ours = PLAIN.pool(weights, alpha), printed["decision_maker"]
    assert [expert["id"] for expert in printed["experts"]] == ["01", "Ex 2"]
    for scored, expected in zip(
        [*printed["experts"], ours], [*PLAIN.scores, PLAIN.score(pooled)], strict=True
    ):
        assert [scored[key] for key in ("calibration", "info_seeds", "info_all")] == pytest.approx(
            expected
        )
    assert ours["alpha"] == pytest.approx(alpha)
    assert ours["quantiles"]["Année 2"] == pytest.approx(PLAIN.in_units(pooled)[1])


def test_the_command_prints_tables_and_touches_no_data_folder(folder):
    command = [*ELICIT, "score", "classical", folder / "s.dtt"]
    done = subprocess.run(command, env=environment(folder / "data"), capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert "Decision maker" in done.stdout
    assert not (folder / "data").exists()


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("bad.csv", [], "bad.csv, row 3: Expert 01"),
        ("none.csv", [], "none.csv: No such file"),
        ("s.csv", ["--alpha", "1"], "s.csv: No expert reaches"),
    ],
)
def test_bad_input_exits_2_with_one_message(folder, capsys, name, options, message):
    (folder / "bad.csv").write_text(
        CSV.replace("10,60", "60,10").replace("20,47", "47,20"), "utf-8"
    )
    assert main(["score", "classical", str(folder / name), *options]) == 2
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert message in printed.err
