"""Registration against ANTs' stored transforms and known added motions, and beside ANTsPy where that is installed."""

import os
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from importlib.util import find_spec
from multiprocessing import get_context
from pathlib import Path

import nibabel
import numpy as np
import SimpleITK as sitk
from scipy import ndimage
from scipy.spatial.transform import Rotation

from benchmarks.common import DATA, require, table
from radiosel.arrays import Array
from radiosel.messages import collect
from radiosel.pipeline.subject import measure_subject
from radiosel.study.config import resolve
from radiosel.study.placement import register_scans
from radiosel.study.scans import open_quietly

FILES = {"T1": "t1", "T1Gd": "t1c", "T2": "t2", "FLAIR": "flair"}
_ITK_AXES = np.diag([-1.0, -1.0, 1.0, 1.0])
_BESIDE_ANTS = ("TCGA-FG-6692", "TCGA-CS-4942", "BraTS-GLI-00001-000")  # it takes minutes for each


@dataclass(frozen=True)
class Case:
    name: str
    files: dict[str, str]
    truth: dict[str, Array]  # from a point of T1 to each other sequence
    brain: str  # an image that is positive in T1's brain

    def errors(self, found: dict[str, Array]) -> list[float]:
        """For each sequence, in millimetres, on average over the brain."""
        image = nibabel.load(self.brain)
        indices = np.argwhere(np.asanyarray(image.dataobj) > 0)[::50]
        points = image.affine @ np.column_stack([indices, np.ones(len(indices))]).T
        return [float(np.linalg.norm((found[name] - own) @ points, axis=0).mean()) for name, own in self.truth.items()]


def registering() -> dict[str, object]:
    regions = [{"name": "tumour", "labels": [1, 2, 3, 4]}]
    return resolve({"imaging": {"samples": "", "register": True, "reference": "T1", "regions": regions}})["imaging"]


def matrix_in(path: Path | str) -> Array:
    transform, matrix = sitk.ReadTransform(str(path)), np.eye(4)
    matrix[:3, 3] = transform.TransformPoint((0, 0, 0))
    matrix[:3, :3] = np.transpose([transform.TransformPoint(unit) for unit in np.eye(3).tolist()]) - matrix[:3, 3:]
    return _ITK_AXES @ matrix @ _ITK_AXES


def from_the_scanner(name: str, scratch: Path) -> Case:
    folder, raw = DATA / "scanner" / name, name == "TCGA-FG-6692"
    files = {role: str(folder / f"{'' if raw else 'stripped_'}{stem}.nii.gz") for role, stem in FILES.items()}
    truth = {role: matrix_in(folder / f"truth/{stem}_to_t1.mat") for role, stem in FILES.items() if role != "T1"}
    if raw:
        masks = {"mask": folder / "tumour_on_t1.nii.gz", "brain_mask": folder / "truth/brain_t1.nii.gz"}
        return Case(name, files | {role: str(path) for role, path in masks.items()}, truth, str(masks["brain_mask"]))
    image = nibabel.load(files["T1"])  # it has no mask on this grid, and an empty one serves to name the reference
    nibabel.save(nibabel.Nifti1Image(np.zeros(image.shape, np.uint8), image.affine), scratch / "empty.nii")
    return Case(name, files | {"mask": str(scratch / "empty.nii")}, truth, files["T1"])


def motion(centre: Array, millimetres: float, degrees: float, generator: np.random.Generator) -> Array:
    """Along a random direction, and about a random axis."""
    direction, axis = (each / np.linalg.norm(each) for each in generator.standard_normal((2, 3)))
    turn = Rotation.from_rotvec(degrees * axis, degrees=True).as_matrix()
    return nibabel.affines.from_matvec(turn, centre - turn @ centre + millimetres * direction)


def with_added_motions(scratch: Path) -> Iterator[Case]:
    """The head moves within the same grid, so that no header gives it away."""
    generator = np.random.default_rng(1)
    for name, row in table("mri/cases.tsv").iterrows():
        files, truth = {"T1": str(DATA / "mri" / row["T1"]), "mask": str(DATA / "mri" / row["seg"])}, {}
        for role, share in zip(list(FILES)[1:], generator.permutation([1, 1, 0.4]), strict=True):
            image = nibabel.load(DATA / "mri" / row[role])
            centre = nibabel.affines.apply_affine(image.affine, np.array(image.shape) / 2)
            truth[role] = motion(centre, 15 * share, 12 * share, generator)
            to_source = np.linalg.solve(truth[role] @ image.affine, image.affine)
            moved = ndimage.affine_transform(np.ascontiguousarray(image.dataobj), to_source, order=1)
            files[role] = str(scratch / f"{role}.nii")
            nibabel.save(nibabel.Nifti1Image(moved, image.affine), files[role])
        yield Case(str(name), files, truth, files["T1"])


def ours(case: Case) -> tuple[list[float], float, float, list[str]]:
    """The errors, CPU seconds and megabytes of registering, in a process of its own, and the flags that follow."""
    started = time.process_time()
    found = register_scans(open_quietly(case.files, registering()))
    seconds = time.process_time() - started
    peak = next(line for line in Path("/proc/self/status").read_text().splitlines() if line.startswith("VmHWM"))
    with collect():
        summary = measure_subject(case.name, registering(), case.files, found).summary
    flags = [flag for own in summary.motions for flag in own.flags] + [each.kind for each in summary.findings]
    return case.errors({name: own.matrix for name, own in found.items()}), seconds, int(peak.split()[1]) / 1024, flags


def antspy(case: Case) -> tuple[list[float], float]:
    os.environ["ITK_GLOBAL_DEFAULT_NUMBER_OF_THREADS"] = "1"
    import ants

    started, fixed, found = time.process_time(), ants.image_read(case.files["T1"]), {}
    with tempfile.TemporaryDirectory() as folder:
        for name in case.truth:
            moving = ants.image_read(case.files[name])
            result = ants.registration(fixed, moving, "Rigid", outprefix=f"{folder}/{name}", random_seed=1)
            found[name] = matrix_in(result["fwdtransforms"][0])
    seconds = time.process_time() - started
    return case.errors(found), seconds


def main() -> None:
    if not (peer := find_spec("ants")):
        print("ANTsPy is not installed (`pip install '.[peers]'`), so it is not timed.")
    added, pairs = [], []
    with (
        tempfile.TemporaryDirectory() as scratch,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh,
    ):
        real = [from_the_scanner(name, Path(scratch)) for name in ("TCGA-FG-6692", "TCGA-DU-7294")]
        for case in (case for cases in (real, with_added_motions(Path(scratch))) for case in cases):
            errors, seconds, megabytes, flags = fresh.submit(ours, case).result()
            print(f"{case.name:22} off by {np.round(errors, 2)} mm, {seconds:.1f} CPU s, {megabytes:.0f} MB", *flags)
            require(max(errors) < 1 and megabytes < 1000 and not flags, "it is within 1 mm and 1 GB, and unflagged")
            added += [] if any(case is each for each in real) else errors
            if peer and case.name in _BESIDE_ANTS:
                theirs, their_seconds = fresh.submit(antspy, case).result()
                print(f"{'  ANTsPy':22} off by {np.round(theirs, 2)} mm, {their_seconds:.1f} CPU s", flush=True)
                require(seconds < their_seconds, "it takes less time than ANTsPy")
                pairs += [] if any(case is each for each in real) else zip(errors, theirs, strict=True)
    print(f"Added motions: off by {np.mean(added):.2f} mm on average, and at most {max(added):.2f}, in {len(added)}")
    if pairs:
        mine, theirs = np.mean(pairs, axis=0)
        print(f"In the {len(pairs)} that ANTsPy had too: {mine:.2f} mm, against its {theirs:.2f}")
