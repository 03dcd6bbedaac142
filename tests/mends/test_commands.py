"""Advice from `radiosel init`, and on the command line."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest

from radiosel import InputError
from radiosel.cli import main
from radiosel.study.config import nested_overrides, read_config
from tests.inputs.test_scan_folders import shells
from tests.support import read
from tests.support.studies import save_image, write_study

PLAIN = ["p1/t1", "p1/seg"]
PATTERNS = "--pattern T1={subject}/t1.nii.gz --pattern mask={subject}/seg.nii.gz"
AS_SHOWN = ["p1/t1", "p1/tumour"]  # in the message's example


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    def run(line, fails=False):
        monkeypatch.chdir(tmp_path)
        assert main(shlex.split(line)) == fails
        return "".join(capsys.readouterr())

    return run


def case(name, files, options, mended, chosen=PLAIN):
    """``mended`` gives the options to try next, or finds them in the message. ``chosen`` are p1's image and mask."""
    return pytest.param(files, options, mended, chosen, id=name)


def its_example(message):
    return "--scan scans " + re.search(r"--pattern '.*'", message)[0]


def its_masks(message):
    return "--scan scans " + " ".join(re.findall(r"--mask \w+", message))


@pytest.mark.parametrize(
    ("files", "options", "mended", "chosen"),
    [
        case("Give --scan FOLDER too", PLAIN, "--mask seg", "--mask seg --scan scans"),
        case(
            "has no meaning with --pattern",
            PLAIN,
            f"--scan scans --mask seg {PATTERNS}",
            f"--scan scans --pattern mask={{subject}}/seg.nii.gz {PATTERNS}",
        ),
        case("is not a folder", PLAIN, "--scan scans/p1/t1.nii.gz", "--scan scans"),
        case("Scan a folder with one", [*AS_SHOWN, "p1/p1_t1"], "--scan scans", its_example, AS_SHOWN),
        case("more than one mask", [*PLAIN, "p1/tumour"], "--scan scans", its_masks),
        case(
            "in no known order",
            [f"sub-1/ses-{s}/sub-1_ses-{s}_{k}" for s in ("a", "b") for k in ("T1w", "dseg")],
            "--scan scans",
            "--scan scans --pattern T1={subject}/ses-b/*T1w.nii.gz --pattern mask={subject}/ses-b/*dseg.nii.gz",
            ["sub-1/ses-b/sub-1_ses-b_T1w", "sub-1/ses-b/sub-1_ses-b_dseg"],
        ),
        case(
            "holds no image whose name",
            ["p1/anatomy", "p1/tumour"],
            "--scan scans",
            lambda message: its_example(message).replace("t1.", "anatomy."),
            ["p1/anatomy", "p1/tumour"],
        ),
        case(
            "name it with --mask",
            ["p1/t1", "p1/drawn"],
            "--scan scans",
            "--scan scans --mask drawn",
            ["p1/t1", "p1/drawn"],
        ),
        case("choose others with --mask", [*PLAIN, "p1/empty"], "--scan scans --mask empty", "--scan scans --mask seg"),
        case(
            "choose others with --mask",
            [*PLAIN, "p1/empty"],
            f"--scan scans {PATTERNS.replace('seg', 'empty')}",
            f"--scan scans {PATTERNS}",
        ),
        case("needs a column and", PLAIN, "--scan scans --pattern t1.nii.gz", f"--scan scans {PATTERNS}"),
        case("Give each one", PLAIN, f"--scan scans {PATTERNS.partition(' --')[0]}", f"--scan scans {PATTERNS}"),
        case("Correct the pattern", PLAIN, f"--scan scans {PATTERNS.replace('.gz', '')}", f"--scan scans {PATTERNS}"),
        case("Narrow it to one file", PLAIN, f"--scan scans {PATTERNS.replace('t1', '*')}", f"--scan scans {PATTERNS}"),
        case(
            "stand for the same text",
            PLAIN,
            f"--scan scans {PATTERNS.replace('T1={', 'T1=p{')}",
            f"--scan scans {PATTERNS}",
        ),
    ],
)
def test_the_mend_gives_the_right_sheet(tmp_path, command, files, options, mended, chosen):
    for name in files:
        (path := tmp_path / "scans" / f"{name}.nii.gz").parent.mkdir(parents=True, exist_ok=True)
        save_image(path, shells(1, 4, 2) * np.uint8("empty" not in name))
    message = command(f"init study {options}", fails=True)
    command(f"init study {mended(message) if callable(mended) else mended}")
    assert read("study/samples.tsv").to_numpy().tolist() == [[f"{tmp_path}/scans/{name}.nii.gz" for name in chosen]]


def test_masks_of_one_region_each(tmp_path, command):
    (folder := tmp_path / "scans/p1").mkdir(parents=True)
    for name in ("t1", "edema_mask", "core_mask"):
        save_image(folder / f"{name}.nii.gz", shells(1, 1, 1))
    command("init study --scan scans", fails=True)
    patterns = (
        f"--pattern {column}={{subject}}/{start}*"
        for column, start in (("T1", "t1"), ("mask_ED", "e"), ("mask_NC", "c"))
    )
    command(f"init study --scan scans {' '.join(patterns)}")
    assert [Path(path).name[0] for path in read("study/samples.tsv").loc["p1", ["T1", "mask_ED", "mask_NC"]]] == [
        *"tec"
    ]


def test_another_visit_can_be_chosen(tmp_path, command):
    for name in (f"sub-1_ses-{visit}_{kind}.nii.gz" for visit in (1, 2) for kind in ("T1w", "dseg")):
        (tmp_path / "scans").mkdir(exist_ok=True)
        save_image(tmp_path / "scans" / name, shells(1, 4, 2))
    assert "sub-1_ses-1" in command("init study --scan scans")
    patterns = "--pattern T1={subject}_ses-2_T1w.nii.gz --pattern mask={subject}_ses-2_dseg.nii.gz"
    assert "Warning" not in command(f"init other --scan scans {patterns}")
    assert read("other/samples.tsv").T1["sub-1"].endswith("sub-1_ses-2_T1w.nii.gz")


def test_a_missing_config_and_one_that_is_in_the_way(tmp_path, command):
    write_study(tmp_path, 12, scans=True)
    command("check", fails=True)
    command("init .")
    assert "12 subjects" in command("check")
    command("init .", fails=True)
    command("init other")
    Path("config.yaml").rename("mine.yaml")
    assert "12 subjects" in command("check --configfile mine.yaml")
    command("init .")
    assert read_config(Path("config.yaml")) == read_config(Path("other/config.yaml"))


def test_overrides():
    entry = "selection={sigma: sd}"
    for line in (f"--config '{entry}' intervals", f"intervals --config {entry}"):
        with pytest.raises(InputError):
            nested_overrides(shlex.split(line))
    assert nested_overrides(shlex.split(f"intervals --config '{entry}'")) == ["intervals", "--config", entry]
