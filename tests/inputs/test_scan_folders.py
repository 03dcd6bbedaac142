"""radiosel init --scan, on the layouts of public collections and pipelines."""

import json

import numpy as np
import pytest
import SimpleITK as sitk

from radiosel.cli import main
from radiosel.simulation.cohort import make_head
from radiosel.study.config import read_config
from tests.inputs.test_images import write_dicom
from tests.support import read
from tests.support.studies import save_image

DEPTH = np.linalg.norm(np.indices((9, 9, 9)) - 4, axis=0)


def shells(*labels):
    """From the inside out."""
    return np.select([DEPTH < 1.5, DEPTH < 3, DEPTH < 4.5], labels).astype(np.uint8)


@pytest.fixture
def scan(tmp_path, monkeypatch, capsys):
    """Gives the sheet's rows with paths inside the folder, the config's imaging, and what was printed."""
    monkeypatch.chdir(tmp_path)

    def run(names, *options, labels=(1, 4, 2)):
        for name in names:
            (path := tmp_path / "scans" / f"{name}.nii.gz").parent.mkdir(parents=True, exist_ok=True)
            save_image(path, shells(*labels))
        study = tmp_path / f"study{len(list(tmp_path.iterdir()))}"
        status, said = main(["init", str(study), "--scan", "scans", *options]), "".join(capsys.readouterr())
        if status:
            return None, None, said
        sheet = read(study / "samples.tsv").fillna("")
        sheet = sheet.map(lambda path: path.removeprefix(f"{tmp_path}/scans/").removesuffix(".nii.gz"))
        return sheet.T.to_dict(), read_config(study / "config.yaml")["imaging"], said

    return run


def regions(imaging):
    return {region["name"]: region["labels"] for region in imaging["regions"]}


LUMIERE = "Imaging/Patient-00{0}/week-000-1/"
ATLAS, REGISTERED = f"{LUMIERE}DeepBraTumIA-segmentation/atlas/", f"{LUMIERE}HD-GLIO-AUTO-segmentation/registered/"
BY_ATLAS = {
    "T1Gd": f"{ATLAS}skull_strip/ct1_skull_strip",
    "mask": f"{ATLAS}segmentation/seg_mask",
    "brain_mask": f"{ATLAS}skull_strip/brain_mask",
}
BY_HD_GLIO = {"T1Gd": f"{REGISTERED}CT1_r2s_bet_reg", "mask": f"{REGISTERED}segmentation"}
RAW = [f"{LUMIERE}CT1", f"{LUMIERE}DeepBraTumIA-segmentation/native/segmentation/ct1_seg_mask"]
LATER = [name.replace("000-1", "044") for name in BY_ATLAS.values()]
UCSF = "UCSF-PDGM-000{0}_nifti/UCSF-PDGM-000{0}_"
VSD = {"T1": "Brain.XX.O.MR_T1", "FLAIR": "Brain.XX.O.MR_Flair", "mask": "Brain_3more.XX.O.OT"}
# The subject, the files that belong in the sheet, those that do not, and options.
LAYOUTS = {
    "UCSF-PDGM": (
        "UCSF-PDGM-000{0}",
        {"T1": f"{UCSF}T1", "T1Gd": f"{UCSF}T1c", "mask": f"{UCSF}tumor_segmentation"},
        [f"{UCSF}{kind}" for kind in ("T1_bias", "brain_segmentation", "brain_parenchyma_segmentation", "DTI_eddy_FA")],
    ),
    "LUMIERE atlas": ("Patient-00{0}", BY_ATLAS, [*BY_HD_GLIO.values(), *RAW, *LATER], "--mask", "seg_mask"),
    "LUMIERE HD-GLIO": ("Patient-00{0}", BY_HD_GLIO, [*BY_ATLAS.values(), *RAW], "--mask", "segmentation"),
    "EGD": (
        "EGD-000{0}",
        {"T1Gd": "EGD-000{0}/MR_EGD-000{0}/2_T1GD/NIFTI/T1GD", "mask": "EGD-000{0}/MR_EGD-000{0}/5_MASK/NIFTI/MASK"},
        [],
    ),
    "HD-GLIO": (
        "p{0}",
        {"T1": "p{0}/T1_r2s_bet", "T1Gd": "p{0}/CT1_r2s_bet_regT1", "mask": "p{0}/segmentation"},
        ["p{0}/T1_r2s_bet_mask", "p{0}/T1", "p{0}/T1sub_r2s_bet"],
    ),
    "CaPTk": (
        "p{0}",
        {
            "T1Gd": "p{0}/T1CE_to_SRI_brain",
            "FLAIR": "p{0}/FL_to_SRI_brain",
            "mask": "p{0}/brainTumorMask_SRI",
            "brain_mask": "p{0}/brainMask_SRI",
        },
        ["p{0}/T1CE_to_SRI", "p{0}/T1CE_rai_n4", "p{0}/FL_raw"],
    ),
    "CaPTk in a subfolder": (
        "p{0}",
        {"T1": "p{0}/output/T1_to_SRI_brain", "mask": "p{0}/output/brainTumorMask_SRI"},
        [],
    ),
    "flat": (
        "case_{0}",
        {"T1": "case_{0}_t1", "FLAIR": "case_{0}_T2_FLAIR", "mask": "case_{0}_tumor_mask"},
        ["case_{0}_brain_seg"],
    ),
    "flat with digits": ("{0}", {"T1": "{0}_t1", "T2": "{0}_t2", "mask": "{0}_seg"}, []),
    "no separator": ("p{0}", {"T1": "p{0}/p{0}t1", "mask": "p{0}/p{0}seg"}, ["p{0}/p{0}_synthstrip_mask"]),
    "images and masks": ("p{0}", {"T1": "images/p{0}_t1", "mask": "masks/p{0}"}, []),
    "an unknown mask": ("p{0}", {"T1": "p{0}/t1", "mask": "p{0}/outline"}, [], "--mask", "outline"),
    "BIDS": (
        "sub-{0}",
        {
            "T1": "sub-{0}/ses-preop/anat/sub-{0}_ses-preop_T1w",
            "mask": "derivatives/sub-{0}/ses-preop/sub-{0}_ses-preop_desc-tumor_mask",
        },
        ["sub-{0}/ses-postop/anat/sub-{0}_ses-postop_T1w", "derivatives/sub-{0}/sub-{0}_ses-postop_desc-tumor_mask"],
    ),
    "UPENN": (
        "UPENN-GBM-0000{0}_11",
        {"T1": "images/UPENN-GBM-0000{0}_11_T1", "mask": "masks/UPENN-GBM-0000{0}_11_segm"},
        ["images/UPENN-GBM-0000{0}_21_T1", "masks/UPENN-GBM-0000{0}_21_segm"],
    ),
    "BraTS 2015": (
        "brats_tcia_pat10{0}_0001",
        {
            role: f"HGG/brats_tcia_pat10{{0}}_0001/VSD.{kind}.{n}{{0}}/VSD.{kind}.{n}{{0}}"
            for n, (role, kind) in enumerate(VSD.items(), 5451)
        },
        [],
    ),
    "BraTS 2013": ("p00{0}", {role: f"p00{{0}}/VSD.{kind}/VSD.{kind}.68{{0}}" for role, kind in VSD.items()}, []),
    "a mask named after its sequence": ("p{0}", {"T1": "p{0}/t1", "mask": "p{0}/tumour_on_t1"}, []),
    "a folder a series": ("p{0}", {"T1": "p{0}/T1/t1", "T2": "p{0}/T2/t2", "mask": "p{0}/seg/seg"}, []),
    "the scanner's names": (
        "p{0}",
        {"T1": "p{0}/3_t1_se_tra", "T1Gd": "p{0}/9_AX T1 POST", "FLAIR": "p{0}/t2_tirm_tra", "mask": "p{0}/seg"},
        ["p{0}/t2_star_tra", "p{0}/t1_to_mni_warp", "p{0}/1_localizer"],
    ),
    "the subject in some names": (
        "sub-0{0}",
        {"T1": "case{0}/sub-0{0}_T1w", "FLAIR": "case{0}/flair", "mask": "case{0}/drawn_seg"},
        [],
    ),
    "the date in some names": (
        "TCGA-AB-000{0}",
        {"T1": "TCGA-AB-000{0}/TCGA-AB-000{0}_1999.06.06_t1", "mask": "TCGA-AB-000{0}/TCGA-AB-000{0}_seg"},
        [],
    ),
    "a pattern": (
        "id {0}",
        {"MPRAGE": "raw/id {0}/5_mprage", "mask_rim": "drawn/id {0}_v2"},
        ["raw/id {0}/6_adc"],
        *("--pattern", "MPRAGE=raw/{subject}/*_mprage.nii.gz", "--pattern", "mask_rim=**/{subject}_v2.nii.gz"),
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_give_the_right_sheet(scan, layout):
    subject, wanted, others, *options = LAYOUTS[layout]
    sheet, _, said = scan([name.format(n) for n in (1, 2) for name in (*wanted.values(), *others)], *options)
    expected = {subject.format(n): {role: name.format(n) for role, name in wanted.items()} for n in (1, 2)}
    assert sheet and {str(name): row for name, row in sheet.items()} == expected, said


@pytest.mark.parametrize(
    "options",
    [
        "--mask fixed_seg,auto_seg",
        "--mask fixed_seg --mask auto_seg",
        "--pattern T1={subject}/t1.nii.gz --pattern mask={subject}/fixed* --pattern mask={subject}/auto*",
    ],
)
def test_masks_in_an_order_of_preference(scan, options):
    assert "Choose with --mask" in scan(["a/t1", "a/auto_seg", "a/fixed_seg", "b/t1", "b/auto_seg"])[2]
    assert [row["mask"] for row in scan([], *options.split())[0].values()] == ["a/fixed_seg", "b/auto_seg"]


def test_a_brain_mask_is_never_the_tumours(scan):
    sheet, _, said = scan(["a/t1_bet", "a/t1_bet_mask", "a/drawn"])
    assert not sheet and "name it with --mask" in said
    assert scan([], "--mask", "drawn")[0] == {"a": {"T1": "a/t1_bet", "mask": "a/drawn"}}


def test_two_images_in_a_subjects_folder_are_not_two_subjects(scan):
    sheet, _, said = scan([f"p{n}/{name}" for n in (1, 2) for name in ("ax_t1", "sag_t1", "ax_t2", "seg")])
    assert not sheet and all(f"p1/{name}" in said for name in ("ax_t1", "sag_t1"))


def test_tissue_classes_are_told_by_their_size(scan, tmp_path):
    head = make_head(np.zeros(3), np.random.default_rng(0))
    (folder := tmp_path / "scans/sub-1").mkdir(parents=True)
    save_image(folder / "sub-1_T1w.nii.gz", head["T1"])
    save_image(folder / "sub-1_dseg.nii.gz", np.digitize(head["T1"], [1, 200, 400]).astype(np.uint8))
    assert not scan([])[0]
    assert "Warning" in (asked := scan([], "--mask", "dseg"))[2] and asked[0]["sub-1"]["mask"].endswith("dseg")
    save_image(folder / "sub-1_label-lesion_roi.nii.gz", head["mask"])
    assert scan([])[0]["sub-1"]["mask"].endswith("lesion_roi")


def test_folders_of_dicom_files_are_images(scan, tmp_path):
    (folder := tmp_path / "scans/p1").mkdir(parents=True)
    for name in ("3.000000-AX T1-51234", "4.000000-AX T2 FLAIR-66012"):
        write_dicom(sitk.ReadImage(save_image(tmp_path / "image.nii", shells(9, 8, 7))), folder / name)
    assert scan(["p1/seg"])[0] == {
        "p1": {"T1": "p1/3.000000-AX T1-51234", "FLAIR": "p1/4.000000-AX T2 FLAIR-66012", "mask": "p1/seg"}
    }


def test_visits_in_no_known_order_ask_for_a_pattern(scan):
    sheet, _, said = scan([f"sub-1_ses-{visit}_{kind}" for visit in ("x", "y") for kind in ("T1w", "dseg")])
    assert not sheet and "--pattern" in said
    patterns = "--pattern T1={subject}_ses-y_T1w.nii.gz --pattern mask={subject}_ses-y_dseg.nii.gz"
    assert scan([], *patterns.split())[0] == {"sub-1": {"T1": "sub-1_ses-y_T1w", "mask": "sub-1_ses-y_dseg"}}


@pytest.mark.parametrize(
    ("folder", "labels", "expected", "guess"),
    [
        ("p1", (1, 4, 2), {"NC": [1], "ED": [2], "ET": [4]}, True),
        ("p1", (2, 3, 1), {"NC": [2], "ED": [1], "ET": [3]}, True),
        ("p1", (2, 1, 3), {"label1": [1], "label2": [2], "label3": [3]}, False),
        ("BraTS-GLI-00001-000", (1, 3, 2), {"NC": [1], "ED": [2], "ET": [3]}, False),
        ("BraTS-GLI-00001-000", (2, 3, 1), {"NC": [2], "ED": [1], "ET": [3]}, True),
        ("BraTS-GLI-00001-100", (4, 3, 2), {"ED": [2], "ET": [3]}, False),
    ],
)
def test_a_guess_at_the_labels_is_called_one(scan, folder, labels, expected, guess):
    _, imaging, said = scan([f"{folder}/{folder}-t1n", f"{folder}/{folder}-seg"], labels=labels)
    assert regions(imaging) == expected and ("is a guess" in said) == guess
    assert imaging["ignore_labels"] == ([4] if folder.endswith("100") else [])


@pytest.mark.parametrize("stacked", [True, False])
def test_a_dataset_json_names_sequences_and_labels(scan, tmp_path, stacked):
    labels = {"background": 0, "edema": 1, "non-enhancing tumor": 2, "enhancing tumour": 3}
    (tmp_path / "scans").mkdir()
    (tmp_path / "scans/dataset.json").write_text(
        json.dumps({"channel_names": {0: "FLAIR", 1: "t1gd"}, "labels": labels})
    )
    flair, contrast = ["imagesTr/B_001"] * 2 if stacked else ["imagesTr/B_001_0000", "imagesTr/B_001_0001"]
    sheet, imaging, _ = scan([flair, contrast, "labelsTr/B_001", "imagesTs/B_500"], labels=(2, 3, 1))
    assert sheet == {"B_001": {"T1Gd": contrast, "FLAIR": flair, "mask": "labelsTr/B_001"}}
    assert regions(imaging) == {"ED": [1], "NC": [2], "ET": [3]}


@pytest.mark.parametrize(
    ("layout", "visits", "subject"),
    [
        ("RHUH-000{p}/{v}/RHUH-000{p}_{v}_{k}", (0, 1), "RHUH-0001"),
        ("Patient_000{p}/Timepoint_{v}/Patient_000{p}_Timepoint_{v}_{k}", (2, 10), "Patient_0001"),
        ("pat{p}/{v}/{k}", ("preop", "postop"), "pat1"),
        ("pat{p}/{v}{p}/nifti/{k}", ("2019-01-0", "2020-03-0"), "pat1"),
        ("UCSD-PTGBM-000{p}_{v}/UCSD-PTGBM-000{p}_{v}_{k}", ("01", "02"), "UCSD-PTGBM-0001_01"),
        ("pat{p}_tp{v}_{k}", (1, 2), "pat1_tp1"),
    ],
)
def test_visits_are_not_taken_for_patients(scan, layout, visits, subject):
    sheet, _, said = scan([layout.format(p=p, v=v, k=k) for p in (1, 2) for v in visits for k in ("t1", "seg")])
    assert len(sheet) == 2 and "visits were found for 2 patients" in said
    assert list(sheet[subject].values()) == [layout.format(p=1, v=visits[0], k=k) for k in ("t1", "seg")]


@pytest.mark.parametrize("layout", ["site1/preop/pat{p}/{k}", "site1/preop/pat{p}_{k}"])
def test_a_site_is_not_taken_for_a_patient(scan, layout):
    assert list(scan([layout.format(p=p, k=k) for p in (1, 2) for k in ("t1", "seg")])[0]) == ["pat1", "pat2"]
