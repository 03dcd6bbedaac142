"""A SYNTHETIC study whose scans need every step, from its sample sheet to its report."""

import nibabel
import numpy as np
import pytest

from tests.support import read
from tests.support.running import jobs, snakemake
from tests.support.studies import AFFINE, save_image, write_study

pytestmark = pytest.mark.slow
NAMES = ["moved a/b", "noise", "no rim", "tiny core", "still", "other"]
# In place of the network, which needs PyTorch.
DEEPBET = """
import nibabel

def run_bet(input_paths, mask_paths, **options):
    image = nibabel.load(input_paths[0])
    nibabel.save(nibabel.Nifti1Image((image.get_fdata() > 0).astype("uint8"), image.affine), mask_paths[0])
"""


def test_registration_extraction_and_volumes_reach_the_tables_and_the_report(tmp_path):
    def volume(name):
        return np.asanyarray(nibabel.load(tmp_path / f"{name}.nii.gz").dataobj)

    config = write_study(tmp_path, len(NAMES), scans=True, names=NAMES) | {"cohort": "all"}
    config["clinical"]["covariates"] = []
    config["imaging"] |= {
        "sequences": [{"name": "T1", "peak": "last"}, {"name": "T2", "peak": "largest"}],
        "regions": [{"name": name, "labels": [n]} for name, n in (("core; dead", 1), ("ED", 2), ("ET", 4))],
        "register": True,
        "brain_extraction": "deepbet",
        "volumes": True,
    }
    save_image(tmp_path / "0_T2.nii.gz", volume("0_T2"), AFFINE + np.outer([6, -8, 0, 0], [0, 0, 0, 1]))
    save_image(tmp_path / "1_T2.nii.gz", np.random.default_rng(0).integers(1, 900, volume("1_T2").shape, np.int16))
    save_image(tmp_path / "2_mask.nii.gz", np.array([0, 1, 2, 0, 1], np.uint8)[volume("2_mask")])
    mask = volume("3_mask").copy()
    mask[tuple(np.argwhere(mask == 1)[10:].T)] = 4
    save_image(tmp_path / "3_mask.nii.gz", mask)
    (tmp_path / "deepbet.py").write_text(DEEPBET)
    snakemake(tmp_path, config, PYTHONPATH=str(tmp_path))

    moves = read(tmp_path / "results/imaging/registration.tsv").query("sequence == 'T2'")
    assert moves["moved_mm"].drop("noise").to_dict() == pytest.approx(
        dict.fromkeys(NAMES[2:], 0) | {NAMES[0]: 10}, abs=1
    )
    assert moves["flags"].dropna().to_dict() == {"noise": "failed"}
    phenotypes = read(tmp_path / "results/imaging/phenotypes.tsv")
    assert phenotypes.loc["noise"].isna().tolist() == phenotypes.columns.str.startswith("T2").tolist()
    assert phenotypes.loc["no rim", "size_ET"] == phenotypes.loc["no rim", "share_ET"] == 0
    assert phenotypes.loc["tiny core", "size_core; dead"] ** 3 == pytest.approx(10 * 0.064)
    assert "volumes" in read(tmp_path / "results/signature/imaging.tsv").index
    page = (tmp_path / "results/report.html").read_text()
    order = sorted(NAMES, key=lambda name: page.index(f"<b>{name}</b>"))
    assert order[0] == "noise" and order.index("tiny core") < order.index(NAMES[0]) < order.index("still")
    assert all(name in page for name in ("Mattes et al.", "Fisch et al.")) and "Tustison" not in page

    config["imaging"]["bias_correction"] = "n4"
    planned = jobs(snakemake(tmp_path, config, "phenotypes", "-n", PYTHONPATH=str(tmp_path)))
    assert planned["normalize_subject"] == len(NAMES) and not planned.keys() & {"register_subject", "extract_brain"}
