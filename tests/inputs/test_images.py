import gzip
import locale

import nibabel
import numpy as np
import pytest
import SimpleITK as sitk

from radiosel import InputError, density_pca, white_stripe
from radiosel.io.images import onto, open_image
from radiosel.simulation.cohort import make_head
from radiosel.study.config import resolve
from radiosel.study.scans import open_scans
from tests.support import read
from tests.support.studies import AFFINE, save_image

HEAD = make_head(np.zeros(3), np.random.default_rng(0))
IMAGE, MASK = HEAD["T1"], HEAD["mask"]


def opened(image, mask, **settings):
    imaging = resolve({"imaging": {"samples": "unread", **settings}})["imaging"]
    return open_scans({"T1": str(image), "mask": str(mask)}, imaging)


def assert_clean(scans):
    np.testing.assert_array_equal(scans.images["T1"].voxels(), IMAGE)
    for region, label in (("NC", 1), ("ED", 2), ("ET", 4)):
        np.testing.assert_array_equal(scans.regions[region], np.flatnonzero(MASK.ravel(order="F") == label))


def moved(millimetres):
    return AFFINE + np.outer([millimetres, 0, 0, 0], [0, 0, 0, 1])


@pytest.fixture
def image(tmp_path):
    return save_image(tmp_path / "image.nii.gz", IMAGE)


@pytest.fixture
def mask(tmp_path):
    return save_image(tmp_path / "mask.nii.gz", MASK)


def test_headers_may_differ_by_rounding_up_to_a_capped_tolerance(image, mask):
    assert_clean(opened(image, save_image(mask, MASK, moved(0.01))))
    assert_clean(opened(image, save_image(mask, MASK, moved(0.3)), tolerance_mm=0.4))
    with pytest.raises(InputError, match="different voxel grid"):
        opened(image, mask)
    with pytest.raises(InputError, match="tolerance_mm: 5.0 is greater than the maximum"):
        opened(image, mask, tolerance_mm=5)


@pytest.mark.parametrize("turn", [[[0, -1], [1, 1], [2, 1]], [[2, 1], [0, -1], [1, -1]]])
def test_flipped_and_permuted_axes_are_reoriented(image, mask, turn, said):
    nibabel.save(nibabel.Nifti1Image(MASK, AFFINE).as_reoriented(np.array(turn)), mask)
    assert_clean(opened(image, mask))
    assert "axes were reordered" in said()


def test_a_mask_on_another_grid_stops_or_is_resampled_on_request(image, mask, said):
    save_image(mask, MASK.repeat(3, axis=2), AFFINE @ [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1 / 3, -1 / 3], [0, 0, 0, 1]])
    with pytest.raises(InputError, match=r"40 x 48 x 108 voxels.*40 x 48 x 36 voxels.*resample_mask: true"):
        opened(image, mask)
    assert_clean(opened(image, mask, resample_mask=True))
    assert "resampled" in said()


def test_a_shared_shear_is_accepted_and_the_sform_wins(image, mask, said):
    sheared = AFFINE + np.outer([0.4, 0, 0, 0], [0, 1, 0, 0])
    disagreeing = nibabel.Nifti1Image(MASK, sheared)
    disagreeing.set_qform(moved(30), 1, update_affine=False)
    nibabel.save(disagreeing, mask)
    assert_clean(opened(save_image(image, IMAGE, sheared), mask))
    assert "The sform was used" in said()


@pytest.mark.parametrize("factor", [0.99997, 0.988])
def test_nearly_whole_labels_are_rounded(image, mask, factor, said):
    assert_clean(opened(image, save_image(mask, (MASK * factor).astype(np.float32))))
    assert "rounded" in said()


@pytest.mark.parametrize(
    ("volume", "message"),
    [
        (MASK * np.float32(0.6), "fractional values"),
        (IMAGE, "given as the mask"),
        ((IMAGE // 8).astype(np.uint8), "given as the mask"),
        (np.where(MASK == 4, 3, MASK), "no region includes 3. Enhancing tumour is 4 .* 3 in BraTS from 2023"),
        (np.stack([MASK, MASK], axis=-1), r"shape \(40, 48, 36, 2\)"),
    ],
)
def test_what_is_no_mask_is_refused(image, mask, volume, message):
    with pytest.raises(InputError, match=f"mask.nii.gz.*{message}"):
        opened(image, save_image(mask, volume))


def test_ignored_labels_and_a_trailing_axis(image, mask):
    volume = MASK.copy()
    volume[0, 0, 0] = 9
    assert_clean(opened(save_image(image, IMAGE[..., None]), save_image(mask, volume), ignore_labels=[9]))


def test_scale_slopes_and_byte_order(image, mask):
    header = nibabel.Nifti1Header(endianness=">")
    header.set_data_dtype(">i2")
    stored = nibabel.Nifti1Image((IMAGE * 2 - 10).astype(">i2"), AFFINE, header)
    stored.header.set_slope_inter(0.5, 5)
    nibabel.save(stored, image)
    assert_clean(opened(image, mask))


def test_a_gz_name_without_compression_is_read(image, mask, said):
    image.write_bytes(gzip.decompress(image.read_bytes()))
    assert_clean(opened(image, mask))
    assert "not compressed" in said()


@pytest.mark.parametrize("name", ["cut.nii.gz", "cut.nii", "cut.nrrd", "cut.mha"])
def test_files_that_are_cut_short_are_all_named(tmp_path, image, name):
    sitk.WriteImage(sitk.ReadImage(image), path := tmp_path / name)
    path.write_bytes(path.read_bytes()[:-3000])
    with pytest.raises(InputError) as caught:
        opened(path, tmp_path / "absent.nii")
    assert [problem.split(":")[0] for problem in caught.value.problems] == [str(path), str(tmp_path / "absent.nii")]


def write_dicom(volume, folder):
    folder.mkdir()
    setting = locale.setlocale(locale.LC_ALL)  # the DICOM writer changes it
    writer, direction = sitk.ImageFileWriter(), volume.GetDirection()
    writer.KeepOriginalImageUIDOn()
    for index in range(volume.GetDepth()):
        tags = {
            "0008|0060": "MR",
            "0020|000e": "1.2.826.0.1.3680043.2.1125.1",
            "0020|0032": "\\".join(map(str, volume.TransformIndexToPhysicalPoint((0, 0, index)))),
            "0020|0037": "\\".join(map(str, direction[0::3] + direction[1::3])),
        }
        layer = sitk.Cast(volume[:, :, index], sitk.sitkInt16)
        for tag, value in tags.items():
            layer.SetMetaData(tag, value)
        writer.SetFileName(folder / f"{index * 7919 % 1000}.dcm")  # names that do not give the order
        writer.Execute(layer)
    locale.setlocale(locale.LC_ALL, setting)
    return folder


def converted(path, folder, form):
    if form == "dicom":
        return write_dicom(sitk.ReadImage(path), folder / path.name.split(".nii")[0])
    sitk.WriteImage(sitk.ReadImage(path), copy := folder / path.name.replace("nii.gz", form))
    return copy


def test_a_dicom_series_with_a_missing_slice_is_refused(tmp_path, image, mask):
    folder = converted(image, tmp_path, "dicom")
    np.testing.assert_array_equal(onto(open_image(folder), open_image(image), 0.01).voxels(), IMAGE)
    (folder / f"{10 * 7919 % 1000}.dcm").unlink()
    with pytest.raises(InputError, match="unevenly spaced"):
        open_image(folder)


@pytest.mark.parametrize("interleaved", [True, False])
def test_a_dicom_series_with_two_echoes_is_refused_as_such(tmp_path, image, interleaved):
    folder = converted(image, tmp_path, "dicom")
    for file in list(folder.iterdir()):
        file.with_name(f"{file.stem}b.dcm" if interleaved else f"echo{file.name}").write_bytes(file.read_bytes())
    with pytest.raises(InputError, match="72 images at 36 slice positions"):
        open_image(folder)


@pytest.mark.slow
def test_real_cases_give_the_same_phenotypes_in_every_format(data, tmp_path):
    cases = read(data / "mri/lgg8_samples.tsv").iloc[[0, 1, 5]]

    def phenotypes(convert):
        samples = []
        for case in cases.itertuples():
            image = convert(data / "mri" / case.FLAIR)
            scans, stripe = opened(image, convert(data / "mri" / case.mask)), white_stripe(image, "largest")
            samples.append(
                (scans.images["T1"].voxels().ravel(order="F")[scans.regions["ED"]] - stripe.mu) / stripe.sigma
            )
        return density_pca(samples).scores

    expected = phenotypes(lambda path: path)
    for form in ("nii", "nrrd", "mha", "dicom"):
        np.testing.assert_allclose(phenotypes(lambda path, f=form: converted(path, tmp_path, f)), expected, atol=1e-6)
