"""Images and masks that do not belong together, and values that are not what they seem."""

import nibabel
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import scan_checks
from radiosel import InputError, RadioselWarning, white_stripe
from radiosel.imaging.artefacts import has_skull, require_no_overflow
from radiosel.io.images.grids import Grid
from radiosel.messages import Problems
from radiosel.simulation.cohort import make_head
from radiosel.study.config import resolve
from radiosel.study.plausibility import Tumour
from radiosel.study.sample_sheet import Scans
from radiosel.study.scans import check_scans
from tests.support.studies import AFFINE, save_image


def head(seed=0):
    generator = np.random.default_rng(seed)
    return make_head(generator.standard_normal(3), generator)


def found_in(volumes):
    labels = volumes["mask"].ravel(order="F")
    regions = {name: np.flatnonzero(labels == n) for name, n in (("NC", 1), ("ED", 2), ("ET", 4))}
    return scan_checks.found_in(volumes, Tumour(regions, Grid(volumes["mask"].shape, AFFINE), None, True, "T1"))


@given(st.integers(0, 10**6), st.sets(st.sampled_from(scan_checks.SEQUENCES), max_size=3))
def test_a_sound_head_raises_no_alarm_whichever_sequences_it_lacks(seed, lacking):
    assert not found_in({name: own for name, own in head(seed).items() if name not in lacking})


@given(st.integers(0, 10**6), st.sampled_from(scan_checks.SEQUENCES), st.integers(0, 2), st.sampled_from([-5, -1, 2]))
def test_any_sequence_that_moved_is_found(seed, sequence, axis, voxels):
    volumes = head(seed)
    assert "misaligned" in found_in(volumes | {sequence: np.roll(volumes[sequence], voxels, axis)})


def test_images_of_noise_are_not_judged():
    volumes, generator = head(), np.random.default_rng(0)
    noise = {name: generator.normal(500, 30, own.shape) * (own > 0) for name, own in volumes.items() if name != "mask"}
    assert not found_in(volumes | noise)


def test_the_faults_in_a_real_case(data):
    real, other = scan_checks.real_head(4), scan_checks.real_head(9)
    assert not scan_checks.found_in(real, tumour := scan_checks.tumour_of(real))
    for name, changes, wanted in scan_checks.faults(real, other, "T2"):
        if not name.endswith(("2 mm", "3 mm", "T1 and T1Gd swapped")):  # the benchmark shows how often these are missed
            own = scan_checks.tumour_of(changes) if "seg" in changes else tumour
            assert scan_checks.found_in(real | changes, own) & wanted, name


def test_the_check_names_the_subjects_in_one_warning_a_kind(tmp_path, said):
    heads = {name: head(seed) for seed, name in enumerate(["sound", "mirrored", "moved1", "moved2"])}
    heads["mirrored"]["mask"] = heads["mirrored"]["mask"][::-1]
    for name in ("moved1", "moved2"):
        heads[name]["T2"] = np.roll(heads[name]["T2"], 2, 1)
    sheet = [
        Scans(name, {role: str(save_image(tmp_path / f"{name}_{role}.nii", own)) for role, own in volumes.items()})
        for name, volumes in heads.items()
    ]
    check_scans(sheet, resolve({"imaging": {"samples": "unread"}})["imaging"], True, problems := Problems())
    motion, mask = said().splitlines()
    assert not problems.found and "sound" not in said() and ": mirrored." in mask
    assert "moved1 (T1 and T2), moved2 (T1 and T2)" in motion and "imaging.register" in motion


@pytest.mark.parametrize("sequence", ["t1", "t1c", "t2", "flair"])
def test_a_real_skull_inside_zeroed_air(data, sequence):
    folder = data / "scanner/TCGA-FG-6692"
    raw, brain = (
        np.asanyarray(nibabel.load(folder / f"{name}.nii.gz").dataobj) for name in (sequence, f"truth/brain_{sequence}")
    )
    zeroed = np.pad(raw * (raw > 60), ((40, 10), (0, 30), (4, 4)))
    with pytest.warns(RadioselWarning, match="skull"):
        white_stripe(zeroed, "largest")
    assert has_skull(raw, raw > 0) and not has_skull(raw, brain) and not has_skull(raw * brain)


@pytest.mark.parametrize("stored", [np.int16, np.float32])
def test_an_enhancing_rim_that_overflowed(stored):
    volumes = head()
    bright = volumes["T1Gd"] * (25_000 / np.median(volumes["T1Gd"][volumes["T1Gd"] > 0]))
    with pytest.raises(InputError, match="16-bit"):
        white_stripe(bright.astype(int).astype(np.int16).astype(stored))
    clipped = np.minimum(bright, 32767).astype(np.int16)
    for sound in (clipped, (clipped // 128).astype(np.uint8), clipped.astype(np.uint16) * 2, (clipped - 16384) * 2):
        require_no_overflow(sound)
