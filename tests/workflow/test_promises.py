"""Programs, configs and result folders of each release keep working. That release itself gives the answers."""

import json
import shutil
import subprocess
import sys

import pytest

from benchmarks.common import RELEASES, released
from radiosel.bundle import ROOT
from radiosel.study.config import read_config
from tests.support import need, read
from tests.support.running import ENVIRONMENT, jobs, snakemake
from tests.support.studies import write_study

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module", params=RELEASES)
def version(request):
    need((ROOT / ".git").exists(), "the repository's history")
    return request.param


def test_a_released_program_gives_its_answers(version, tmp_path):
    program = ROOT / f"tests/support/program_for_{version.replace('.', '_')}.py"

    def run(checkout):
        words, path = [sys.executable, "-W", "ignore", "-P", program], {"PYTHONPATH": str(checkout / "src")}
        found = json.loads(subprocess.check_output(words, cwd=tmp_path, env=ENVIRONMENT | path))
        assert found["file"] == str(checkout / "src/radiosel/__init__.py")
        return found

    then, now = run(released(version)), run(ROOT)
    programs = "".join(path.read_text() for path in ROOT.glob("tests/support/program_for_*.py"))
    assert all(f"radiosel.{name}" in programs and name in now["names"] for name in then["names"])
    assert len(then["answers"]) > 10 and now["answers"] == then["answers"]


@pytest.fixture(scope="module")
def stored(version, tmp_path_factory):
    config = write_study(folder := tmp_path_factory.mktemp("stored"), 12, scans=True)
    config["clinical"]["covariates"] = ["age"]
    config["selection"] = {"always_include": ["SYNTHETIC_NULL_01"]}
    config["simulation"] = {"replicates": 2, "signals": [2], "sample_sizes": ["study"], "splits": [0.5]}
    if version == "0.2":
        for name in ("expression", "clinical"):
            table = read(folder / f"{name}.tsv")
            other = table.iloc[::-1].set_axis(table.index)
            (folder / f"other_{name}.tsv").write_text(other.to_csv(sep="\t").replace("synthetic-", "synthetic-other-"))
        other = {"genomics": {"expression": "other_expression.tsv"}, "clinical": {"table": "other_clinical.tsv"}}
        config |= {"cohort": "all", "validation": [{"name": "other", **other}]}
    (table := folder / "clinical.tsv").write_text(table.read_text().replace("synthetic-02", "stranger"))
    snakemake(folder, config, "all", "simulation", checkout=released(version))
    return folder, config


def test_the_released_demo_config_makes_the_released_cohort(version, tmp_path):
    config = read_config(released(version) / "config/config.yaml")
    config["demo"]["subjects"] = 6
    for name, checkout in (("then", released(version)), ("now", ROOT)):
        (tmp_path / name).mkdir()
        snakemake(tmp_path / name, config, "resources/demo/truth.tsv", checkout=checkout)
    made = [path.relative_to(tmp_path / "then") for path in tmp_path.glob("then/resources/**/*.*")]
    assert len(made) >= 35
    assert all((tmp_path / "then" / path).read_bytes() == (tmp_path / "now" / path).read_bytes() for path in made)


def results_in(folder):
    paths = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {path: (folder / path).read_bytes() for path in paths if path.parts[0] not in ("work", "made_from")}


def test_a_released_study_reruns_in_place_and_keeps_every_file_column_and_interval(stored, tmp_path):
    old, config = stored
    files, results = results_in(old / "results"), tmp_path / "results"
    shutil.copytree(old, tmp_path, dirs_exist_ok=True)
    snakemake(tmp_path, config)
    assert len(files) > 28 and files.keys() <= results_in(results).keys(), "what was not asked for stays"
    assert not jobs(snakemake(tmp_path, config))
    snakemake(tmp_path, config, "results/simulation/summary.tsv")
    for table in (path for path in files if path.suffix == ".tsv"):
        then, now = (read(folder / table, index_col=None, dtype=str) for folder in (old / "results", results))
        assert now.iloc[:, : then.shape[1]].equals(then), table
    then, now = (json.loads((folder / "results/provenance.json").read_text()) for folder in (old, tmp_path))
    assert all(now[key] == then[key] for key in then.keys() - {"versions", "config", "results"})
    then["versions"].pop("arviz-stats")  # it computed the releases' diagnostics
    assert all(then.get(key, {}).keys() <= now[key].keys() for key in ("versions", "config", "results"))
    assert [results_in(each) for each in tmp_path.glob("results_superseded/*")] == [files], "the originals are kept"


def test_a_released_studys_results_are_moved_aside_whole_when_its_config_changes(stored, tmp_path):
    old, config = stored
    shutil.copytree(old, tmp_path, ignore=shutil.ignore_patterns(".snakemake"), dirs_exist_ok=True)
    snakemake(tmp_path, config | {"seed": 2}, "results/cohort/subjects.tsv")
    assert results_in(tmp_path / "results_superseded/1") == results_in(old / "results")
    assert list(map(str, results_in(tmp_path / "results"))) == ["cohort/subjects.tsv"]
