"""The checks of aligned scans on the ten real cases: as they are, and with each fault planted in turn."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import combinations
from pathlib import Path

import numpy as np
from scipy import ndimage

from benchmarks.common import DATA, cpu_seconds, require, table
from radiosel.arrays import Array
from radiosel.imaging.artefacts import require_no_overflow
from radiosel.imaging.probes import Probe
from radiosel.io.images import open_image
from radiosel.io.images.grids import Grid
from radiosel.messages import InputError, collect
from radiosel.pipeline.subject import measure_subject
from radiosel.study.config import resolve
from radiosel.study.plausibility import Tumour
from radiosel.study.scan_review import Review

SEQUENCES = ("T1", "T1Gd", "T2", "FLAIR")
MASK_FAULTS = {"mask_mirrored", "mask_shifted", "mask_off_lesion"}
Head = dict[str, Array]  # the sequences and "seg", in voxels of 1 mm


def real_head(row: int) -> Head:
    case = table("mri/cases.tsv").iloc[row]
    return {role: open_image(Path(DATA, "mri", case[role])).voxels() for role in (*SEQUENCES, "seg")}


def tumour_of(head: Head) -> Tumour:
    labels = head["seg"].ravel(order="F")
    places = np.flatnonzero(labels)
    regions = {"ED": places[labels[places] == 2], "core": places[labels[places] != 2]}
    return Tumour(regions, Grid(head["seg"].shape, np.eye(4)), None, True, "T1")


def found_in(head: Head, tumour: Tumour) -> set[str]:
    """What the subject's job would find."""
    review = Review(tumour)
    for name in (name for name in SEQUENCES if name in head):
        try:
            require_no_overflow(head[name], head[name].ravel(order="F")[tumour.whole])
        except InputError:
            return {"overflow"}
        review.look_for_skull(name, head[name], None)
        review.add(name, Probe.of(head[name], None))
    return {finding.kind for finding in review.findings()}


def shifted(volume: Array, *millimetres: int) -> Array:
    return np.roll(volume, millimetres, (0, 1, 2))


def turned(volume: Array, degrees: float) -> Array:
    """Within each axial slice, by nearest neighbour."""
    indices = np.arange(1, volume[..., 0].size + 1).reshape(volume.shape[:2])
    source = np.maximum(ndimage.rotate(indices, degrees, reshape=False, order=0) - 1, 0)
    return np.asfortranarray(volume[np.unravel_index(source, volume.shape[:2])])


def in_a_skull(volume: Array) -> Array:
    """SYNTHETIC bone and scalp, of 6 mm each."""
    outside = 3 * ndimage.distance_transform_edt(~ndimage.binary_fill_holes(volume[::3, ::3, ::3] > 0))
    shell = (np.select([outside <= 7, outside <= 13], [0.15, 1.3]) * np.median(volume[volume > 0])).astype(volume.dtype)
    shell = shell.T.repeat(3, 0).repeat(3, 1).repeat(3, 2).T[tuple(map(slice, volume.shape))]
    return np.where(volume > 0, volume, shell)


def overflowed(volume: Array, kind: type[np.integer]) -> Array:
    """In its brightest hundredth."""
    return (volume * np.float32(np.iinfo(kind).max / np.quantile(volume[volume > 0], 0.99))).astype(int).astype(kind)


def faults(head: Head, other: Head, moved: str) -> Iterator[tuple[str, Head, set[str]]]:
    """Each fault's name, the volumes that it replaces, and the findings that count as catching it."""
    image, mask, misaligned = head[moved], head["seg"], {"misaligned"}
    for size, step in ((2, (0, 2, 0)), (3, (2, -1, 2)), (5, (0, 0, 5)), (5, (3, 3, -3)), (20, (0, 20, 0))):
        yield f"A sequence moved by {size} mm", {moved: shifted(image, *step)}, misaligned
    yield "The same by 5 mm, then stripped alike", {moved: shifted(image, 4, 3, 0) * (image > 0)}, misaligned
    yield "A sequence turned by 5 degrees", {moved: turned(image, 5)}, misaligned
    yield "A sequence mirrored", {moved: np.asfortranarray(image[::-1])}, misaligned
    yield "A sequence of another patient", {moved: other[moved]}, misaligned
    for axes in ((0,), (1,), (2,), (0, 1)):
        yield "The mask mirrored", {"seg": np.flip(mask, axes)}, MASK_FAULTS
    for size, step in ((3, (0, 3, 0)), (6, (6, 0, 0)), (10, (6, -6, 5))):
        yield f"The mask shifted by {size} mm", {"seg": shifted(mask, *step)}, MASK_FAULTS
    yield "The mask of another patient", {"seg": other["seg"]}, MASK_FAULTS
    for one, two in combinations(SEQUENCES, 2):
        yield f"{one} and {two} swapped", {one: head[two], two: head[one]}, {"swapped"}
    yield "A skull inside zeroed air", {moved: in_a_skull(image)}, {"skull"}
    for kind in (np.int16, np.uint16, np.uint8):
        yield f"An overflow of {kind.__name__}", {moved: overflowed(image, kind)}, {"overflow"}


def job_seconds(row: int) -> float:
    """Of the subject's whole job, checks included."""
    case = table("mri/cases.tsv").iloc[row]
    files = {name: str(DATA / "mri" / case[name]) for name in SEQUENCES} | {"mask": str(DATA / "mri" / case["seg"])}
    regions = [{"name": name, "labels": own} for name, own in (("NC", [1]), ("ED", [2]), ("ET", [3, 4]))]
    imaging = resolve({"imaging": {"samples": "", "regions": regions}})["imaging"]
    with collect():
        return cpu_seconds(lambda: measure_subject("case", imaging, files), 2)[0]


def main() -> None:
    caught, planted, alarms, subsets, seconds = Counter[str](), Counter[str](), [], 0, []
    other = real_head(9)
    for row in range(10):
        tumour = tumour_of(head := real_head(row))
        checking, found = cpu_seconds(partial(found_in, head, tumour), 2)
        require(not found, f"real case {row} raises no alarm")
        seconds.append((checking, job_seconds(row)))
        for names in (names for size in (1, 2, 3) for names in combinations(SEQUENCES, size)):
            subsets += 1
            if found := found_in({name: head[name] for name in names}, tumour):
                alarms.append((row, names, found))
        subsets += 1
        if found := found_in(head, tumour_of({"seg": head["seg"] * (head["seg"] != 2)})):
            alarms.append((row, "core", found))
        for name, changes, wanted in faults(head, other, SEQUENCES[row % 4]):
            planted[name] += 1
            caught[name] += bool(found_in(head | changes, tumour_of(changes) if "seg" in changes else tumour) & wanted)
        other = head
    checking, job = np.mean(seconds, axis=0)
    print(f"No alarm in the ten cases as they are. The checks take {checking:.3f} of a subject's {job:.2f} CPU s.")
    print(f"With fewer sequences, or a mask of the core alone: {len(alarms)} alarms in {subsets}", *alarms)
    for name, count in planted.items():
        print(f"{name:40} caught in {caught[name]} of {count}")
    for name in ("A sequence moved by 5 mm", "The mask mirrored", "T1 and T2 swapped", "A skull inside zeroed air"):
        require(caught[name] == planted[name], f"this is always caught: {name}")
