"""Finds a patient who would count twice: by equal images, or by the names of two visits."""

import hashlib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from radiosel.arrays import Array
from radiosel.imaging.levels import thinned
from radiosel.io.images import Image
from radiosel.io.images.companions import data_files
from radiosel.io.images.grids import Grid, Reorientation
from radiosel.io.name_lists import few_names
from radiosel.messages import counted, examples, warn
from radiosel.study.patients import repeated_patients
from radiosel.study.sample_sheet import Scans, is_mask

Owner = tuple[str, str]  # a subject and a sequence


def voxel_fingerprint(volume: Array, grid: Grid) -> str | None:
    """Equal for equal images, whatever their files' type and order of axes. None for a constant image."""
    upright = Reorientation.towards(grid, np.eye(4)).of_voxels(volume)
    sample = np.nan_to_num(thinned(upright, 15_000).astype(np.float32))
    return hashlib.sha256(sample.tobytes()).hexdigest() if sample.min() < sample.max() else None


def _file_fingerprint(path: Path) -> str:
    """Equal for copies of a file or a series, from a little of its middle."""
    if path.is_dir():
        files = sorted(filter(Path.is_file, path.iterdir()))
    else:
        files = [path, *map(Path, data_files(str(path)))]
        files = [max(files, key=lambda file: file.stat().st_size)] if len(files) == 2 else files
    digest = hashlib.sha256()
    for part in files[:: 1 + len(files) // 8]:
        with part.open("rb") as file:
            file.seek(part.stat().st_size // 2)
            digest.update(file.read(2**16))
    return digest.hexdigest()


def fingerprints_of_similar(unread: Mapping[Owner, Image]) -> dict[Owner, str | None]:
    """The prints of those images whose files look alike. No other is read."""
    groups = defaultdict(list)
    for owner, image in unread.items():
        groups[_file_fingerprint(image.path)].append(owner)
    alike = (owner for owners in groups.values() if len(owners) > 1 for owner in owners)
    return {owner: voxel_fingerprint(unread[owner].voxels(), unread[owner].grid) for owner in alike}


def warn_of_copies(prints: Mapping[Owner, str | None]) -> None:
    groups, between = defaultdict(list), defaultdict[str, list[str]](list)
    for owner, own in prints.items():
        groups[own].append(owner)
    for owners in (owners for own, owners in groups.items() if own and len(owners) > 1):
        subjects, sequences = (list(dict.fromkeys(names)) for names in zip(*owners, strict=True))
        if len(subjects) > 1:
            between[" = ".join(subjects)] += sequences
        else:
            warn(
                f"{subjects[0]}: {' and '.join(sequences)} are the same image. Give each sequence its own file in the "
                "sample sheet."
            )
    if between:
        pairs = (f"{names} ({', '.join(sequences)})" for names, sequences in between.items())
        listed = few_names(pairs, "Patients with identical images")
        warn(
            f"Some patients have identical images, so one patient may be counted twice: {listed}. Correct the paths in "
            "the sample sheet, or keep one row per patient."
        )


def warn_of_shared_masks(sheet: Sequence[Scans]) -> None:
    """One mask for everyone is an atlas's region, and no slip."""
    owners = defaultdict(list)
    for scans in sheet:
        for path in (path for role, path in scans.files.items() if is_mask(role)):
            owners[path].append(scans.subject)
    masked = len(set[str]().union(*owners.values()))
    if shared := [f"{path} ({examples(own, 3)})" for path, own in owners.items() if 1 < len(own) < masked]:
        warn(
            f"Some patients share a mask file: {few_names(shared, 'Shared mask files')}. Give each patient their own "
            "mask in the sample sheet."
        )


def warn_of_visits(subjects: Sequence[str]) -> None:
    if repeated := [" and ".join(own) for own in repeated_patients(subjects)]:
        warn(
            f"The sample sheet has more than one row for {counted(len(repeated), 'patient')}, who would be counted "
            f"twice: {few_names(repeated, 'Rows that belong to the same patient')}. Keep only the row of the scan that "
            "corresponds to the tissue sample."
        )
