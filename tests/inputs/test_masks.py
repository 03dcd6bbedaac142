"""Masks as people bring them, and whether they can be tumours."""

import json
import re
import struct

import nibabel
import numpy as np
import pytest
import SimpleITK as sitk

from radiosel import InputError, white_stripe
from radiosel.io.images import itk, onto, open_image
from radiosel.io.sources import files_of
from radiosel.messages import Problems, collect
from radiosel.pipeline.subject import measure_subject
from radiosel.report.style import save, sentence
from radiosel.simulation.cohort import make_head
from radiosel.study.config import resolve
from radiosel.study.sample_sheet import read_sample_sheet
from radiosel.study.scans import check_scans, open_scans
from tests.inputs.test_images import HEAD, IMAGE, MASK, assert_clean, converted, moved, opened
from tests.support.spellings import saved
from tests.support.studies import AFFINE, SEQUENCES, save_image, write_scans

PARTS = {"necrosis": MASK == 1, "edema": MASK == 2, "enhancing": MASK == 4}
MILLILITRES = {name: [pytest.approx(0.064 * (n == MASK).sum())] for name, n in (("NC", 1), ("ED", 2), ("ET", 4))}
OTHER = make_head(np.ones(3), np.random.default_rng(0))["T1"]  # the same tumour's shape, and other intensities


@pytest.fixture(autouse=True)
def _here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_image("image.nii.gz", IMAGE), save_image("other.nii.gz", OTHER), save_image("mask.nii.gz", MASK)


def settings(sequences=("T1",), **more):
    sequences = [{"name": name, "peak": "last"} for name in sequences]
    return resolve({"imaging": {"samples": "samples.tsv", "sequences": sequences, **more}})["imaging"]


@pytest.fixture
def check(tmp_path):
    """Gives the regions' volumes, and the warnings."""

    def run(*rows, header=("subject", "T1", "mask"), sequences=("T1",), **more):
        sheet = read_sample_sheet(saved(tmp_path / "samples.tsv", [header, *rows]), sequences)
        with collect() as messages:
            checked = check_scans(sheet, settings(sequences, **more), True, problems := Problems())
        problems.stop_if_any()
        return checked.volumes, "\n".join(each["text"] for each in messages if each["level"] == "warning")

    return run


def slicer(path, layers, box=(slice(None),) * 3):
    """``layers`` holds each layer's segments by name, numbered from 1 in their order."""
    volumes = [sum(n * part for n, part in enumerate(own.values(), 1)).astype(np.uint8) for own in layers]
    images = [sitk.ReadImage(save_image("layer.nii", volume))[box] for volume in volumes]
    image = sitk.Compose(images) if len(images) > 1 else images[0]
    segments = [(name, layer, n) for layer, own in enumerate(layers) for n, name in enumerate(own, 1)]
    for place, segment in enumerate(segments):
        for key, value in zip(("Name", "Layer", "LabelValue"), segment, strict=True):
            image.SetMetaData(f"Segment{place}_{key}", str(value))
    sitk.WriteImage(image, path, useCompression=True)
    return path


def test_a_brain_mask_and_tissue_classes_are_no_tumour(check):
    with pytest.raises(InputError, match="brain.nii: the mask's regions cover 100% of the brain"):
        check(["a", "image.nii.gz", save_image("brain.nii", (IMAGE > 0).astype(np.uint8))])
    part = (IMAGE > 0) & (np.arange(36) < 18)
    assert "cover 50% of the brain" in check(["a", "image.nii.gz", save_image("half.nii", part.astype(np.uint8))])[1]
    row = ["a", "image.nii.gz", save_image("classes.nii", np.where((MASK == 0) & (IMAGE > 0), np.uint8(7), MASK))]
    with pytest.raises(InputError, match="100% of the brain.*ignore_labels"):
        check(row, regions=[{"name": "all", "labels": [1, 2, 4, 7]}])
    assert check(row, ignore_labels=[7]) == (MILLILITRES, "")


@pytest.mark.parametrize("background", [0, -1024])
def test_a_tumour_where_an_image_has_no_data(check, background):
    def slab(top):
        save_image("slab.nii", np.where((IMAGE > 0) & (np.arange(36) < top), OTHER, background).astype(np.int16))
        return f"{(MASK[:, :, top:] > 0).sum() / (MASK > 0).sum():.0%} of the tumour"

    both = {"header": ("subject", "T1", "T2", "mask"), "sequences": ("T1", "T2")}
    assert slab(21) in check(["a", "image.nii.gz", "slab.nii", "mask.nii.gz"], **both)[1]
    with pytest.raises(InputError, match=f"{slab(17)}.*background of T2.*empty its cell"):
        check(["a", "image.nii.gz", "slab.nii", "mask.nii.gz"], **both)
    assert check(["a", "image.nii.gz", "", "mask.nii.gz"], **both) == (MILLILITRES, "")


def test_outside_the_brain_an_image_may_be_cut_to_its_tumour(check):
    row = ["a", save_image("cut.nii", IMAGE * (MASK > 0)), "mask.nii.gz"]
    assert check(row, normalization="none") == (MILLILITRES, "")


def test_the_tumour_that_resampling_loses_is_counted(check):
    def shifted(voxels):
        save_image("far.nii", MASK, AFFINE + np.outer([0, 0, 4 * voxels, 0], [0, 0, 0, 1]))
        return f"{(MASK[:, :, 36 - voxels :] > 0).sum() / (MASK > 0).sum():.0%} of"

    row = ["a", "image.nii.gz", "far.nii"]
    assert f"{shifted(15)} the tumour lies outside" in check(row, resample_mask=True, normalization="none")[1]
    with pytest.raises(InputError, match=f"{shifted(22)} the tumour lies outside"):
        check(row, resample_mask=True)
    with pytest.raises(InputError, match=f"{shifted(22)} it lies outside") as caught:
        check(row)
    assert "resample_mask" not in str(caught.value)


@pytest.mark.parametrize("affine", [None, np.eye(4)])
@pytest.mark.parametrize("resample", [False, True])
def test_a_mask_without_orientation_is_never_mirrored(affine, resample):
    centred = np.diag([1.0, 1, 1, 1])
    centred[:3, 3] = -(np.array(MASK.shape) - 1) / 2
    image = save_image("image.nii", IMAGE, centred)
    with pytest.raises(InputError, match=r"bare.nii: .*orientation"):
        opened(image, save_image("bare.nii", MASK, affine), resample_mask=resample)
    assert_clean(opened(image, save_image("bare.nii", MASK, nibabel.load(image).affine)))
    assert_clean(opened(save_image(image, IMAGE, affine), save_image("bare.nii", MASK, affine)))


def test_the_advised_tolerance_is_enough_and_allowed():
    with pytest.raises(InputError, match="0.3 mm apart") as caught:
        opened("image.nii.gz", mask := save_image("near.nii", MASK, moved(0.3)))
    advised = float(re.search(r"tolerance_mm: ([\d.]+)\.", str(caught.value))[1])
    assert_clean(opened("image.nii.gz", mask, tolerance_mm=advised))
    with pytest.raises(InputError, match=r"0.7 mm apart\. If the two are aligned in space, set imaging.resample_mask"):
        opened("image.nii.gz", save_image(mask, MASK, moved(0.7)))
    with pytest.raises(InputError, match=r"0.3 mm apart\. Co-register.*order=0"):
        white_stripe("image.nii.gz", brain_mask=save_image(mask, MASK, moved(0.3)))


@pytest.mark.parametrize(
    "layers",
    [[["enhancing", "necrosis", "edema"]], [["edema"], ["enhancing", "necrosis"]], [[name] for name in PARTS]],
)
@pytest.mark.parametrize("box", [(slice(None),) * 3, (slice(2, 39), slice(5, 44), slice(6, 30))])
def test_slicer_segments_are_matched_by_name(layers, box, said):
    path = slicer("a.seg.nrrd", [{name: PARTS[name] for name in own} for own in layers], box)
    assert_clean(opened("image.nii.gz", path))
    assert "by name" in said()


def test_overlapping_layers_count_in_both_regions(check):
    path = slicer("a.seg.nrrd", [{"whole": MASK > 0}, {"core": MASK == 1}])
    regions = [{"name": "core", "labels": [1]}, {"name": "whole", "labels": [2]}]
    volumes, warnings = check(["a", "image.nii.gz", path], regions=regions)
    assert volumes == {"core": MILLILITRES["NC"], "whole": [pytest.approx(0.064 * (MASK > 0).sum())]}
    assert f"share {(MASK == 1).sum()} voxels" in warnings


def test_segments_that_no_region_is_named_after_must_agree(check):
    first, second = {"dead": MASK == 1, "rim": MASK == 4}, {"rim": MASK == 4, "dead": MASK == 1}
    rows = ["a", "image.nii.gz", slicer("a.seg.nrrd", [first])], ["b", "other.nii.gz", slicer("b.seg.nrrd", [second])]

    def named(*names):
        return check(*rows, regions=[{"name": name, "labels": [n]} for n, name in enumerate(names, 1)])

    with pytest.raises(InputError, match="b.seg.nrrd: the segment rim .*the segments' names"):
        named("A", "B")
    with pytest.raises(InputError, match="no region is named rim"):
        named("dead", "B")
    assert named("dead", "rim")[0] == {"dead": MILLILITRES["NC"] * 2, "rim": MILLILITRES["ET"] * 2}
    slicer("b.seg.nrrd", [{"cavity": MASK == 1, "rim": MASK == 4}])
    assert re.search("segment dead in .*a.seg.nrrd, but to cavity in", named("dead", "rim")[1])


def test_swapped_labels_and_a_cavity_are_noticed(check):
    def regions(*labels):
        return [{"name": name, "labels": own} for name, own in zip(MILLILITRES, labels, strict=True)]

    row = ["a", "image.nii.gz", save_image("m.nii", np.array([0, 2, 1, 0, 3], np.uint8)[MASK])]
    assert "may be swapped" in check(row, regions=regions([1], [2], [3]))[1]
    assert check(row, regions=regions([2], [1], [3])) == (MILLILITRES, "")
    labels = np.array([0, 1, 2, 0, 3], np.uint8)[MASK]
    labels[19:21, 5:8, 17:19] = 4
    save_image("m.nii", labels)
    with pytest.raises(InputError, match="4 is the resection cavity"):
        check(row)
    assert "resection cavity" in check(row, regions=regions([1], [2], [3, 4]))[1]
    assert check(row, regions=regions([1], [2], [3]), ignore_labels=[4]) == (MILLILITRES, "")


@pytest.mark.parametrize("titles", [("NC", "ED", "ET"), ("mask_necrosis", "Edema mask", "mask_ET")])
def test_a_file_a_region(check, titles):
    files = [save_image(f"{name}.nii", part * np.uint8(255)) for name, part in PARTS.items()]
    header = ("subject", "T1", *titles)
    assert check(["a", "image.nii.gz", *files], header=header) == (MILLILITRES, "")
    rows = ["a", "image.nii.gz", *files], ["b", "other.nii.gz", *files[:2], ""]
    assert [len(own) for own in check(*rows, header=header)[0].values()] == [2, 2, 1]
    with pytest.raises(InputError, match="each of the regions ET"):
        check(["a", "image.nii.gz", *files[:2]], header=header[:-1])
    with pytest.raises(InputError, match="several labels"):
        check(["a", "image.nii.gz", "mask.nii.gz", *files[1:]], header=header)


def test_the_decathlons_stacks_and_labels_go_by_name(tmp_path):
    for name in ("imagesTr", "labelsTr"):
        (tmp_path / name).mkdir()
    order = ["FLAIR", "T1", "T1Gd", "T2"]
    stack = save_image("imagesTr/a.nii.gz", np.stack([HEAD[name] for name in order], axis=-1))
    mask = save_image("labelsTr/a.nii.gz", np.array([0, 2, 1, 0, 3], np.uint8)[MASK])
    sheet = saved(tmp_path / "samples.tsv", [["subject", *SEQUENCES, "mask"], ["a", *[stack] * 4, mask]])
    with pytest.raises(InputError, match="dataset.json"):
        read_sample_sheet(sheet, SEQUENCES)
    labels = ["background", "edema", "non-enhancing tumor", "enhancing tumour"]
    manifest = {"modality": dict(enumerate(["FLAIR", "T1w", "t1gd", "T2w"])), "labels": dict(enumerate(labels))}
    (tmp_path / "dataset.json").write_text(json.dumps(manifest))
    with collect():
        scans = open_scans(read_sample_sheet(sheet, SEQUENCES)[0].files, settings(SEQUENCES))
    assert_clean(scans)
    for name in SEQUENCES:
        np.testing.assert_array_equal(scans.images[name].voxels(), HEAD[name])
    assert files_of(stack)[1:] == files_of(mask)[1:] == ["dataset.json"]


@pytest.mark.parametrize("name", ["m.mgz", "m.mgh"])
def test_freesurfers_format(tmp_path, name):
    nibabel.save(nibabel.MGHImage(MASK.astype(np.int32), AFFINE), name)
    assert_clean(opened("image.nii.gz", name))
    (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[:-300])
    with pytest.raises(InputError, match="truncated"):
        open_image(tmp_path / name)


@pytest.mark.parametrize("name", ["huge.mgh", "huge.seg.nrrd", "imagesTr/huge.nii"])
def test_the_limits_count_every_layer_and_volume(tmp_path, name):
    (tmp_path / "imagesTr").mkdir()
    (tmp_path / "dataset.json").write_text(json.dumps({"modality": dict(enumerate(SEQUENCES))}))
    (stack := nibabel.Nifti1Header()).set_data_shape((500, 500, 500, 4))
    layers = "NRRD0004\ntype: float\ndimension: 4\nsizes: 3 500 500 500\nkinds: list domain domain domain\n"
    layers += "endian: little\nencoding: raw\n" + "".join(f"Segment{n}_Name:=part{n}\n" for n in range(3)) + "\n"
    contents = {
        "mgh": struct.pack(">6i", 1, 6500, 6500, 6500, 1, 0) + bytes(300),
        "nrrd": layers.encode(),
        "nii": stack.binaryblock + bytes(4),
    }
    (tmp_path / name).write_bytes(contents[name.split(".")[-1]])
    with pytest.raises(InputError, match="huge.*the limit"):
        opened(*(("image.nii.gz", name) if "seg" in name else (name, "mask.nii.gz")))


@pytest.mark.parametrize("sform_code", [0, 1])
def test_a_zero_for_the_handedness(tmp_path, sform_code, said):
    image = nibabel.Nifti1Image(MASK, affine := abs(AFFINE))
    image.set_qform(affine, 1), image.set_sform(affine, sform_code)
    content = image.to_bytes()
    (tmp_path / "m.nii").write_bytes(content[:76] + struct.pack("<f", 0) + content[80:])
    assert_clean(opened(save_image("image.nii", IMAGE, affine), "m.nii"))
    np.testing.assert_array_equal(open_image(tmp_path / "m.nii").grid.affine, affine)
    assert not said()


@pytest.mark.parametrize(
    ("sop_class", "converter"), [("66.4", "segimage2itkimage"), ("481.3", "plastimatch convert .* --xor-contours")]
)
def test_dicom_segmentations_are_named_with_a_converter(tmp_path, sop_class, converter):
    (folder := tmp_path / "series").mkdir()
    (folder / "1.dcm").write_bytes(bytes(128) + f"DICM\2\0\2\0UI\x1c\0001.2.840.10008.5.1.4.1.1.{sop_class}".encode())
    for path in (folder, folder / "1.dcm"):
        with pytest.raises(InputError, match=converter):
            opened("image.nii.gz", path)


@pytest.mark.parametrize("form", ["nrrd", "mha", "nhdr", "mhd", "hdr", "packed.nrrd", "packed.mha", "dicom"])
def test_the_check_reads_only_the_header_of_other_formats(tmp_path, check, monkeypatch, form):
    path = converted(tmp_path / "image.nii.gz", tmp_path, form)
    if "packed" in form:
        sitk.WriteImage(sitk.ReadImage(path), path, useCompression=True)
    with monkeypatch.context() as patch:
        patch.delattr(sitk.ImageFileReader, "Execute"), patch.delattr(itk, "_whole_series")
        assert check(["a", path, "mask.nii.gz"]) == (MILLILITRES, "")
    np.testing.assert_array_equal(onto(open_image(path), open_image(tmp_path / "mask.nii.gz"), 1e-4).voxels(), IMAGE)


def test_the_job_reviews_what_the_check_did_not_read(tmp_path):
    part = ((IMAGE > 0) & (np.arange(36) < 18)).astype(np.uint8)
    files = {"T1": str(converted(tmp_path / "image.nii.gz", tmp_path, "nrrd")), "mask": save_image("half.nii", part)}
    with collect():
        (message,) = measure_subject("a", settings(), files).summary.messages
    assert message["text"].startswith("a: the mask's regions cover 50% of the brain")


def test_equal_images_under_two_names(tmp_path, check):
    turned = nibabel.Nifti1Image(IMAGE.astype(np.float32), AFFINE).as_reoriented(np.array([[0, -1], [1, 1], [2, 1]]))
    nibabel.save(turned, "turned.nii")
    for name in ("c.nrrd", "d.nrrd"):
        sitk.WriteImage(sitk.ReadImage("other.nii.gz"), name)
    rows = [
        [name, path, "mask.nii.gz"]
        for name, path in zip("abcd", ["image.nii.gz", "turned.nii", "c.nrrd", "d.nrrd"], strict=True)
    ]
    assert "twice: a = b (T1), c = d (T1)." in check(*rows)[1]
    assert not check(rows[0], rows[2])[1]
    both = {"header": ("subject", "T1", "T2", "mask"), "sequences": ("T1", "T2")}
    assert "a: T1 and T2 are the same image" in check(["a", "image.nii.gz", "turned.nii", "mask.nii.gz"], **both)[1]


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        ("UPENN-GBM-00001_11", "UPENN-GBM-00001_21", True),
        ("BraTS-GLI-00001-000", "BraTS-GLI-00001-001", True),
        ("sub-01_ses-1", "sub-01_ses-2", True),
        ("TCGA-CS-4942-01", "TCGA-CS-4942-02", True),
        ("pat1_preop", "pat1_tp2", True),
        ("pat1_2019-01-02", "pat1_2020-03-04", True),
        ("site1_20190102", "site1_20200304", False),
        ("UPENN-GBM-00001_11", "UPENN-GBM-00002_11", False),
        ("patient_1", "patient_2", False),
    ],
)
def test_two_visits_of_one_patient(check, first, second, same):
    warnings = check([first, "image.nii.gz", "mask.nii.gz"], [second, "other.nii.gz", "mask.nii.gz"])[1]
    assert (f"twice: {first} and {second}" in warnings) == same


def test_no_false_alarm_on_the_demo_or_on_real_scans(tmp_path, data):
    for sheet in (write_scans(tmp_path, "abcdefghij"), data / "mri/lgg8_samples.tsv"):
        with collect() as messages:
            checked = check_scans(
                read_sample_sheet(sheet, SEQUENCES), settings(SEQUENCES), True, problems := Problems()
            )
        assert not messages and not problems.found and len(checked.volumes["ED"]) >= 8


@pytest.mark.parametrize(("name", "warned"), [("细胞周期", True), ("TGF-β Ödем", False)])
def test_letters_that_the_font_lacks(name, warned, said):
    save(sentence(name), "figure.png", False)
    assert ("lacks letters" in said()) == (name in said()) == warned
