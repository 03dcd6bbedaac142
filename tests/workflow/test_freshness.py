"""Results match their inputs, whatever happens to dates, folders and Snakemake's own records."""

import json
import os
import shutil
import sys
import time

import nibabel
import numpy as np
import pytest
import SimpleITK as sitk
import yaml

from radiosel.bundle import ROOT
from radiosel.cli import main
from radiosel.io.sources import files_of
from radiosel.pipeline import checksums
from radiosel.records.scans import ScanBatch
from radiosel.study.config import resolve
from tests.support import read
from tests.support.running import command, finish, jobs, snakemake, tables_in
from tests.support.studies import write_study

pytestmark = pytest.mark.slow
SIMULATION = {"replicates": 2, "chunk_size": 1, "signals": [2], "sample_sizes": ["study"], "splits": [0.5]}
QUICK = {
    "inference": {"chains": 2, "draws": 600},
    "selection": {"always_include": ["SYNTHETIC_NULL_01"], "permutations": 9},
}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    config = write_study(folder := tmp_path_factory.mktemp("finished"), 8, scans=True) | QUICK
    snakemake(folder, config)
    return folder, config


@pytest.fixture
def study(finished, tmp_path):
    """A copy without Snakemake's hidden folder."""
    options = {"ignore": shutil.ignore_patterns(".snakemake")}
    return shutil.copytree(finished[0], tmp_path / "copy", **options), json.loads(json.dumps(finished[1]))


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def swap(first, second):
    first.rename(spare := first.with_name("spare")), second.rename(first), spare.rename(second)


def files_in(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_copied_study_with_touched_inputs_reruns_nothing(study):
    folder, config = study
    for path in folder.glob("*.*"):
        os.utime(path, (time.time() + 9e4,) * 2 if "0_" in path.name else None)
    assert not jobs(snakemake(folder, config))


def test_a_change_is_noticed_although_the_results_are_dated_in_the_future(study):
    folder, config = study
    for path in folder.glob("results/**/*"):
        os.utime(path, (time.time() + 9e4,) * 2)
    edit(folder / "expression.tsv", "synthetic-03", "stranger")
    assert {"check_inputs", "score_pathways"} <= jobs(
        snakemake(folder, config, "-n", "--rerun-triggers", "mtime")
    ).keys()


@pytest.mark.parametrize(
    ("change", "first"),
    [
        ({"seed": 7}, "select_pathways"),
        ({"outcome": {"model": "log_time"}}, "select_pathways"),
        ({"outcome": {"time_unit": "days"}}, "draw_findings"),
        ({"genomics": {"min_size": 3}}, "score_pathways"),
        ({"imaging": {"variance": 0.9}}, "compute_phenotypes"),
    ],
)
def test_a_setting_reruns_just_what_it_affects_under_any_triggers(finished, study, change, first):
    folder, config = study
    config |= {key: config[key] | part if isinstance(part, dict) else part for key, part in change.items()}
    planned = jobs(snakemake(folder, config, "-n", "--rerun-triggers", "mtime")).keys()
    early = {"check_inputs", "normalize_subject", "settle_cohort", "score_pathways", "compute_phenotypes"}
    assert {first, "write_report"} <= planned and planned & early <= {first}
    assert ("sample_posterior" in planned) == (first != "draw_findings")
    assert files_in(folder / "results") == files_in(finished[0] / "results"), "a dry run changes nothing"


def test_a_partial_run_moves_the_old_configs_results_aside_and_says_what_it_did(study):
    folder, config = study
    before, old = tables_in(folder), results_in(folder)
    config["clinical"]["covariates"] = ["age"]
    command(folder, config)
    lines = finish([sys.executable, "-m", "radiosel", "run", "intervals"], folder).splitlines()
    assert sum("results_superseded/1" in line for line in lines) == 1 and "cohort/subjects.tsv" in lines[-2]
    changed = {name for name, text in tables_in(folder).items() if text != before[name]}
    assert "inference/intervals.tsv" in changed and not any(n.startswith(("imaging", "genomics")) for n in changed)
    assert not (folder / "results/report.html").exists() and not (folder / "results/figures").exists()
    assert not set(old["results/summary.txt"].decode().splitlines()[2:3]) & set(lines)
    kept = files_in(folder / "results_superseded/1")
    assert all(kept[name.removeprefix("results/")] == content for name, content in old.items())


def test_an_edited_result_is_moved_aside_and_made_again(study):
    folder, config = study
    before = results_in(folder)
    edit(folder / "results/genomics/gene_sets.tsv", "reason", "my remarks")
    assert "results_superseded/1" in snakemake(folder, config, "pathway_scores") and results_in(folder) == before
    assert list(files_in(folder / "results_superseded/1")) == ["genomics/gene_sets.tsv"]
    assert "my remarks" in (folder / "results_superseded/1/genomics/gene_sets.tsv").read_text()


def test_a_simulation_survives_typos_but_is_computed_again_when_forced(tmp_path):
    config = write_study(tmp_path) | {"simulation": SIMULATION}
    target = "results/simulation/summary.tsv"
    snakemake(tmp_path, config, target)
    summary, log = (tmp_path / target).read_text(), tmp_path / "logs/simulation/1-1.log"
    snakemake(tmp_path, config | {"clinical": {"table": "clinical.tsv", "covariates": ["agee"]}}, target, fails=True)
    assert "results_superseded" not in snakemake(tmp_path, config, target)
    assert (
        log.stat().st_mtime < (tmp_path / "logs/check_inputs.log").stat().st_mtime or "were put back" in log.read_text()
    )
    other = config | {"simulation": SIMULATION | {"signals": [22]}}
    assert "results_superseded/1" in snakemake(tmp_path, other, "phenotypes") and not (tmp_path / target).exists()
    snakemake(tmp_path, config, target)
    assert (tmp_path / target).read_text() == summary and "were put back" in log.read_text()
    snakemake(tmp_path, config, target, "--forcerun", "simulate_chunk")
    assert (tmp_path / target).read_text() == summary and "were put back" not in log.read_text()


def test_options_work_or_are_refused_before_anything_runs(study):
    folder, config = study
    before = files_in(folder / "results")
    os.utime(folder / "results/report.html", (1e9, 1e9))
    snakemake(folder, config, "--touch")
    assert not jobs(snakemake(folder, config, "-n"))
    cluster = "--executor", "cluster-generic", "--cluster-generic-submit-cmd", "touch submitted", "--jobs", "1"
    for options in (
        ["--touch"],
        ["--immediate-submit", "--notemp", *cluster],
        ["intervals", "--allowed-rules", "intervals", "sample_posterior", "record_provenance"],
    ):
        assert "Traceback" not in snakemake(folder, config | {"seed": 2}, *options, fails=True)
        assert files_in(folder / "results") == before and not (folder / "submitted").exists()


def test_leftovers_go_but_no_file_of_the_users(study):
    folder, config = study
    (folder / "results/figures/mine.png").write_text("mine")
    edit(folder / "results/imaging/normalization.tsv", "flags", "my remarks")
    output = snakemake(folder, config | {"imaging": {"phenotypes": "phenotypes.tsv"}}, "pathway_scores")
    assert os.listdir(folder / "results/figures") == ["mine.png"] and not list(folder.glob("results/*/subjects/*"))
    assert "my remarks" in (folder / "results_superseded/1/imaging/normalization.tsv").read_text()
    assert "results_superseded" in output and not list(folder.glob("results/imaging/*"))


def test_a_removed_subjects_pictures_go(study):
    folder, config = study
    sheet = (folder / "samples.tsv").read_text().splitlines(keepends=True)
    (folder / "samples.tsv").write_text("".join(sheet[:-1]))
    snakemake(folder, config, "pathway_scores")
    assert len(ScanBatch.summaries_in(folder.glob("results/work/subjects/*"))) == 7
    kept = [path.read_bytes() for path in folder.glob("results/**/*") if path.is_file()]
    assert not any(content.startswith((b"\x89PNG", b"%PDF")) or b"<img" in content for content in kept)


def test_bad_input_leaves_the_last_results_whole(study):
    folder, config = study
    before = tables_in(folder)
    edit(folder / "clinical.tsv", "os_days", "days")
    assert "has no column 'os_days'" in snakemake(folder, config, fails=True)
    assert tables_in(folder) == before and (folder / "results/report.html").exists()


def test_an_upgrade_reruns_what_the_package_bears_on_and_provenance_names_it(study, tmp_path):
    folder, config = study
    (info := tmp_path / "newer/h5netcdf-99.0.dist-info").mkdir(parents=True)
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: h5netcdf\nVersion: 99.0\n")
    planned = jobs(snakemake(folder, config, "intervals", PYTHONPATH=str(info.parent)))
    assert planned.keys() == {"sample_posterior", "record_provenance", "intervals"}
    provenance = json.loads((folder / "results/provenance.json").read_text())
    assert provenance["results"]["inference/intervals.tsv"]["versions"]["h5netcdf"] == "99.0"
    assert "h5netcdf" not in provenance["results"]["imaging/phenotypes.tsv"]["versions"]
    lassos, candidates = provenance["selection"], read(folder / "results/selection/candidates.tsv")
    assert 0 <= lassos["kkt_residual"] < 1e-9 and lassos["outcome_penalties"] == candidates.penalty.to_dict()


def test_forcing_a_rule_reruns_what_follows(study):
    planned = jobs(snakemake(*study, "-n", "--forcerun", "select_pathways"))
    assert {
        "select_pathways",
        "sample_posterior",
        "write_report",
    } <= planned.keys() and "normalize_subject" not in planned


def test_the_demo_never_replaces_a_study_whose_config_was_forgotten(study):
    assert "the demo would run and replace the study" in snakemake(study[0], None, fails=True)
    assert not jobs(snakemake(*study, "-n"))


@pytest.mark.parametrize("name", ["m.nhdr", "m.mhd", "m.hdr"])
def test_the_voxels_behind_a_header_are_found(tmp_path, name):
    sitk.WriteImage(sitk.Image([3, 3, 3], sitk.sitkUInt8), tmp_path / name)
    assert sorted(files_of(str(tmp_path / name))) == sorted(map(str, tmp_path.iterdir())) != [str(tmp_path / name)]


@pytest.mark.parametrize(
    "header",
    [
        "NRRD0004\ndata file: LIST\na/s1.raw\na/s2.raw\n",
        "NRRD0004\ndatafile: a/s%d.raw 1 2 1\n",
        "ElementDataFile = a/s%01d.raw 1 2 1",
    ],
)
def test_voxels_in_a_file_a_slice_are_found(tmp_path, header):
    (tmp_path / "a").mkdir()
    slices = [tmp_path / f"a/s{k}.raw" for k in (1, 2)]
    for path in (*slices, tmp_path / "a/other.raw", named := tmp_path / ("m.nhdr" if "NRRD" in header else "m.mhd")):
        path.write_text(header)
    assert files_of(str(named)) == list(map(str, (named, *slices)))


def test_new_voxels_behind_a_header_rerun_that_subjects_batch(study):
    folder, config = study
    sitk.WriteImage(mask := sitk.ReadImage(folder / "0_mask.nii.gz"), folder / "m.nhdr")
    edit(folder / "samples.tsv", "0_mask.nii.gz", "m.nhdr")
    snakemake(folder, config, "phenotypes")
    (folder / "m.raw").write_bytes(np.roll(sitk.GetArrayFromImage(mask), 3, 2).tobytes())
    assert jobs(snakemake(folder, config, "phenotypes", "-n"))["normalize_subject"] == 1


def test_a_remembered_checksum_does_not_outlive_a_swap_or_a_backdated_edit(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(checksums, "_SETTLED_NS", 0)

    def write(name, text):
        time.sleep(0.02)
        (tmp_path / name).write_text(text), os.utime(name, (1e9, 1e9))

    def digests():
        found = (memory := checksums.Checksums()).of("a"), memory.of("b")
        return memory.remember() or found

    write("a", "1"), write("b", "2")
    one, two = digests()
    swap(tmp_path / "a", tmp_path / "b")
    assert digests() == (two, one)
    write("a", "1")
    assert digests() == (one, one)
    assert checksums.Checksums(compute=None).of("a") == one, "an unchanged file is not read again"


def test_generated_inputs_are_watched_too_and_an_edit_is_never_overwritten(tmp_path):
    config = {
        "demo": {"subjects": 6},
        "genomics": yaml.safe_load((ROOT / "config/config.yaml").read_text())["genomics"],
    }
    snakemake(tmp_path, config, "pathway_scores")
    edit(sets := tmp_path / "resources/demo/gene_sets.gmt", "NULL_01", "RENAMED")
    os.utime(sets, (1e9, 1e9))
    assert "make_demo" not in jobs(snakemake(tmp_path, config, "pathway_scores"))
    assert "SYNTHETIC_RENAMED" in read(tmp_path / "results/genomics/pathway_scores.tsv")
    assert "gene_sets.gmt: was edited" in snakemake(tmp_path, config | {"seed": 2}, "pathway_scores", fails=True)
    config["genomics"]["gene_sets"] = sets.rename(tmp_path / "mine.gmt").name
    snakemake(tmp_path, config | {"seed": 2}, "pathway_scores")
    assert "SYNTHETIC_RENAMED" in read(tmp_path / "results/genomics/pathway_scores.tsv")


@pytest.mark.parametrize(
    "spelling",
    [
        "results/imaging/phenotypes.tsv",
        "{}/results/../results/imaging/phenotypes.tsv",
        "link.tsv",
        "results/work/mine.tsv",
    ],
)
def test_an_input_that_a_rule_would_overwrite_is_refused(study, monkeypatch, capsys, spelling):
    folder, config = study
    monkeypatch.chdir(folder)
    (folder / "link.tsv").symlink_to("results/imaging/phenotypes.tsv")
    shutil.copy("phenotypes.tsv", "results/work/mine.tsv")
    config["imaging"] = {"phenotypes": spelling.format(folder)}
    command(folder, config)
    assert main(["check"]) == 1 and config["imaging"]["phenotypes"] in capsys.readouterr().err
    if spelling == "link.tsv":
        assert "Copy it to a place outside" in snakemake(folder, config, fails=True) and os.path.exists(spelling)
    config["imaging"]["phenotypes"] = shutil.copy(config["imaging"]["phenotypes"], "copy.tsv")
    command(folder, config)
    assert main(["check"]) == 0


def test_a_deployed_workflow_takes_nothing_from_the_demo(tmp_path):
    config = write_study(tmp_path) | QUICK
    (tmp_path / "my.yaml").write_text(yaml.dump(config))
    shutil.copytree(ROOT / "config", tmp_path / "config")
    module = f'module radiosel:\n    snakefile: "{ROOT}/workflow/Snakefile"\n    config: config\n'
    (tmp_path / "Snakefile").write_text(f'configfile: "config/config.yaml"\n\n{module}\nuse rule * from radiosel\n')
    finish(["snakemake", "intervals", "--cores", "2", "--configfile", "my.yaml"], tmp_path)
    assert json.loads((tmp_path / "results/provenance.json").read_text())["config"] == resolve(config)


def test_jobs_use_the_running_interpreter_not_the_one_on_the_path(study, tmp_path):
    folder, config = study
    (tmp_path / "bin").mkdir()
    for name in ("python", "python3"):
        (tmp_path / "bin" / name).write_text("#!/bin/sh\nexit 9\n"), (tmp_path / "bin" / name).chmod(0o755)
    swap(folder / "0_T2.nii.gz", folder / "0_FLAIR.nii.gz")
    output = snakemake(folder, config, "phenotypes", PATH=f"{tmp_path / 'bin'}:/usr/bin:/bin")
    assert jobs(output)["normalize_subject"] == 1


class Mishaps:
    """What users do to a study between runs."""

    def __init__(self, folder, config, generator):
        self.folder, self.config, self.generator = folder, config, generator

    def any(self, pattern):
        return self.generator.choice(
            sorted(path for path in self.folder.glob(pattern) if path.is_file()) or [self.folder / "none"]
        )

    def new_setting(self):
        section, key, values = [
            ("selection", "outcome_penalty", [1.2, 1.5]),
            ("inference", "prior", ["flat", "laplace"]),
            ("clinical", "covariates", [["age"], []]),
            ("imaging", "variance", [0.9, 0.99]),
            ("imaging", "normalization", ["none", "white_stripe"]),
            ("genomics", "min_size", [3, 5]),
        ][self.generator.integers(6)]
        self.config[section][key] = values[self.config[section].get(key) == values[0]]

    def new_seed(self):
        self.config["seed"] = 3 - self.config.get("seed", 1)

    def other_imaging(self):
        ready = self.config["imaging"].pop("phenotypes", None)
        self.config["imaging"].pop("samples", None)
        self.config["imaging"] |= {"samples": "samples.tsv"} if ready else {"phenotypes": "phenotypes.tsv"}

    def backdated_edit(self):
        path = self.folder / self.generator.choice(["clinical.tsv", "expression.tsv", "phenotypes.tsv"])
        table, dates = read(path), (path.stat().st_atime_ns, path.stat().st_mtime_ns)
        table.iloc[:2] = table.iloc[[1, 0]].to_numpy()
        table.to_csv(path, sep="\t"), os.utime(path, ns=dates)

    def new_voxels(self):
        image = nibabel.load(path := self.any("*_T1.nii.gz"))
        nibabel.save(nibabel.Nifti1Image(np.roll(image.dataobj, 1, 0), image.affine), path), os.utime(path, (1e9, 1e9))

    def swapped_images(self):
        subject = self.generator.integers(6)
        swap(self.folder / f"{subject}_T2.nii.gz", self.folder / f"{subject}_FLAIR.nii.gz")

    def removed_subject(self):
        lines = (self.folder / "samples.tsv").read_text().splitlines(keepends=True)
        (self.folder / "samples.tsv").write_text("".join(lines[: max(len(lines) - 1, 8)]))

    def deleted_file(self):
        self.any("results/**/*").unlink(missing_ok=True)

    def deleted_folder(self):
        shutil.rmtree(
            self.folder / self.generator.choice([".snakemake", "results/work", "results/made_from"]), ignore_errors=True
        )

    def spoilt_result(self):
        self.any("results/*/*.tsv").write_text("spoilt")

    def copied(self):
        self.folder = shutil.copytree(
            self.folder, self.folder.with_name(f"{self.folder.name}+"), copy_function=shutil.copyfile
        )

    def restored_old_results(self):
        shutil.copytree(self.original / "results", self.folder / "results", dirs_exist_ok=True)


def results_in(folder):
    paths = (path.relative_to(folder) for path in folder.glob("results/**/*") if path.is_file())
    return {str(path): (folder / path).read_bytes() for path in paths if path.parts[1] not in ("work", "made_from")}


@pytest.mark.parametrize("seed", range(int(os.environ.get("RADIOSEL_MISHAP_SEEDS", 2))))
def test_after_any_mishaps_the_results_equal_a_fresh_runs(finished, study, tmp_path, seed):
    generator = np.random.default_rng(seed)
    mishaps = Mishaps(*study, generator)
    mishaps.original = finished[0]
    kinds = [name for name in vars(Mishaps) if not name.startswith(("_", "any"))]
    targets = [generator.choice(["phenotypes", "pathway_scores", "intervals"]) for _ in range(2)]
    for target, names in zip([*targets, "all"], generator.permutation(kinds)[:9].reshape(3, 3), strict=True):
        for name in names:
            print(name), getattr(mishaps, name)()
        snakemake(mishaps.folder, mishaps.config, target, "--rerun-triggers", generator.choice(["mtime", "params"]))
    fresh = shutil.copytree(mishaps.folder, tmp_path / "fresh", ignore=shutil.ignore_patterns("results*", ".snakemake"))
    snakemake(fresh, mishaps.config)
    ours, expected = results_in(mishaps.folder), results_in(fresh)
    assert ours.keys() == expected.keys() and not [name for name in expected if ours[name] != expected[name]]
