"""Proposes regions for the labels that a study's masks hold, and says how much of that is a guess."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from radiosel.imaging.coverage import coverage, spread
from radiosel.io.images import open_channels, open_mask, read_labels
from radiosel.messages import InputError, collect, warn
from radiosel.study.regions import numbers_of
from radiosel.study.sample_sheet import MASK, Scans, region_titles
from radiosel.study.vocabulary import is_default_name, region_meant

_MOST_LABELS = 20
_MOST_MILLILITRES, _LEAST_BRAIN_ML = 600, 30


@dataclass(frozen=True)
class Proposal:
    regions: dict[str, list[int]]
    basis: str
    ignored: list[int] = field(default_factory=list)


@dataclass(frozen=True)
class _Seen:
    spreads: dict[int, float]  # of each label that the mask holds
    names: dict[str, int]


def _glioma(core: int, oedema: int, *enhancing: int) -> dict[str, list[int]]:
    return {"NC": [core], "ED": [oedema], "ET": list(enhancing)}


# By the masks' paths, as the labels alone tell none of these from another.
_COLLECTIONS = {
    r"BraTS-GLI-\d+-1\d\d": Proposal(
        _glioma(1, 2, 3),
        "The masks follow BraTS 2024: enhancing tumour is label 3, and label 4, the resection cavity, is ignored.",
        [4],
    ),
    r"BraTS-(GLI|SSA|MEN|MET)-\d+-0\d\d": Proposal(
        _glioma(1, 2, 3), "The masks follow BraTS from 2023: enhancing tumour is label 3."
    ),
    r"GlistrBoost|BraTS(1[789]|20|2021)_|UPENN-GBM|UCSF-PDGM|brainTumorMask_SRI": Proposal(
        _glioma(1, 2, 4), "The masks follow TCGA and BraTS up to 2021: enhancing tumour is label 4."
    ),
    r"VSD\.Brain": Proposal(
        {"NC": [1, 3], "ED": [2], "ET": [4]},
        "The masks follow BraTS up to 2016: enhancing tumour is label 4, and the core is necrosis (1) with the "
        "non-enhancing tumour (3).",
    ),
    r"DeepBraTumIA": Proposal(
        _glioma(2, 3, 1),
        "The masks seem to come from DeepBraTumIA, so label 1 was assumed to be enhancing tumour, 2 the core and 3 "
        "oedema.",
    ),
    r"HD-GLIO|_r2s_bet": Proposal(
        {"NE": [1], "ET": [2]},
        "The masks follow HD-GLIO: the non-enhancing abnormality is label 1, and enhancing tumour is label 2.",
    ),
}


def fills_the_brain(mask_path: Path, image_path: Path) -> bool:
    """Whether a mask is too large for any tumour. False if a file cannot be read, which the check will report."""
    with collect(), suppress(InputError):
        mask, image = open_mask(mask_path).layers[0], next(iter(open_channels(image_path).values()))
        millilitres = len(read_labels(mask)[0]) * abs(np.linalg.det(mask.grid.affine)) / 1000
        tissue = coverage(image.voxels(), {}).tissue * abs(np.linalg.det(image.grid.affine)) / 1000
        return bool(millilitres > _MOST_MILLILITRES or millilitres > 0.6 * tissue > _LEAST_BRAIN_ML)
    return False


def _look_at(path: str) -> _Seen:
    mask = open_mask(Path(path))
    names = dict(zip((segment.name for segment in mask.segments), numbers_of(mask.segments), strict=True))
    if len(mask.layers) > 1:
        return _Seen(dict.fromkeys(names.values(), 0), names)
    (places, labels), grid = read_labels(mask.layers[0]), mask.layers[0].grid
    return _Seen({int(n): spread(places[labels == n], grid.shape, grid.spacing) for n in np.unique(labels)}, names)


def _by_names(seen: Sequence[_Seen]) -> Proposal | None:
    if not all(own.names and not any(map(is_default_name, own.names)) for own in seen):
        return None
    regions: dict[str, list[int]] = {}
    spelt: dict[str, str] = {}
    for own in sorted(seen, key=lambda own: -len(own.names)):
        for name, label in own.names.items():
            meant = region_meant(name, own.names)
            title = spelt.setdefault(meant, meant if meant.isupper() else re.sub(r"\W+", "_", name).strip("_"))
            taken = [labels[0] for labels in regions.values()]
            regions.setdefault(title, [max(taken) + 1 if label in taken else label])
    return Proposal(regions, "The masks name their labels, and each name was made a region.")


def _by_shape(seen: Sequence[_Seen], labels: list[int]) -> Proposal:
    """Oedema is the outermost region."""
    votes = Counter(max(own.spreads, key=own.spreads.__getitem__) for own in seen if any(own.spreads.values()))
    outermost, enhancing = votes.most_common(1)[0][0] if votes else 2, labels[2:]
    both = any(own.spreads.keys() >= {3, 4} for own in seen)
    if labels[:2] == [1, 2] and enhancing in ([3], [4], [3, 4]) and not both:
        guess = "The masks do not name their labels, so their meaning is a guess:"
        if outermost == 1 and enhancing == [3]:
            return Proposal(
                _glioma(2, 1, 3), f"{guess} label 1 is the outermost, so it was assumed to be oedema, as in nnU-Net."
            )
        if outermost == 2 or enhancing == [4]:
            return Proposal(
                _glioma(1, 2, *enhancing),
                f"{guess} label 1 is the core, 2 is oedema and {' or '.join(map(str, enhancing))} is enhancing tumour, "
                "as in BraTS. Note that nnU-Net swaps labels 1 and 2.",
            )
    hint = " If they come from BraTS 2024, label 3 is enhancing tumour and 4 the resection cavity." * (
        labels == [1, 2, 3, 4]
    )
    return Proposal(
        {f"label{n}": [n] for n in labels},
        f"The masks follow no known convention, so each label was made a region.{hint}",
    )


def propose_regions(sheet: Sequence[Scans]) -> Proposal:
    if titles := region_titles(role for scans in sheet for role in scans.files):
        return Proposal(
            {title: [n] for n, title in enumerate(titles.values(), 1)}, "Each region has its own mask files."
        )
    seen, masked = [], [scans for scans in sheet if MASK in scans.files]
    for scans in masked:
        try:
            seen.append(_look_at(scans.files[MASK]))
        except InputError as error:
            warn(str(error))
    labels = sorted({label for own in seen for label in own.spreads})
    if not 0 < len(labels) <= _MOST_LABELS:
        raise InputError(
            f"The masks contain {len(labels)} different labels. Check that they are label masks, or choose others with "
            "--mask or --pattern."
        )
    if named := _by_names(seen):
        return named
    # A folder further up may be named after anything.
    ends = [
        "/".join((*Path(scans.files[MASK]).parts[-4:], Path(next(iter(scans.files.values()))).name)) for scans in masked
    ]
    shaped = _by_shape(seen, labels)
    for sign, known in _COLLECTIONS.items():
        claimed = {label for own in known.regions.values() for label in own} | set(known.ignored)
        # A model's output keeps the collection's names, and may have an order of its own.
        swapped = shaped.regions == _glioma(2, 1, 3) and known.regions == _glioma(1, 2, 3)
        if all(re.search(sign, end, re.IGNORECASE) for end in ends) and set(labels) <= claimed and not swapped:
            held = {name: own for name, own in known.regions.items() if set(own) & set(labels)}
            return Proposal(held, known.basis, known.ignored)
    return shaped
