"""The sample sheet: which image files belong to which subject."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from radiosel.io.images.manifest import manifest_of
from radiosel.io.tables import Table, fold, read_table
from radiosel.io.tables.numbers import is_missing
from radiosel.messages import InputError, Problems, note

MASK, BRAIN_MASK, GENOMIC_ID = "mask", "brain_mask", "genomic_id"
REGION = "mask:"  # and a column's title: the role of a file that holds one region
IMAGE_ENDING = re.compile(r"\.(nii(\.gz)?|(seg\.)?nrrd|nhdr|mh[ad]|mg[hz]|hdr)$", re.IGNORECASE)


def is_mask(role: str) -> bool:
    """Of the tumour or a part of it."""
    return role == MASK or role.startswith(REGION)


def region_titles(roles: Iterable[str]) -> dict[str, str]:
    """The region that each such role's column is named after."""
    affix = re.compile(r"^(mask|seg|roi)[\W_]+|[\W_]+(mask|seg|roi)$", re.IGNORECASE)
    return {role: affix.sub("", role.removeprefix(REGION)) for role in roles if role.startswith(REGION)}


@dataclass(frozen=True)
class Scans:
    subject: str
    files: dict[str, str]  # by sequence name, then mask or a file a region, then brain_mask if there is one
    genomic_id: str = ""
    lacking: tuple[str, ...] = ()  # required columns left empty

    @property
    def has_imaging(self) -> bool:
        """A mask, and at least one sequence."""
        return any(map(is_mask, self.files)) and any(not is_mask(role) and role != BRAIN_MASK for role in self.files)


def needs_extraction(scans: Scans, imaging: Mapping[str, Any]) -> bool:
    return bool(imaging["brain_extraction"] != "none" and scans.has_imaging and BRAIN_MASK not in scans.files)


def _locate(cell: str, sheet: Path) -> str:
    path = os.path.join(sheet.parent, os.path.expanduser(cell))
    if "\\" in cell and not os.path.exists(path):
        note(f"{sheet}: backslashes in its paths were read as slashes.")
        path = path.replace("\\", "/")
    return str(Path(path))


def _region_columns(table: Table, sequences: Sequence[str]) -> list[str]:
    """In a sheet without a mask column, the further columns of images."""
    if table.has(MASK):
        return []
    taken = {fold(name) for name in ("subject", BRAIN_MASK, GENOMIC_ID, *sequences)}
    titles = [title for title in table.header if fold(title) and fold(title) not in taken]
    records = [record for _, record in table.records(titles)]
    return [title for title in titles if any(IMAGE_ENDING.search(record[title]) for record in records)]


def _repeats_a_file(files: dict[str, str], sequences: Sequence[str]) -> bool:
    """Sequences may share a file of the Decathlon's, whose volumes have names."""
    stacks = {files[name] for name in sequences if name in files and manifest_of(Path(files[name]))}
    paths = [*stacks, *(path for role, path in files.items() if role not in sequences or path not in stacks)]
    return len(set(paths)) < len(paths)


def read_sample_sheet(path: Path, sequences: Sequence[str]) -> list[Scans]:
    table = read_table(path, ["subject", *sequences, MASK])
    regions = _region_columns(table, sequences)
    required = [*sequences, *(regions or [MASK])]
    optional = [name for name in (BRAIN_MASK, GENOMIC_ID) if table.has(name)]
    used = {fold(name) for name in ("subject", *required, *optional)}
    if unused := [title for title in table.header if title and fold(title) not in used]:
        note(f"{path}: the columns {', '.join(unused)} are not used.")
    problems = Problems()
    sheet: dict[str, Scans] = {}
    owners: dict[str, str] = {}
    for line, record in table.records(["subject", *required, *optional]):
        subject = record.pop("subject")
        given = {name: cell for name, cell in record.items() if not is_missing(cell)}
        files = {
            REGION + name if name in regions else name: _locate(cell, path)
            for name, cell in given.items()
            if name != GENOMIC_ID
        }
        lacking = (*(name for name in sequences if name not in files), *(() if any(map(is_mask, files)) else (MASK,)))
        scans = Scans(subject, files, given.get(GENOMIC_ID, ""), lacking)
        if not subject:
            problems.add(f"{path}, line {line}: the column subject is empty. Add the patient's ID, or remove the row.")
        elif sheet.setdefault(subject, scans) != scans:
            problems.add(
                f"{path}, line {line}: {subject} is listed again, with different files. Keep one row per patient."
            )
        elif _repeats_a_file(files, sequences):
            problems.add(
                f"{path}, line {line}: the same file appears in two columns. Give each column its own file. A 4-D "
                "image can be used for several sequences only if it is in a folder imagesTr, next to the dataset.json "
                "that names its volumes."
            )
        elif owners.setdefault(scans.genomic_id or subject, subject) != subject:
            problems.add(
                f"{path}, line {line}: another patient has the same genomic_id. Give each patient a different one."
            )
    problems.stop_if_any()
    if not any(scans.has_imaging for scans in sheet.values()):
        raise InputError(f"{path}: no patient has both an image and a mask. Fill in the paths.")
    return [sheet[subject] for subject in sorted(sheet)]


def write_sample_sheet(path: Path, sheet: Sequence[Scans], sequences: Sequence[str]) -> None:
    from radiosel.io.results import write_table

    roles = list(dict.fromkeys(role for scans in sheet for role in scans.files))
    columns = [*sequences, *(region_titles(roles) or [MASK]), *([BRAIN_MASK] if BRAIN_MASK in roles else [])]

    def spelt(file: str) -> str:
        return file if not file or os.path.isabs(file) else os.path.relpath(file, path.parent)

    rows = ([scans.subject, *(spelt(scans.files.get(column, "")) for column in columns)] for scans in sheet)
    write_table(path, ["subject", *(column.removeprefix(REGION) for column in columns)], rows)
