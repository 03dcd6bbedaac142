"""Programs, configs and result folders of the first release keep working. That release itself gives the answers."""

import json
import shutil
import subprocess
import sys

import pytest

from benchmarks.common import released
from radiosel.bundle import ROOT
from radiosel.study.config import read_config
from tests.support import need, read
from tests.support.running import ENVIRONMENT, jobs, snakemake
from tests.support.studies import write_study


@pytest.fixture(scope="module")
def release():
    need((ROOT / ".git").exists(), "the repository's history")
    return released()


def test_a_released_program_gives_its_answers(release, tmp_path):
    def run(checkout):
        words = [sys.executable, "-W", "ignore", "-P", ROOT / "tests/support/released_program.py"]
        found = json.loads(
            subprocess.check_output(words, cwd=tmp_path, env=ENVIRONMENT | {"PYTHONPATH": str(checkout / "src")})
        )
        assert found["file"] == str(checkout / "src/radiosel/__init__.py")
        return found

    then, now = run(release), run(ROOT)
    program = (ROOT / "tests/support/released_program.py").read_text()
    assert all(f"radiosel.{name}" in program and name in now["names"] for name in then["names"])
    assert len(then["answers"]) > 80 and now["answers"] == then["answers"]


@pytest.fixture(scope="module")
def stored(release, tmp_path_factory):
    config = write_study(folder := tmp_path_factory.mktemp("stored"), 12, scans=True)
    config["clinical"]["covariates"] = ["age"]
    config["selection"] = {"always_include": ["SYNTHETIC_NULL_01"]}
    config["simulation"] = {"replicates": 2, "signals": [2], "sample_sizes": ["study"], "splits": [0.5]}
    (table := folder / "clinical.tsv").write_text(table.read_text().replace("synthetic-02", "stranger"))
    snakemake(folder, config, "all", "simulation", checkout=release)
    return folder, config


def test_the_released_demo_config_makes_the_released_cohort(release, tmp_path):
    config = read_config(release / "config/config.yaml") | {"demo": {"subjects": 6}}
    for name, checkout in (("then", release), ("now", ROOT)):
        (tmp_path / name).mkdir()
        snakemake(tmp_path / name, config, "resources/demo/truth.tsv", checkout=checkout)
    made = [path.relative_to(tmp_path / "then") for path in tmp_path.glob("then/resources/**/*.*")]
    assert len(made) == 35 and all(
        (tmp_path / "then" / p).read_bytes() == (tmp_path / "now" / p).read_bytes() for p in made
    )


def public_files(folder):
    paths = (path.relative_to(folder) for path in folder.glob("results/**/*") if path.is_file())
    return sorted(path for path in paths if path.parts[1] != "work")


def test_a_released_study_reruns_in_place_and_keeps_every_file_column_and_interval(stored, tmp_path):
    old, config = stored
    shutil.copytree(old, tmp_path, dirs_exist_ok=True)
    snakemake(tmp_path, config)
    assert "Nothing to be done" in snakemake(tmp_path, config)
    snakemake(tmp_path, config, "simulation")
    assert len(files := public_files(old)) > 28 and set(files) <= set(public_files(tmp_path))
    for table in (path for path in files if path.suffix == ".tsv"):
        then, now = (read(folder / table, index_col=None, dtype=str) for folder in (old, tmp_path))
        assert now.iloc[:, : then.shape[1]].equals(then), table
    then, now = (json.loads((folder / "results/provenance.json").read_text()) for folder in (old, tmp_path))
    assert all(now[key] == then[key] for key in then.keys() - {"versions", "config"})
    assert then["versions"].keys() <= now["versions"].keys() and not (tmp_path / "results_superseded").exists()
    assert len(list(tmp_path.glob("results/work/subjects/*"))) == 12


def test_a_released_studys_results_stay_until_its_config_changes(stored, tmp_path):
    old, config = stored
    for name, seed in (("same", 1), ("other", 2)):
        shutil.copytree(old, folder := tmp_path / name, ignore=shutil.ignore_patterns(".snakemake"))
        assert "score_pathways" in jobs(snakemake(folder, config | {"seed": seed}, "pathway_scores"))
    assert set(public_files(old)) <= set(public_files(tmp_path / "same"))
    summary = "simulation/summary.tsv"
    assert not (tmp_path / "other/results" / summary).exists()
    assert (tmp_path / "other/results_superseded/1" / summary).read_text() == (old / "results" / summary).read_text()
    snakemake(tmp_path / "same", config | {"seed": 2}, "pathway_scores")
    assert not (tmp_path / "same/results" / summary).exists() and not (tmp_path / "same/results/report.html").exists()
