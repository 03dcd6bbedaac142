import nibabel
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from radiosel import InputError, white_stripe
from radiosel.imaging.foreground import foreground
from radiosel.imaging.quality import stripe_flags
from radiosel.imaging.stripe import find_stripe, stripe_around
from radiosel.simulation.cohort import make_head
from tests.support import read

HEAD = make_head(np.zeros(3), np.random.default_rng(0))["T1"]
CLEAN = white_stripe(HEAD)


@pytest.fixture(scope="module")
def real(data):
    """One row an image: R's values, ours, ours in other units, and the flags of ours and of R's default bins."""
    cases, reference = read(data / "mri/cases.tsv"), read(data / "reference/whitestripe_R.tsv", index_col=[0, 1])
    failed, rows = read(data / "reference/whitestripe_R_default_bins.tsv", index_col=[0, 1]), []
    for (case, sequence), row in reference.iterrows():
        if case in cases.index:
            volume = np.asanyarray(nibabel.load(data / "mri" / cases.loc[case, sequence]).dataobj)
            brain = foreground(volume, None)
            ours, default = find_stripe(brain, row.peak), failed.loc[case, sequence]
            found = {"shift": abs(ours.mu - row.mu) / row.sigma, "ratio": ours.sigma / row.sigma}
            for factor in (0.001, 7.3):
                scaled = white_stripe(volume.astype(np.float32) * np.float32(factor), row.peak)
                found[factor] = abs(scaled.mu / factor - ours.mu) < 0.5 * ours.sigma
                found[factor] &= abs(scaled.sigma / factor / ours.sigma - 1) < 0.1
            found |= {"flagged": bool(stripe_flags(brain, ours)), "failed": abs(default.mu - row.mu) > 10 * row.sigma}
            flags = [] if np.isnan(default["mode"]) else stripe_flags(brain, stripe_around(brain, default["mode"]))
            rows.append(found | {"caught": "off_bulk" in flags})
    return pd.DataFrame(rows)


def test_real_images_match_r(real):
    assert len(real) >= 38
    assert ((real["shift"] < 1) & (abs(real.ratio - 1) < 0.06)).mean() >= 0.9
    assert real["shift"].median() < 0.25 and real["shift"].max() < 10


def test_real_images_in_other_units(real):
    assert real[0.001].mean() >= 0.9 and real[7.3].mean() >= 0.9


def test_failed_stripes_are_flagged_and_sound_ones_are_not(real):
    assert real.failed.sum() == 2 and real.caught.equals(real.failed)
    assert real.flagged.sum() <= 1


def test_each_rule_finds_its_peak():
    generator = np.random.default_rng(0)
    voxels = np.concatenate([generator.normal(300, 30, 90_000), generator.normal(500, 25, 40_000)]).round()
    assert white_stripe(voxels, "last").mu == pytest.approx(500, abs=4)
    assert white_stripe(voxels, "largest").mu == pytest.approx(300, abs=4)


@given(st.floats(1e-4, 1e4))
def test_units_do_not_matter(factor):
    scaled = white_stripe(HEAD * factor)
    assert (scaled.mu / factor, scaled.sigma / factor) == pytest.approx((CLEAN.mu, CLEAN.sigma))


def with_bright_voxels():
    volume = HEAD.astype(float)
    volume[20, 24, 10:14] = 1e6
    return volume


@pytest.mark.parametrize(
    "volume",
    [
        HEAD.astype(np.float32),
        np.where(HEAD > 0, HEAD, np.nan),
        np.where(HEAD > 0, HEAD, -1024),
        np.where(HEAD > 0, HEAD, 7),
        with_bright_voxels(),
        HEAD[..., None],
        nibabel.Nifti1Image(HEAD, np.eye(4)),
    ],
    ids=["floats", "nan", "negative background", "raised background", "bright voxels", "trailing axis", "nibabel"],
)
def test_ordinary_blemishes_give_the_clean_stripe(volume):
    stripe = white_stripe(volume)
    assert abs(stripe.mu - CLEAN.mu) < 0.1 * CLEAN.sigma and stripe.sigma == pytest.approx(CLEAN.sigma, rel=0.02)


@pytest.mark.parametrize("kind", ["noisy background", "already normalized"])
def test_an_unclear_background_asks_for_a_brain_mask(kind):
    noise = np.random.default_rng(0).integers(1, 20, HEAD.shape)
    offset = 0 if kind == "noisy background" else 400
    volume = np.where(HEAD > 0, HEAD - offset, 0 if offset else noise)
    with pytest.raises(InputError, match="Give a brain mask"):
        white_stripe(volume)
    assert abs(white_stripe(volume, brain_mask=HEAD > 0).mu + offset - CLEAN.mu) < CLEAN.sigma


def test_a_coarse_image_never_has_zero_spread():
    coarse = HEAD // 40
    assert white_stripe(coarse).sigma > 0 and "coarse" in stripe_flags(foreground(coarse, None), white_stripe(coarse))


@pytest.mark.parametrize(("volume", "message"), [(0 * HEAD, "no finite voxel"), (HEAD > 300, "Is this a mask")])
def test_an_image_without_a_brain_stops(volume, message):
    with pytest.raises(InputError, match=message):
        white_stripe(volume)


def stored_forms(volume):
    """Moved by a cubic spline, then stored in four ways."""
    moved = np.pad(volume, 8).astype(np.float32)
    for axis, shift in enumerate((0.3, 0.4, 0.5)):  # as ndimage.shift, in a tenth of the time
        reach = abs(np.arange(-2, 3) + shift)
        weights = (np.maximum(2 - reach, 0) ** 3 - 4 * np.maximum(1 - reach, 0) ** 3) / 6
        moved = ndimage.correlate1d(ndimage.spline_filter1d(moved, axis=axis, output=np.float32), weights, axis)
    return [form for own in (moved, np.maximum(moved, 0)) for form in (own, own.round().astype(np.int32))]


def test_a_spline_halo_is_left_out():
    for form in stored_forms(HEAD * 15.0):
        assert white_stripe(form).mu == pytest.approx(15 * CLEAN.mu, rel=0.02)


@pytest.mark.parametrize("number", range(10))
def test_real_images_with_a_spline_halo_stay_in_white_matter(data, number):
    volume = np.asanyarray(nibabel.load(data / "mri" / read(data / "mri/cases.tsv")["T1"].iloc[number]).dataobj)
    clean, (box,) = white_stripe(volume), ndimage.find_objects((volume > 0).astype(np.int8))
    for form in stored_forms(volume[box])[::3]:
        stripe = white_stripe(form)
        assert stripe.mu == pytest.approx(clean.mu, rel=0.02)
        assert abs(stripe.mu - clean.mu) < clean.sigma and stripe.sigma == pytest.approx(clean.sigma, rel=0.2)


def test_a_peak_in_the_background_stops():
    air = np.random.default_rng(0).rayleigh(8, HEAD.shape) + 1
    volume = np.pad(np.where(HEAD > 0, HEAD, air), 2)
    with pytest.raises(InputError, match="the peak is background.*Give a brain mask"):
        white_stripe(volume, "largest")
    assert abs(white_stripe(volume, "largest", brain_mask=np.pad(HEAD > 0, 2)).mu - CLEAN.mu) < CLEAN.sigma
