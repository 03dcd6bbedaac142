"""Registration, the moving of masks, bias correction and volumes."""

import sys
import types
from dataclasses import replace
from pathlib import Path

import nibabel
import numpy as np
import pytest
import SimpleITK as sitk
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from benchmarks.registration import from_the_scanner, motion, registering
from radiosel import InputError, white_stripe
from radiosel.imaging.volumes import Volumes
from radiosel.io.images import open_image
from radiosel.io.images.grids import Grid, resample_image, resample_labels, resample_places
from radiosel.messages import Problems, collect
from radiosel.pipeline.subject import measure_subject
from radiosel.records.scans import Extracted
from radiosel.simulation.cohort import make_head
from radiosel.study.brain_extraction import extract_brain
from radiosel.study.config import resolve
from radiosel.study.placement import register_scans
from radiosel.study.sample_sheet import Scans
from radiosel.study.scan_steps import steps_needed
from radiosel.study.scans import check_scans, open_quietly
from tests.inputs.test_images import write_dicom
from tests.support.studies import AFFINE, save_image

HEAD = make_head(np.zeros(3), np.random.default_rng(0))
CENTRE = nibabel.affines.apply_affine(AFFINE, [20, 24, 18])
MOTION = motion(CENTRE, 12, 10, np.random.default_rng(0))
SEQUENCES = [{"name": "T1", "peak": "last"}, {"name": "T2", "peak": "largest"}]
BRAIN = (HEAD["T1"] > 0).astype(np.uint8)


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return {role: save_image(f"{role}.nii", HEAD[role]) for role in ("T1", "T2", "mask")}


def settings(**more):
    return resolve({"imaging": {"samples": "unread", "sequences": SEQUENCES, **more}})["imaging"]


def measured(files, extracted=None, **more):
    imaging = settings(**more)
    with collect():
        found = register_scans(open_quietly(files, imaging)) if imaging["register"] else None
        return measure_subject("a", imaging, files, found, extracted)


def means(intensities):
    return {name: np.average(own.values, weights=own.weights) for name, own in intensities.samples.items()}


@given(st.integers(0, 10**6))
def test_a_region_moves_as_its_whole_volume_does(seed):
    generator = np.random.default_rng(seed)
    grid = Grid(BRAIN.shape, AFFINE)
    target = Grid((30, 55, 17), motion(CENTRE, 60 * generator.random(), 40, generator) @ AFFINE * [1.3, 0.9, 2.1, 1])
    expected = resample_labels(HEAD["mask"], grid, target).ravel(order="F")
    found = resample_places(np.flatnonzero(HEAD["mask"].ravel(order="F")), grid, target)
    np.testing.assert_array_equal(found, np.flatnonzero(expected))


def test_a_linear_image_is_resampled_exactly():
    def ramp(grid):
        return nibabel.affines.apply_affine(grid.affine, np.moveaxis(np.indices(grid.shape), 0, -1)) @ [1, -2, 3]

    grid, inner = (
        Grid(BRAIN.shape, AFFINE),
        Grid(BRAIN.shape, MOTION @ AFFINE).box(np.full(3, 12), np.array([20, 25, 23])),
    )
    np.testing.assert_allclose(resample_image(ramp(grid), grid, inner), ramp(inner), atol=1e-3)
    assert np.isnan(resample_image(ramp(inner), inner, grid)[0]).all()


@pytest.mark.parametrize("drawn_on", ["T1", "T2"])
def test_the_masks_follow_the_head_and_the_images_stay(files, tmp_path, drawn_on):
    still = measured(files | {"brain_mask": save_image("brain.nii", BRAIN)})
    turned = nibabel.Nifti1Image(HEAD["T2"], MOTION @ AFFINE).as_reoriented(np.array([[1, -1], [0, 1], [2, 1]]))
    nibabel.save(turned, "T2.nii")
    files["T2"] = str(write_dicom(sitk.ReadImage("T2.nii"), tmp_path / "series"))
    elsewhere = {"T1": "brain.nii", "T2": "mask.nii"}[drawn_on]  # so the two masks lie on different sequences
    save_image(elsewhere, BRAIN if drawn_on == "T1" else HEAD["mask"], MOTION @ AFFINE)
    found = measured(files | {"brain_mask": "brain.nii"}, register=True)
    assert found.summary.reference == drawn_on and not found.summary.findings
    assert means(found) == pytest.approx(means(still)) and found.summary.groups == still.summary.groups
    points = nibabel.affines.apply_affine(AFFINE, np.argwhere(BRAIN))
    expected = np.linalg.norm(nibabel.affines.apply_affine(MOTION, points) - points, axis=1).mean()
    moved = {own.sequence: own.moved_mm for own in found.summary.motions if not own.flags}
    assert moved == pytest.approx(dict.fromkeys(["T1", "T2"], expected) | {drawn_on: 0}, abs=0.5)


@pytest.mark.slow
def test_the_number_of_threads_changes_nothing(files):
    save_image("T2.nii", HEAD["T2"], MOTION @ AFFINE)
    before, found = sitk.ProcessObject.GetGlobalDefaultNumberOfThreads(), []
    for threads in (1, 5):
        sitk.ProcessObject.SetGlobalDefaultNumberOfThreads(threads)
        own = measured(files, register=True, bias_correction="n4").summary
        found.append((own.motions, own.images))
    sitk.ProcessObject.SetGlobalDefaultNumberOfThreads(before)
    assert found[0] == found[1]


@pytest.mark.parametrize("image", [np.random.default_rng(0).integers(1, 900, BRAIN.shape, np.int16), 0 * BRAIN])
def test_an_image_that_cannot_be_registered_is_not_measured(files, image):
    save_image("T2.nii", image)
    found = measured(files, register=True)
    assert found.summary.motions[1].flags == ["failed"] and {name[:2] for name in found.samples} == {"T1"}
    save_image("T2.nii", image, MOTION @ AFFINE), save_image("brain.nii", BRAIN, MOTION @ AFFINE)
    with pytest.raises(InputError, match="T2.nii"):
        measured(files | {"brain_mask": "brain.nii"}, register=True)


def test_a_shared_grid_leaves_the_reference_in_doubt_until_it_is_named(files):
    save_image("T1.nii", np.roll(HEAD["T1"], 1, 1))
    assert "reference_assumed" in {each.kind for each in measured(files, register=True).summary.findings}
    named = measured(files, register=True, reference="T2")
    assert not named.summary.findings
    save_image("T1.nii", HEAD["T1"])
    assert means(named) == pytest.approx(means(measured(files)))


def test_a_mask_that_is_not_on_the_named_reference_stops(files):
    save_image("T2.nii", HEAD["T2"], MOTION @ AFFINE)
    with pytest.raises(InputError, match="imaging.register"):
        open_quietly(files, settings())
    with pytest.raises(InputError, match="imaging.reference"):
        open_quietly(files, settings(register=True, reference="T2"))
    save_image(
        "mask.nii",
        HEAD["mask"].repeat(3, 2),
        AFFINE @ [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1 / 3, -1 / 3], [0, 0, 0, 1]],
    )
    with pytest.raises(InputError, match="imaging.reference"):
        open_quietly(files, settings(register=True, resample_mask=True))
    found = open_quietly(files, settings(register=True, reference="T1", resample_mask=True))
    np.testing.assert_array_equal(found.regions["ET"], np.flatnonzero(HEAD["mask"].ravel(order="F") == 4))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["TCGA-FG-6692", "TCGA-DU-7294"])
def test_real_cases_agree_with_ants(data, tmp_path, name):
    case = from_the_scanner(name, tmp_path)
    found = register_scans(open_quietly(case.files, registering()))
    assert max(case.errors({sequence: own.matrix for sequence, own in found.items()})) < 1
    with collect():
        summary = measure_subject(name, registering(), case.files, found).summary
    assert not summary.findings and not any(own.flags for own in summary.motions)
    if "brain_mask" in case.files:
        wanted = white_stripe(case.files["T2"], "largest", brain_mask=case.brain.replace("_t1.", "_t2."))
        assert abs(summary.images[2].mu - wanted.mu) < wanted.sigma == pytest.approx(summary.images[2].sigma, rel=0.2)


@pytest.mark.slow
def test_a_mirrored_image_and_another_patients_are_flagged(data, tmp_path):
    case = from_the_scanner("TCGA-FG-6692", tmp_path)
    image = nibabel.load(case.files["FLAIR"])
    files = {role: path for role, path in case.files.items() if role != "T1Gd"} | {
        "T2": str(data / "scanner/TCGA-DU-7294/stripped_t2.nii.gz"),
        "FLAIR": str(save_image(tmp_path / "mirrored.nii", np.asanyarray(image.dataobj)[::-1], image.affine)),
    }
    with collect():
        found = measure_subject("a", registering(), files, register_scans(open_quietly(files, registering())))
    assert [bool(own.flags) for own in found.summary.motions] == [False, True, True]


@pytest.mark.slow
def test_n4_takes_away_a_planted_field_and_leaves_the_tumour(files):
    del files["T2"]
    clean = measured(files)
    save_image("T1.nii", HEAD["T1"] * np.exp(np.linspace(-0.35, 0.35, 40))[:, None, None].astype(np.float32))
    biased, corrected = measured(files), measured(files, bias_correction="n4")

    def error(found):
        """In the regions' brightness beside white matter, as a share of it."""
        ours, theirs = ((np.array([*means(own).values()]), own.summary.images[0]) for own in (found, clean))
        return abs(ours[0] * ours[1].sigma / ours[1].mu - theirs[0] * theirs[1].sigma / theirs[1].mu).max()

    assert error(corrected) < 0.02 < 0.05 < error(biased)


def test_init_sees_what_the_scans_need(files):
    def keys(**changes):
        own = files | {role: save_image(f"new_{role}.nii", *image) for role, image in changes.items()}
        return set(steps_needed([Scans("a", own)], ["T1", "T2"], True).keys())

    noisy = np.where(BRAIN, HEAD["T1"], np.random.default_rng(0).rayleigh(15, BRAIN.shape))
    assert keys() == keys(T1=[noisy], brain_mask=[BRAIN]) == set()
    assert keys(T2=[np.roll(HEAD["T2"], 2, 0)]) == keys(T2=[HEAD["T2"], MOTION @ AFFINE]) == {"register"}
    assert keys(T1=[noisy]) == {"brain_extraction"}


def test_a_brain_from_deepbet_is_used_as_a_given_one_is(files, monkeypatch):
    """With a threshold in place of the network, which `benchmarks/brain_extraction.py` runs itself."""

    def run_bet(input_paths, mask_paths, **options):
        image = nibabel.load(input_paths[0])
        save_image(mask_paths[0], ndimage.binary_fill_holes(image.get_fdata() > 90).astype(np.uint8), image.affine)

    monkeypatch.setattr("radiosel.study.brain_extraction.find_spec", lambda name: sys.modules.get(name))
    save_image("T1.nii", np.where(BRAIN, HEAD["T1"], np.random.default_rng(0).uniform(1, 40, BRAIN.shape)))
    with pytest.raises(InputError, match="brain_extraction"):
        measured(files)
    given_mask = files | {"brain_mask": save_image("brain.nii", BRAIN)}
    for own, asks in ((files, True), (given_mask, False)):
        with collect():
            check_scans([Scans("a", own)], settings(brain_extraction="deepbet"), True, problems := Problems())
        assert ["radiosel[brain]" in problem for problem in problems.found] == [True] * asks
    monkeypatch.setitem(sys.modules, "deepbet", types.SimpleNamespace(run_bet=run_bet))
    brain = Extracted.of("T1", extract_brain(image := open_image(Path("T1.nii"))))
    assert measured(files, brain, brain_extraction="deepbet").summary.images == measured(given_mask).summary.images
    with pytest.raises(InputError, match="not plausible"):
        extract_brain(replace(image, grid=Grid(BRAIN.shape, np.eye(4))))


@given(st.integers(0, 10**6))
def test_volumes_are_counts_times_the_voxels_size(seed):
    generator = np.random.default_rng(seed)
    sides, (core, rim) = generator.uniform(0.4, 6, 3), generator.integers(1, 500, 2)
    affine = motion(CENTRE, 9, 50, generator) @ np.diag([*sides * [-1, 1, 1], 1])
    regions = {"NC": np.arange(core), "tumour": np.arange(core + rim), "ET": np.arange(0)}
    found, voxel = Volumes.of(regions, affine).phenotypes(), sides.prod() / 1000
    sizes = {"NC": core, "tumour_region": core + rim, "ET": 0}
    expected = {f"size_{name}": (count * voxel) ** (1 / 3) for name, count in (sizes | {"tumour": core + rim}).items()}
    assert found == pytest.approx(expected | {f"share_{name}": count / (core + rim) for name, count in sizes.items()})


def test_volumes_come_from_the_masks_own_grid(files):
    fine = HEAD["mask"].repeat(3, axis=2)
    fine[:, :, ::3] = 0  # voxels that resampling never sees
    save_image("mask.nii", fine, AFFINE @ [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1 / 3, -1 / 3], [0, 0, 0, 1]])
    assert open_quietly(files, settings(resample_mask=True)).volumes.whole == pytest.approx(
        (fine > 0).sum() * 0.064 / 3
    )
