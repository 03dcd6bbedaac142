"""Makes a sample sheet from a folder: one visit a patient, one mask, and the images that go with that mask."""

import os
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from radiosel.io.name_lists import all_names, few_names
from radiosel.messages import InputError, Problems, counted, examples, note, warn
from radiosel.study.patients import patient_and_visit, visit_order
from radiosel.study.proposal import fills_the_brain
from radiosel.study.sample_sheet import BRAIN_MASK, MASK, Scans
from radiosel.study.scan_names import REGISTERED, STRIPPED, Named, image_files, read_names

SEQUENCES = {"T1": "last", "T1Gd": "last", "T2": "largest", "FLAIR": "largest"}
_BY_PATTERN = "say where the files are: --pattern 'T1={subject}/t1.nii.gz' --pattern 'mask={subject}/tumour.nii.gz'."


@dataclass(frozen=True)
class Found:
    sequences: list[str]
    scans: list[Scans]


def _only(files: Sequence[Named], role: str) -> Named | None:
    if len(files) > 1:
        raise InputError(
            f"{files[0].subject} has {len(files)} files for {role}: {examples(each.path for each in files)}. Scan a "
            f"folder that has only one, or {_BY_PATTERN}"
        )
    return next(iter(files), None)


def _choose_mask(files: Sequence[Named], wanted: Sequence[str]) -> Named | None:
    if wanted:
        offers = ([each for each in files if each.kind.casefold() == kind.casefold()] for kind in wanted)
        return _only(next(filter(None, offers), []), MASK)
    masks = [each for each in files if each.role == MASK]
    if len(kinds := sorted({each.kind for each in masks})) > 1:
        raise InputError(
            f"Some patients have more than one mask. Choose with --mask {' or --mask '.join(kinds)}. If you repeat the "
            "option, each patient gets the first kind that they have. If each mask is a separate region, give a "
            "pattern for every column instead, as in --pattern 'mask_ET={subject}/enhancing.nii.gz'."
        )
    return _only(masks, MASK)


def _nearness(one: Named, other: Named | None) -> int:
    return len(Path(os.path.commonpath([one.path, other.path])).parts) if other else 0


def _choose_image(files: Sequence[Named], role: str, mask: Named | None) -> Named | None:
    """Of a pipeline's versions: beside the mask, then stripped, then registered, then the plainest."""

    def rank(each: Named) -> tuple[int, ...]:
        steps = [
            bool(re.search(rf"[_-]({names})([_-]|$)", each.kind, re.I)) for names in (STRIPPED, REGISTERED, "bias|n4")
        ]
        return not each.guessed, _nearness(each, mask), steps[0], steps[1], not steps[2]

    ranks = {each: rank(each) for each in files if each.role == role}
    return _only([each for each, own in ranks.items() if own == max(ranks.values())], role)


def _choose(files: Sequence[Named], sequences: Sequence[str], wanted: Sequence[str]) -> dict[str, Named]:
    mask = _choose_mask(files, wanted)
    chosen = {role: each for role in sequences if (each := _choose_image(files, role, mask))}
    brain = _choose_image(files, BRAIN_MASK, mask)
    # One that lies with another version of the images may be in another space.
    others = [each for each in files if each.role in sequences and each not in chosen.values()]
    if brain and max((_nearness(brain, each) for each in others), default=0) > max(
        (_nearness(brain, each) for each in chosen.values()), default=0
    ):
        brain = None
    return chosen | {role: each for role, each in ((MASK, mask), (BRAIN_MASK, brain)) if each}


def _first_visit(patient: str, visits: dict[str, dict[str, Named]]) -> str:
    """The earliest that has a mask and an image."""
    usable = [name for name, own in visits.items() if MASK in own and own.keys() - {MASK, BRAIN_MASK}] or list(visits)
    orders = {name: visit_order(patient_and_visit(name)[1]) for name in usable}
    if len(usable) > 1 and (-1,) not in orders.values() and None in orders.values():
        raise InputError(
            f"{patient} has the visits {examples(usable)}, and their order is not clear from their names. To choose "
            f"one, {_BY_PATTERN}"
        )
    return min(usable, key=lambda name: orders[name] or (10**10,))


def _by_patient(named: Sequence[Named], wanted: Sequence[str]) -> dict[str, dict[str, list[Named]]]:
    patients: dict[str, dict[str, list[Named]]] = defaultdict(lambda: defaultdict(list))
    for each in named:
        if each.role or each.kind.casefold() in map(str.casefold, wanted):
            patients[patient_and_visit(each.subject)[0]][each.subject].append(each)
    for patient, visits in patients.items():
        # Derived files may leave out the name of a patient's only visit.
        if len(visits) == 2 and patient in visits and not any(each.role in SEQUENCES for each in visits[patient]):
            spare = visits.pop(patient)
            next(iter(visits.values())).extend(spare)
    return patients


def _without_tissue_classes(named: list[Named], wanted: Sequence[str], folder: Path) -> list[Named]:
    """A name such as dseg or mask does not say what is outlined. The first file of each kind shows it."""
    images = {each.subject: each.path for each in reversed(named) if each.role in SEQUENCES}
    masks = {each.kind: each for each in reversed(named) if each.role == MASK and each.subject in images}
    normal = {kind for kind, each in masks.items() if fills_the_brain(each.path, images[each.subject])}
    asked = {kind for kind in normal if kind.casefold() in map(str.casefold, wanted)}
    for kind in sorted(normal):
        fate = "Check that it marks the tumour." if kind in asked else "It was not used as the tumour mask."
        warn(
            f"{folder}: {masks[kind].path.name} covers most of the brain, as a tissue segmentation or a brain mask "
            f"would. {fate}"
        )
    return [replace(each, role="") if each.role == MASK and each.kind in normal - asked else each for each in named]


def scan_folder(folder: Path, masks: Sequence[str] = (), by_names_alone: bool = False) -> Found:
    """``masks`` names the kinds of mask to use where there are several, such as GlistrBoost, the best first."""
    if not folder.is_dir():
        raise InputError(f"{folder}: this is not a folder. Give the folder that contains the scans.")
    named = read_names(image_files(folder), folder)
    named = named if by_names_alone else _without_tissue_classes(named, masks, folder)
    roles = dict.fromkeys(each.role for each in named if each.role not in ("", MASK, BRAIN_MASK))
    if not (sequences := [role for role in SEQUENCES if role in roles] + [r for r in roles if r not in SEQUENCES]):
        raise InputError(
            f"{folder}: the folder contains no image whose name ends in T1, T1Gd, T2 or FLAIR. Instead, {_BY_PATTERN}"
        )
    problems, scans, used, revisited = Problems(), [], set[Path](), []
    for patient, visits in sorted(_by_patient(named, masks).items()):
        with problems.catch(str(folder)):
            offers = {name: _choose(files, sequences, masks) for name, files in visits.items()}
            chosen = offers[visit := _first_visit(patient, offers)]
            revisited += [visit] if len(visits) > 1 else []
            used |= {each.path for each in chosen.values()}
            # Other collections' tables name the visit too.
            subject = patient if re.match(r"sub-|Patient-\d+_week|TCGA|RHUH|.*/", visit, re.IGNORECASE) else visit
            lacking = tuple(role for role in (*sequences, MASK) if role not in chosen)
            scans.append(Scans(subject, {role: str(each.path) for role, each in chosen.items()}, "", lacking))
    problems.stop_if_any()
    kinds = sorted({each.kind for each in named if each.role == MASK})
    absent = [kind for kind in masks if kind.casefold() not in {each.kind.casefold() for each in named}]
    if not any(each.has_imaging for each in scans):
        if absent and kinds:
            raise InputError(
                f"{folder}: the folder contains no mask of the kind {examples(absent)}. The kinds that it has are "
                f"{examples(kinds)}."
            )
        others = sorted({each.kind for each in named if not each.role})
        choose = f"If the mask is one of {examples(others)}, name it with --mask. Otherwise," if others else "Instead,"
        raise InputError(f"{folder}: no mask could be matched with a patient's images. {choose} {_BY_PATTERN}")
    if absent:
        warn(
            f"{folder}: the folder contains no mask of the kind {examples(absent)}. The kinds that it has are "
            f"{examples(kinds)}."
        )
    if left := sorted({each.kind for each in named if each.path not in used}):
        note(f"{folder}: files of these kinds were not included in the sample sheet: {all_names(left)}.")
    if guesses := sorted({f"{each.kind} as {each.role}" for each in named if each.guessed and each.path in used}):
        note(f"{folder}: these series were recognized by a word in their names: {examples(guesses, 8)}.")
    if revisited:
        warn(
            f"Several visits were found for {counted(len(revisited), 'patient')}, and the sample sheet lists the "
            f"earliest visit that has a mask: {few_names(revisited, 'Visits that were chosen')}. If the tissue sample "
            "was taken at another visit, choose that visit with --pattern."
        )
    return Found(sequences, scans)


def paper_scans(folder: str) -> list[Scans]:
    return scan_folder(Path(folder), ["GlistrBoost"], by_names_alone=True).scans
