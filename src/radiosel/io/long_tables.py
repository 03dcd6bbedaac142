"""Joins a feature table that has a row for each subject and part, such as a sequence or a region."""

import re
from collections import Counter
from collections.abc import Sequence
from os.path import commonprefix

import numpy as np

from radiosel.arrays import Array
from radiosel.io.tables.cells import plain

_PART_TITLE = re.compile(r"(mask|seg(ment)?|tumou?r)?[\W_]?(label|region|roi|sequence|modality)([\W_]?(id|no))?", re.I)


def is_part_title(title: str) -> bool:
    """Parts may be numbered, as a mask's labels are."""
    return bool(_PART_TITLE.fullmatch(title))


def _distinctive(cells: Sequence[str], subjects: Sequence[str]) -> list[str]:
    """The words that differ between rows, once the subject's name is out: t1 of scans/P01/P01_t1.nii.gz."""
    rest = [
        cell.replace(subject, "") if len(subject) > 2 else cell for cell, subject in zip(cells, subjects, strict=True)
    ]
    spellings: dict[str, str] = {}
    words = [re.findall(r"[^\s_./\\]+", spellings.setdefault(cell.casefold(), cell)) for cell in map(plain, rest)]
    start, end = len(commonprefix(words)), len(commonprefix([own[::-1] for own in words]))
    return ["_".join(own[start : len(own) - end]).strip("-") for own in words]


def parts_of(subjects: Sequence[str], labels: Sequence[Sequence[str]]) -> list[str]:
    """Each row's part, if the ``labels`` tell every subject's rows apart in the same way. Otherwise empty."""
    people, parts = len(set(subjects)), [""] * len(subjects)
    if 2 * len(subjects) < 3 * people:  # a few repeated subjects are a mistake, not a layout
        return []
    options = [_distinctive(column, subjects) for column in labels]
    for option in sorted(options, key=lambda cells: (len(set(cells)), all(map(str.isdigit, cells)))):
        finer = [f"{part}_{cell}".strip("_") for part, cell in zip(parts, option, strict=True)]
        shared = 2 * len(subjects) >= people * len(set(finer)) and min(Counter(finer).values()) > 1
        if shared and len(set(zip(subjects, finer, strict=True))) > len(set(zip(subjects, parts, strict=True))):
            parts = finer
    return parts if len(set(zip(subjects, parts, strict=True))) == len(subjects) else []


def widened(
    subjects: Sequence[str], parts: Sequence[str], titles: Sequence[str], values: Array
) -> tuple[list[str], list[str], Array]:
    """One row a subject, and a column for each part and title."""
    people, kinds = (list(dict.fromkeys(own)) for own in (subjects, sorted(parts)))
    rows, blocks = ({name: place for place, name in enumerate(own)} for own in (people, kinds))
    wide = np.full((len(people), len(kinds), len(titles)), np.nan)
    wide[[rows[subject] for subject in subjects], [blocks[part] for part in parts]] = values
    return people, [f"{part}_{title}".lstrip("_") for part in kinds for title in titles], wide.reshape(len(people), -1)
