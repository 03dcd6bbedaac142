"""The sample sheet: which image files belong to which subject."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from radiosel.io.tables import fold, read_table
from radiosel.io.tables.numbers import is_missing
from radiosel.messages import InputError, Problems, note

MASK, BRAIN_MASK, GENOMIC_ID = "mask", "brain_mask", "genomic_id"


@dataclass(frozen=True)
class Scans:
    subject: str
    files: dict[str, str]  # by sequence name, then mask, then brain_mask if there is one
    genomic_id: str = ""
    lacking: tuple[str, ...] = ()  # required columns left empty

    @property
    def has_imaging(self) -> bool:
        """A mask, and at least one sequence."""
        return MASK in self.files and bool(self.files.keys() - {MASK, BRAIN_MASK})


def _locate(cell: str, sheet: Path) -> str:
    path = os.path.join(sheet.parent, os.path.expanduser(cell))
    if "\\" in cell and not os.path.exists(path):
        note(f"{sheet}: backslashes in its paths were read as slashes.")
        path = path.replace("\\", "/")
    return str(Path(path))


def read_sample_sheet(path: Path, sequences: Sequence[str]) -> list[Scans]:
    required = [*sequences, MASK]
    table = read_table(path, ["subject", *required])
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
        files = {name: _locate(cell, path) for name, cell in given.items() if name != GENOMIC_ID}
        lacking = tuple(name for name in required if name not in files)
        scans = Scans(subject, files, given.get(GENOMIC_ID, ""), lacking)
        if not subject:
            problems.add(f"{path}, line {line}: has no subject. Name it, or remove the row.")
        elif sheet.setdefault(subject, scans) != scans:
            problems.add(f"{path}, line {line}: lists {subject} again, with other files. Keep one row a subject.")
        elif len(set(files.values())) < len(files):
            problems.add(f"{path}, line {line}: names one file in two columns. Give each its own file.")
        elif owners.setdefault(scans.genomic_id or subject, subject) != subject:
            problems.add(f"{path}, line {line}: another subject has the same genomic_id. Give each its own.")
    problems.stop_if_any()
    if not any(scans.has_imaging for scans in sheet.values()):
        raise InputError(f"{path}: no subject has both an image and a mask. Fill in the paths.")
    return [sheet[subject] for subject in sorted(sheet)]


def write_sample_sheet(path: Path, sheet: Sequence[Scans], sequences: Sequence[str]) -> None:
    from radiosel.io.results import write_table

    columns = [*sequences, MASK, *([BRAIN_MASK] if any(BRAIN_MASK in scans.files for scans in sheet) else [])]

    def spelt(file: str) -> str:
        return file if not file or os.path.isabs(file) else os.path.relpath(file, path.parent)

    rows = ([scans.subject, *(spelt(scans.files.get(column, "")) for column in columns)] for scans in sheet)
    write_table(path, ["subject", *columns], rows)
