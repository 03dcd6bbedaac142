import json

import pytest

from radiosel.bundle import ROOT
from radiosel.study.config import read_config
from tests.support import read
from tests.support.results_paragraph import checked_paragraph
from tests.support.running import jobs, snakemake
from tests.support.server import CLINICAL, EXPRESSION, paper_files, serving

pytestmark = pytest.mark.slow
PAPER = read_config(ROOT / "config/paper.yaml")


@pytest.fixture
def config(data):
    genomics = {"expression": str(data / "lgg61/expression_2127_genes.tsv"), "min_size": 1}
    return {
        "imaging": {"phenotypes": str(data / "lgg61/published_phenotypes.tsv")},
        "genomics": genomics | {"gene_sets": sorted(map(str, data.glob("gene_sets/*.gmt")))},
        "clinical": {"table": str(data / "lgg61/clinical.tsv")},
        "outcome": {"model": "log_time", "time": "os_days", "event": "os_event"},
        "selection": {"randomization": "isotropic", "sigma": "sd"},
    }


def test_the_papers_61_subjects(tmp_path, config):
    output = snakemake(tmp_path, config)
    assert "46 of 61 survival times are censored" in output and "splits in two in the phenotypes FLAIR" in output
    intervals = read(tmp_path / "results/inference/intervals.tsv")
    checked_paragraph(tmp_path)
    assert len(intervals) and (intervals.rhat < 1.01).all() and intervals.converged.all()
    assert read(tmp_path / "results/cohort/subjects.tsv").included.sum() == 61


def test_eight_subjects_from_raw_scans(tmp_path, config, data):
    config["imaging"] = {"samples": str(data / "mri/lgg8_samples.tsv")}
    output = snakemake(tmp_path, config)
    subjects = read(tmp_path / "results/cohort/subjects.tsv")
    assert subjects.included.sum() == 7 and subjects.reason["TCGA-DU-7294"] == "region ET is empty"
    assert len(read(tmp_path / "results/inference/intervals.tsv"))
    first_screen = (tmp_path / "results/report.html").read_text(encoding="utf-8").partition("</section>")[0]
    assert "The cohort has only 7 patients" in output and "The cohort has only 7 patients" in first_screen
    flags = read(tmp_path / "results/imaging/normalization.tsv")["flags"].dropna()
    assert set(flags[flags == "tiny_region:ET"].index) == {"TCGA-CS-4942"}
    assert (~flags.str.startswith("tiny_region")).sum() <= 2
    assert jobs(snakemake(tmp_path, config | {"cohort": "all"}, "phenotypes")).keys().isdisjoint({"normalize_subject"})
    kept = read(tmp_path / "results/imaging/phenotypes.tsv").loc["TCGA-DU-7294"]
    assert kept.notna().tolist() == ["_ET_" not in name for name in kept.index]


def test_the_paper_config_runs_against_a_server_that_fails_at_first(tmp_path, data):
    small = PAPER["simulation"] | {"replicates": 2, "signals": [0.2, 4]}
    with serving(paper_files(data), {"pc_scores.rda": ["busy"], EXPRESSION: ["cut"]}) as (address, requests):
        config = PAPER | {"paper": {"mirror": address}, "simulation": small}
        snakemake(tmp_path, config)
        assert "Nothing to be done" in snakemake(tmp_path, config)
    assert requests[EXPRESSION] == 2 and requests[CLINICAL] == 1
    assert "was transposed" in (tmp_path / "results/report.html").read_text(encoding="utf-8")
    comparison = read(tmp_path / "results/paper/comparison.tsv")
    assert comparison.ours[["subjects", "phenotypes"]].tolist() == ["61", "143"]
    candidates = read(tmp_path / "results/selection/candidates.tsv")
    assert comparison.ours[["candidates", "selected"]].tolist() == [
        str(len(candidates)),
        str(candidates.selected.sum()),
    ]
    assert comparison.frequency.notna().sum() == 8
    assert read(tmp_path / "results/paper/direct_intervals.tsv").converged.all()
    assert set(read(tmp_path / "results/simulation/summary.tsv").n) == {60, 180, 360, 720}
    assert f"resources/paper/{CLINICAL}" in json.loads((tmp_path / "results/provenance.json").read_text())["inputs"]


def test_the_paper_config_starts_from_scans_and_keeps_files_that_are_there(tmp_path, data):
    (folder := tmp_path / "resources/paper").mkdir(parents=True)
    for name, content in paper_files(data).items():
        (folder / name).write_bytes(content)
    with serving({}) as (address, requests):
        config = PAPER | {"paper": {"scans": str(data / "mri/tcga_lgg"), "mirror": address}}
        planned = jobs(snakemake(tmp_path, config, "-n", "--forceall"))
        assert planned["normalize_subject"] == 1 and "download" not in planned
        snakemake(tmp_path, config, "resources/paper/samples.tsv")
    assert read(folder / "samples.tsv")["mask"].str.endswith("_GlistrBoost.nii.gz").all() and not requests
