"""Users' studies of several shapes, on small synthetic inputs."""

import sys

import nibabel
import numpy as np
import pytest

from radiosel.records.inputs import Settled
from tests.support import read
from tests.support.browser import opened
from tests.support.results_paragraph import checked_paragraph
from tests.support.running import command, finish, jobs, snakemake, tables_in
from tests.support.spellings import rows_of, saved
from tests.support.studies import save_image, write_scans, write_study

pytestmark = pytest.mark.slow
AWKWARD = ["<b>one</b>", "$HOME $(x)", "a/../b", 'it\'s "q"', "=1+1", "{x}", "007", "ü_ß"]


def test_one_core_and_two_give_the_same_tables_and_a_new_subject_reruns_little(tmp_path):
    folders = tmp_path / "one", tmp_path / "two"
    for cores, folder in enumerate(folders, 1):
        folder.mkdir()
        config = write_study(folder, 9, scans=True) | {"selection": {"always_include": ["SYNTHETIC_NULL_01"]}}
        sheet = (folder / "samples.tsv").read_text().splitlines(keepends=True)
        (folder / "samples.tsv").write_text("".join(sheet[:-1] if cores == 1 else [sheet[0], *sheet[-2:0:-1]]))
        before = {path: path.read_bytes() for path in folder.iterdir()}
        snakemake(folder, config, "intervals", cores=cores)
        assert before == {path: path.read_bytes() for path in before}
    assert tables_in(folders[0]) == tables_in(folders[1])

    (folder / "samples.tsv").write_text("".join(sheet))
    planned = jobs(snakemake(folder, config, "phenotypes"))
    assert planned["normalize_subject"] == 1 and len(read(folder / "results/imaging/phenotypes.tsv")) == 9
    config["imaging"]["normalization"] = "none"
    assert jobs(snakemake(folder, config, "phenotypes", "-n"))["normalize_subject"] == 1


def test_awkward_names_stay_text(tmp_path):
    (folder := tmp_path / "my study").mkdir()
    config = write_study(folder, 8, scans=True, names=AWKWARD)
    pathways = ["<script>x</script>", "$a_{b$ 细胞", "=SUM(1)"]
    saved(
        folder / "scores.tsv",
        rows_of(read(folder / "phenotypes.tsv", dtype={0: str}).iloc[:, :3].set_axis(pathways, axis=1)),
    )
    (folder / "0_T1.nii.gz").rename(folder / "-a $b 'c' {d} <e>.nii.gz")
    (sheet := folder / "samples.tsv").write_text(sheet.read_text().replace("0_T1.", "-a $b 'c' {d} <e>."))
    config["imaging"] |= {"regions": [{"name": "a $b' <c>", "labels": [1, 2, 4]}]}
    snakemake(folder, config | {"genomics": {"scores": "scores.tsv"}, "selection": {"always_include": pathways}})
    assert set(read(folder / "results/inference/intervals.tsv").index) == {*pathways[:2], "'=SUM(1)"}
    with opened(folder / "results/report.html") as browser:
        page = browser.find_element("tag name", "body").text
        assert all(name in page for name in AWKWARD + pathways)
        assert len(browser.find_elements("tag name", "script")) == 2, "the table of pathways has its data and its code"
        assert page.count("font lacks letters of some names (细胞)") == 1


def test_one_sequence_and_one_region_without_normalization(tmp_path):
    config, generator = write_study(tmp_path, 8), np.random.default_rng(0)
    rows, mask = [["subject", "CT", "mask"]], np.zeros((20, 30, 6), np.uint8)
    mask[5:15, 5:15, 2:5] = 1
    for k in range(8):
        image = generator.normal(-200 + 10 * k, 40 * bool(k), mask.shape).astype(np.float32)
        rows.append(
            [f"synthetic-{k:02d}", save_image(tmp_path / f"{k}.nii", image), save_image(tmp_path / "m.nii", mask)]
        )
    saved(tmp_path / "samples.tsv", rows)
    imaging = {"sequences": [{"name": "CT"}], "regions": [{"name": "lesion", "labels": [1]}], "normalization": "none"}
    config |= {"imaging": {"samples": "samples.tsv", **imaging}, "outcome": {"model": "continuous", "column": "age"}}
    assert "1 patient was excluded because region lesion has a constant intensity in CT" in snakemake(tmp_path, config)
    assert read(tmp_path / "results/imaging/phenotypes.tsv").CT_lesion_1.is_monotonic_increasing
    assert "were not normalized" in (tmp_path / "results/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("stage", ["imaging_penalty", "outcome_penalty"])
def test_nothing_selected_is_a_result(tmp_path, stage):
    config = write_study(tmp_path) | {"selection": {stage: 50}}
    if stage == "outcome_penalty":
        del config["imaging"]
    assert "Warning: No pathway" in snakemake(tmp_path, config)
    intervals = read(tmp_path / "results/inference/intervals.tsv")
    assert "independent effect" in checked_paragraph(tmp_path)
    assert intervals.empty and "lower_95" in intervals
    assert "An empty selection does not show" in (tmp_path / "results/report.html").read_text(encoding="utf-8")
    assert "No single pathway has a significant independent effect" in (tmp_path / "results/summary.txt").read_text()


def test_a_target_needs_only_its_part_of_the_config(tmp_path):
    config = {"genomics": write_study(tmp_path)["genomics"], "pathvars": {"results": "elsewhere"}}
    snakemake(tmp_path, config, "pathway_scores")
    assert read(tmp_path / "elsewhere/genomics/pathway_scores.tsv").shape == (24, 8)
    assert "needs the config's outcome" in snakemake(tmp_path, config, fails=True)
    assert not (tmp_path / "resources").exists()


def test_bad_files_stop_the_run_before_any_imaging_and_a_dry_run_opens_none(tmp_path):
    config = write_study(tmp_path, 6, scans=True)
    for name in ("1_T1.nii.gz", "5_mask.nii.gz"):
        (tmp_path / name).write_text("not an image")
    assert jobs(snakemake(tmp_path, config, "-n"))["normalize_subject"] == 1
    output, log = snakemake(tmp_path, config, fails=True), (tmp_path / "logs/check_inputs.log").read_text()
    assert "1_T1.nii.gz: the file is not a NIfTI" in log and "5_mask.nii.gz" in log and log in output
    assert "Traceback" not in output and not list(tmp_path.glob("results/work/subjects/*"))


def test_a_subjects_failure_shows_on_the_terminal_and_in_its_log(tmp_path):
    sheet = write_scans(tmp_path, list("abc"))
    save_image(tmp_path / "1_T2.nii.gz", np.zeros((40, 48, 36), np.int16))
    output = snakemake(tmp_path, {"imaging": {"samples": sheet.name}}, "phenotypes", fails=True)
    log = next(tmp_path.glob("logs/subjects/*.log")).read_text()
    assert "1_T2.nii.gz: The image has no finite voxel" in log and log in output


def test_radiosel_run_shows_a_failures_cause_first_and_snakemakes_output_on_request(tmp_path):
    command(tmp_path, {"imaging": {"samples": write_scans(tmp_path, list("abc")).name}})
    save_image(tmp_path / "1_T2.nii.gz", np.zeros((40, 48, 36), np.int16))
    words = [sys.executable, "-m", "radiosel", "run", "phenotypes"]
    lines = finish(words, tmp_path, fails=True).splitlines()
    errors = [line for line in lines if "rror" in line]
    assert len(lines) < 10 and len(errors) == 1 and "1_T2.nii.gz: The image has no finite voxel" in errors[0]
    assert "Error in rule normalize_subject" in finish([*words, "--verbose"], tmp_path, fails=True)
    assert jobs(finish([*words, "-n"], tmp_path))["compute_phenotypes"] == 1


def test_a_brain_mask_and_genomic_ids(tmp_path):
    config = write_study(tmp_path, 5, scans=True)
    sheet = read(tmp_path / "samples.tsv")
    clean = np.asanyarray(nibabel.load(tmp_path / "0_T1.nii.gz").dataobj)
    save_image(tmp_path / "brain.nii", np.uint8(clean > 0))
    save_image(
        tmp_path / "0_T1.nii.gz",
        np.where(clean > 0, clean, np.random.default_rng(0).integers(1, 30, clean.shape, np.int16)),
    )
    sheet = sheet.assign(brain_mask=["brain.nii", *[""] * 4], genomic_id=sheet.index).set_axis(list("edcba"))
    saved(tmp_path / "samples.tsv", rows_of(sheet))
    snakemake(tmp_path, config, "intervals")
    assert (
        Settled.load(tmp_path / "results/work/cohort.npz").cohort.outcome.values.tolist()
        == (read(tmp_path / "clinical.tsv").os_days.tolist()[::-1])
    )


def test_the_simulation_uses_the_studys_candidates_and_resumes_in_any_chunks(tmp_path):
    simulation = {"replicates": 4, "signals": [2], "sample_sizes": ["study", 40], "splits": [0.5], "chunk_size": 4}
    config = write_study(tmp_path) | {
        "simulation": simulation | {"scenarios": ["paper", "censored", "confounded", "imaging"]}
    }
    snakemake(tmp_path, config, "simulation")
    whole, summary = tables_in(tmp_path), read(tmp_path / "results/simulation/summary.tsv", index_col=None)
    measures = {f"{name}{end}" for name in ("coverage", "length", "true_signals") for end in ("", "_se")}
    assert {"n", "signal", "method", *measures} <= set(summary) and set(summary.n) == {24, 40}
    assert len(list(tmp_path.glob("results/figures/simulation_*"))) == 6
    config["simulation"]["chunk_size"] = 2
    snakemake(tmp_path, config, "results/simulation/summary.tsv")
    assert tables_in(tmp_path) == whole
    config["simulation"]["replicates"] = 6
    assert jobs(snakemake(tmp_path, config, "simulation", "-n"))["simulate_chunk"] == 1
