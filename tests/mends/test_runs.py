"""Advice that only a run gives."""

import shutil
from pathlib import Path

import nibabel
import numpy as np
import pytest

from radiosel import InputError
from radiosel.bundle import ROOT
from radiosel.cli import main
from radiosel.pipeline.log import logged
from radiosel.report.style import save, sentence
from radiosel.study.config import read_config
from tests.mends.bench import Study
from tests.mends.tables import SOUND
from tests.support import read
from tests.support.running import jobs, snakemake
from tests.support.server import paper_files, serving
from tests.support.spellings import rows_of, saved
from tests.support.studies import save_image, write_scans, write_study
from workflow.scripts.choose_simulation_design import _from_table

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def _here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def one_sequence(folder, count):
    write_scans(folder, [f"s{k:02d}" for k in range(count)])
    return {"imaging": {"samples": "samples.tsv", "sequences": [{"name": "T1", "peak": "last"}]}}


def voxels(name):
    return np.asanyarray(nibabel.load(name).dataobj)


def test_a_subject_without_a_region_is_kept_either_way(tmp_path):
    config = one_sequence(tmp_path, 4)
    save_image("0_mask.nii.gz", voxels("0_mask.nii.gz") % 4)
    assert "region ET is empty" in snakemake(tmp_path, config, "phenotypes")
    merged = config["imaging"] | {"regions": [{"name": "core", "labels": [1, 4]}, {"name": "ED", "labels": [2]}]}
    for mended in (config | {"cohort": "all"}, {"imaging": merged}):
        assert "excluded" not in snakemake(tmp_path, mended, "phenotypes")
        assert len(read("results/imaging/phenotypes.tsv")) == 4


def test_two_scanners_split_the_cohort_until_they_are_normalized(tmp_path):
    config = one_sequence(tmp_path, 12)
    for name in (f"{k}_T1.nii.gz" for k in range(5)):
        save_image(name, 3 * voxels(name))
    unnormalized = {"imaging": config["imaging"] | {"normalization": "none"}}
    assert "5 of 12 patients" in snakemake(tmp_path, unnormalized, "phenotypes")
    assert "splits" not in snakemake(tmp_path, config, "phenotypes")


def test_ready_phenotypes_that_split_and_targets_that_are_not_there(tmp_path):
    config = {"imaging": write_study(tmp_path)["imaging"]}
    sound = read("phenotypes.tsv")
    saved(tmp_path / "phenotypes.tsv", rows_of(sound.add(50 * (np.arange(24) < 9), axis=0)))
    assert "splits in two" in snakemake(tmp_path, config, "phenotypes")
    saved(tmp_path / "phenotypes.tsv", rows_of(sound))
    snakemake(tmp_path, config, "pathway_scores", fails=True)
    config["genomics"] = write_study(tmp_path)["genomics"]
    snakemake(tmp_path, config, "results/work/simulation/7-9.tsv", fails=True)
    assert "splits" not in snakemake(tmp_path, config, "phenotypes", "pathway_scores")


def test_the_check_names_what_intervals_need(capsys):
    study = Study().change(SOUND).change({"outcome": None})
    main(["check"])
    assert "outcome" in capsys.readouterr().out.splitlines()[-1]
    study.change(SOUND)
    assert main(["check"]) == 0 and "also needs" not in capsys.readouterr().out


def test_a_file_that_was_fetched_by_hand_is_used_and_a_wrong_one_replaced(tmp_path, data):
    files, target = paper_files(data), "resources/paper/published_phenotypes.tsv"
    (folder := tmp_path / "resources/paper").mkdir(parents=True)
    for name in files.keys() - {"pc_scores.rda"}:
        (folder / name).write_bytes(files[name])
    with serving(files, {"pc_scores.rda": ["busy"] * 4}) as (address, requests):
        config = read_config(ROOT / "config/paper.yaml") | {"paper": {"mirror": address}}
        assert f"save it as {folder / 'pc_scores.rda'}" in snakemake(tmp_path, config, target, fails=True)
        (folder / "pc_scores.rda").write_bytes(files["pc_scores.rda"])
        snakemake(tmp_path, config, target)
        assert requests["pc_scores.rda"] == 4 and read(target).shape == (61, 143)
        (folder / "pc_scores.rda").write_text("another file")
        snakemake(tmp_path, config, target, fails=True)
        (folder / "pc_scores.rda").unlink()
        snakemake(tmp_path, config, target)
    assert requests["pc_scores.rda"] == 5 and read(target).shape == (61, 143)


def test_the_simulations_design(tmp_path):
    config = write_study(tmp_path) | {"simulation": {"design": "design.tsv"}}
    assert "design.tsv" in snakemake(tmp_path, config, "simulation", fails=True) and main(["check"]) == 1
    config["simulation"]["design"] = table = "phenotypes.tsv"
    assert "choose_simulation_design" in jobs(snakemake(tmp_path, config, "simulation", "-n"))
    sound = read(table)
    saved(tmp_path / table, rows_of(sound.mask(sound == sound.iloc[0, 0])))
    with pytest.raises(InputError):
        _from_table(table, 1)
    assert _from_table(saved(tmp_path / table, rows_of(sound[1:])), 1).shape == (23, 6)


def test_a_job_whose_folder_is_blocked(capsys):
    def run():
        with logged("logs/job.log"):
            Path("out").mkdir(exist_ok=True)

    for blocked in map(Path, ("logs", "out")):
        shutil.rmtree(blocked, ignore_errors=True)
        blocked.touch()
        with pytest.raises(SystemExit) as stop:
            run()
        assert str(blocked) in f"{capsys.readouterr().err}{stop.value}"
        blocked.unlink()
    run()
    assert Path("out").is_dir() and "Finished" in Path("logs/job.log").read_text()


def test_a_name_that_the_font_lacks(said):
    save(sentence("细胞周期"), "figure.png", False)
    save(sentence("Cycle β Цикл"), "figure.png", False)
    assert said().count("lacks letters") == 1
