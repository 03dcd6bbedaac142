"""Recognizes TCGA, BraTS, UPENN and BIDS file names, to write a sample sheet from a folder."""

import os
import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from radiosel.messages import InputError, Problems, examples, note
from radiosel.study.sample_sheet import BRAIN_MASK, MASK, Scans

SEQUENCES = {"T1": "last", "T1Gd": "last", "T2": "largest", "FLAIR": "largest"}
_EXTENSION = re.compile(r"\.(nii(\.gz)?|nrrd|mha)$", re.IGNORECASE)
_SUBJECT = re.compile(
    r"sub-[a-z0-9]+(_ses-[a-z0-9]+)?|TCGA-\w\w-[a-z0-9]{4}|UPENN-GBM-\d+_\d+|BraTS-[a-z]+-\d+-\d+"
    r"|BraTS\d\d_[a-z]+_\d{3}(?=_(t1|t2|flair|seg))|BraTS2021_\d+|BraTS1\d_[a-z0-9]+_[a-z0-9]+_\d",
    re.IGNORECASE,
)
_ROLES = {
    BRAIN_MASK: r"desc-brain_mask|brain_?mask",
    MASK: r"seg|segm|dseg|mask|glistrboost(_manuallycorrected)?|automated_approx_segm",
    "T1Gd": r"t1gd|t1ce|t1c|ce-[a-z0-9]+(_[a-z]+-[a-z0-9]+)*_t1w",
    "T1": r"t1|t1n|t1w",
    "FLAIR": r"flair|fla|t2f",
    "T2": r"t2|t2w",
}


@dataclass(frozen=True)
class Found:
    sequences: list[str]
    scans: list[Scans]


def _kind(stem: str, subject: str) -> str:
    """What is left of a file's name without its subject and date: the same for all files of one kind."""
    return re.sub(r"\d{4}\.\d\d\.\d\d", "", stem.replace(subject, "")).strip("_-")


def _choose(role: str, subject: str, files: dict[Path, str], wanted: str | None) -> Path | None:
    if role == MASK and wanted is not None:
        files = {path: kind for path, kind in files.items() if kind.casefold() == wanted.casefold()}
    if len(files) > 1:
        kinds = sorted(set(files.values()))
        if role == MASK and len(kinds) > 1:
            raise InputError(f"Some subjects have more than one mask. Choose with --mask {' or --mask '.join(kinds)}.")
        raise InputError(f"{subject} has {len(files)} files for {role}: {examples(files)}. Scan a folder with one.")
    return next(iter(files), None)


def scan_folder(folder: Path, mask: str | None = None) -> Found:
    """``mask`` names the kind of mask to use where there are several, such as GlistrBoost."""
    if not folder.is_dir():
        raise InputError(f"{folder}: is not a folder. Give the folder that holds the scans.")
    files: dict[str, dict[str, dict[Path, str]]] = defaultdict(lambda: defaultdict(dict))
    unknown = []
    for path in sorted(Path(top, name) for top, _, names in os.walk(folder, followlinks=True) for name in names):
        stem = _EXTENSION.sub("", path.name)
        if stem == path.name or stem.startswith("."):
            continue
        named = _SUBJECT.search(stem)
        subject = named[0] if named else path.parent.name
        kind = _kind(stem, subject)
        fitting = (role for role, end in _ROLES.items() if re.search(rf"(^|[_-])({end})(_bet)?$", kind, re.IGNORECASE))
        if role := next(fitting, MASK if re.match(r"seg[_-]", kind) else None):
            files[subject][role][path] = kind
        else:
            unknown.append(path.name)
    if unknown:
        note(f"{folder}: these files were not recognized, and are not in the sheet: {examples(unknown)}.")
    sequences = [name for name in SEQUENCES if any(name in roles for roles in files.values())]
    if not sequences:
        raise InputError(f"{folder}: holds no image named as TCGA, BraTS, UPENN or BIDS do. Write the sheet by hand.")
    problems, scans = Problems(), []
    for subject, roles in sorted(files.items()):
        with problems.catch(str(folder)):
            chosen = {role: _choose(role, subject, roles[role], mask) for role in (*sequences, MASK, BRAIN_MASK)}
            lacking = tuple(role for role in (*sequences, MASK) if not chosen[role])
            scans.append(Scans(subject, {role: str(path) for role, path in chosen.items() if path}, "", lacking))
    problems.stop_if_any()
    if all(MASK in each.lacking for each in scans):
        kinds = {kind for roles in files.values() for kind in roles[MASK].values()}
        raise InputError(f"{folder}: holds no mask{f' of the kind {mask}; it has {examples(kinds)}' * bool(kinds)}.")
    return Found(sequences, scans)


def paper_scans(folder: str) -> list[Scans]:
    return scan_folder(Path(folder), mask="GlistrBoost").scans
