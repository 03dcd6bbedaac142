"""radiosel check and radiosel init."""

import nibabel
import numpy as np
import pytest
import yaml

from radiosel.cli import main
from radiosel.messages import collect
from radiosel.reasons import Cause, Reason
from radiosel.study.check import describe
from radiosel.study.config import read_config, resolve, schema
from radiosel.study.demo import demo_config
from radiosel.study.sample_sheet import read_sample_sheet
from tests.support import read
from tests.support.studies import SEQUENCES, save_image, write_study


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    def run(*arguments, config=None):
        monkeypatch.chdir(tmp_path)
        if config:
            (tmp_path / "config.yaml").write_text(yaml.dump(config))
        return main(list(map(str, arguments))), "".join(capsys.readouterr())

    return run


def test_check_prints_the_cohort_and_who_is_left_out(tmp_path, command):
    config = write_study(tmp_path, 9, scans=True)
    for subject, voxels in ((0, 0), (1, 1)):
        mask = np.zeros((40, 48, 36), np.uint8)
        mask[20, 20:24, 20], mask[21, 20:24, 20], mask[22, 20 : 20 + voxels, 20] = 1, 2, 4
        save_image(tmp_path / f"{subject}_mask.nii.gz", mask)
    (table := tmp_path / "clinical.tsv").write_text(table.read_text().replace("synthetic-02", "stranger"))
    status, output = command("check", config=config)
    assert status == 0 and "6 subjects will be analysed" in output and "No problems" not in output
    for line in (
        "1 patient: region ET is empty (synthetic-00)",
        "1 patient: region ET is a single voxel (synthetic-01)",
        "1 patient: no clinical data (synthetic-02)",
        "1 patient: no imaging data (stranger)",
        "Warning: The cohort has only 6 ",
    ):
        assert line in output


def test_a_warning_shows_three_names_and_a_note_records_them_all(tmp_path, command):
    config = write_study(tmp_path, 30) | {"cohort": "all"}
    table, rare = read(tmp_path / "phenotypes.tsv"), [f"rare{k:02}" for k in range(40)]
    table[rare] = np.random.default_rng(0).normal(size=(30, 40))
    table.loc[table.index[5:], rare] = np.nan
    table.to_csv(tmp_path / "phenotypes.tsv", sep="\t")
    status, output = command("check", config=config)
    assert status == 0 and 3 <= sum(name in output for name in rare) < 20
    with collect() as messages:
        describe(resolve(config), tmp_path)
    named = {(each["level"], sum(name in each["text"] for name in rare)) for each in messages}
    assert named - {("note", 0), ("warning", 0)} == {("warning", 3), ("note", 40)}


def test_every_reason_has_a_label_with_its_details():
    for cause in Cause:
        details = tuple(f"detail{k}" for k in range(cause.value.count("{}")))
        assert (label := Reason(cause, details).label) and all(detail in label for detail in details)


def test_init_can_be_repeated_after_a_table_that_it_could_not_read(tmp_path, command):
    write_study(tmp_path, 3, scans=True)
    (tmp_path / "empty.tsv").touch()
    scans = ["--scan", ".", "--pattern", "T1={subject}_T1.nii.gz", "--pattern", "mask={subject}_mask.nii.gz"]
    assert command("init", "study", *scans, "--clinical", "empty.tsv")[0] == 1
    assert command("init", "study", *scans, "--clinical", "clinical.tsv")[0] == 0


def test_check_shows_what_it_understood(tmp_path, command):
    config = write_study(tmp_path, 21, scans=True)
    config["clinical"]["covariates"] = ["age"]
    status, output = command("check", config=config)
    clinical, deaths = read(tmp_path / "clinical.tsv"), read(tmp_path / "clinical.tsv").os_event.sum()
    oedema = [np.sum(np.asanyarray(nibabel.load(path).dataobj) == 2) * 0.064 for path in tmp_path.glob("*_mask.nii.gz")]
    assert status == 0 and len(output.splitlines()) < 20
    for line in (
        f"{deaths} events, {21 - deaths} censored",
        f"age: median {clinical.age.median():g}, range {clinical.age.min():g} to {clinical.age.max():g}",
        "8, with 100%",
        f"ED: present in 21 masks; volume in mL: median {np.median(oedema):.3g}",
    ):
        assert line in output


def test_check_reports_all_problems_at_once(tmp_path, command):
    config = write_study(tmp_path, 6, scans=True) | {"inference": {"chain": 4}}
    config["outcome"]["time"] = "os_dais"
    (tmp_path / "1_T2.nii.gz").unlink()
    (image := tmp_path / "4_FLAIR.nii.gz").write_bytes(image.read_bytes()[:9000])
    (tmp_path / "gene_sets.gmt").write_text("")
    status, output = command("check", config=config)
    assert status == 1 and "Error: 5 problems" in output
    for part in (
        "mean 'chains'",
        "mean 'os_days'",
        "1_T2.nii.gz: the file does not",
        "4_FLAIR.nii.gz: the file is truncated",
        "gene_sets.gmt: the file contains no",
    ):
        assert part in output


def test_under_five_subjects_is_refused(tmp_path, command):
    status, output = command("check", config=write_study(tmp_path, 4))
    assert status == 1 and "Only 4 " in output


def test_init_spells_out_every_choice_and_never_overwrites(tmp_path, command):
    assert command("init", "study")[0] == 0
    config = read_config(path := tmp_path / "study/config.yaml")
    for section in ("imaging", "genomics", "clinical", "selection", "inference"):
        rules = schema()["properties"][section]["properties"]
        assert {key for key, rule in rules.items() if "default" in rule} - {"sigma"} <= config[section].keys()
    assert config["seed"] == 1 and config["outcome"]["model"] == "cox" and "demo" not in resolve(config)
    assert config["cohort"] == "all" and config["selection"]["multiplicity"] == "effective" and config["simulation"]
    path.write_text("mine")
    assert command("init", "study")[0] == 1 and path.read_text() == "mine"


def test_init_writes_the_whole_demo(tmp_path, command):
    assert command("init", "demo", "--demo")[0] == 0
    assert resolve(read_config(tmp_path / "demo/config.yaml")) == resolve(demo_config())


def test_the_config_from_init_passes_the_check(tmp_path, command):
    write_study(tmp_path, 12, scans=True)
    assert command("init", ".")[0] == command("check")[0] == 0


@pytest.mark.parametrize(
    ("subject", "pattern", "kinds", "enhancing"),
    [
        ("TCGA-CS-4942", "{0}/{0}_1997.02.22_{1}", "t1 t1Gd t2 flair GlistrBoost", 4),
        ("Brats17_TCIA_101_1", "LGG/{0}/{0}_{1}", "t1 t1ce t2 flair seg", 4),
        ("BraTS19_2013_0_1", "{0}/{0}_{1}", "t1 t1ce t2 flair seg", 4),
        ("BraTS20_Training_002", "{0}_{1}", "t1 t1ce t2 flair seg", 4),
        ("BraTS2021_00495", "{0}/{0}_{1}", "t1 t1ce t2 flair seg", 4),
        ("BraTS-GLI-00001-000", "{0}/{0}-{1}", "t1n t1c t2w t2f seg", 3),
        ("UPENN-GBM-00001_11", "images_{1}/{0}_{1}", "T1 T1GD T2 FLAIR automated_approx_segm", 4),
        ("sub-01_ses-pre", "sub-01/ses-pre/anat/{0}_{1}", "T1w ce-gad_T1w T2w FLAIR label-tumor_dseg", 3),
    ],
)
def test_scan_writes_the_sheet_and_proposes_the_labels(tmp_path, command, subject, pattern, kinds, enhancing):
    files = [tmp_path / "scans" / f"{pattern.format(subject, kind)}.nii.gz" for kind in kinds.split()]
    for path in files:
        path.parent.mkdir(parents=True, exist_ok=True)
        save_image(path, np.array([[[0, 1], [2, enhancing]]], np.uint8))
    assert command("init", "study", "--scan", "scans")[0] == 0
    (scans,) = read_sample_sheet(tmp_path / "study/samples.tsv", SEQUENCES)
    assert scans.subject == subject.removesuffix("_ses-pre") and list(scans.files.values()) == list(map(str, files))
    assert read_config(tmp_path / "study/config.yaml")["imaging"]["regions"][2] == {"name": "ET", "labels": [enhancing]}


def test_two_masks_ask_for_a_choice(tmp_path, command, data):
    status, output = command("init", "study", "--scan", data / "mri/tcga_lgg")
    assert status == 1 and "--mask GlistrBoost or --mask GlistrBoost_ManuallyCorrected" in output
    assert not (tmp_path / "study").exists()
    assert command("init", "study", "--scan", data / "mri/tcga_lgg", "--mask", "GlistrBoost")[0] == 0
    expected = read(data / "mri/lgg8_samples.tsv")[:3].map(lambda path: str(data / "mri" / path))
    assert read(tmp_path / "study/samples.tsv").equals(expected)
