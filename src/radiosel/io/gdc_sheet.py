"""The sample sheet of a download from the GDC: which file is whose."""

import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from radiosel.io.names import is_barcode
from radiosel.io.tables import read_table
from radiosel.io.text import opening
from radiosel.messages import InputError, examples

_COLUMNS = ("File ID", "File Name", "Case ID", "Sample ID")
_KIND_COLUMNS = ("Sample Type", "Tissue Type", "Tumor Descriptor")  # newer sheets part the first into the others
_NOT_PRIMARY = ("normal", "recurren", "metasta", "control", "cell line", "xenograft")


@dataclass(frozen=True)
class Sample:
    name: str
    file: Path
    primary: bool


def is_sheet(path: str | Path) -> bool:
    if not str(path).lower().endswith((".tsv", ".txt", ".csv")) or not os.path.isfile(path):
        return False
    try:
        with open(path, "rb") as file:
            lines = opening(file.read(4000)).casefold().splitlines()
    except OSError:
        return False
    return any(all(title.casefold() in line for title in _COLUMNS) for line in lines)


def sheet_in(folder: Path) -> Path:
    sheets = sorted(filter(is_sheet, folder.iterdir()))
    if len(sheets) != 1:
        raise InputError(
            f"{folder}: this folder contains {examples(each.name for each in sheets) or 'no GDC sample sheet'}. Give "
            "the path of one table with all patients or, for a download from the GDC, keep exactly one sample sheet in "
            "the folder."
        )
    return sheets[0]


def samples_of(sheet: Path) -> Iterator[Sample]:
    """The files lie beside the sheet or one folder down, in a folder named by their ID or loose."""
    table = read_table(sheet, _COLUMNS)
    kinds = [title for title in _KIND_COLUMNS if table.has(title)]
    tops = [sheet.parent, *sorted(filter(Path.is_dir, sheet.parent.iterdir()))]
    rows = [row for _, row in table.records([*_COLUMNS, *kinds, *filter(table.has, ["Data Type"])])]
    uses = Counter(row["File Name"] for row in rows)
    for row in rows:
        if row.get("Data Type", "Gene Expression").lower().startswith("gene expression"):
            # Away from its ID's folder, a name that several files have could be another sample's.
            tails = [Path(row["File ID"], name := row["File Name"]), *([Path(name)] if uses[name] == 1 else [])]
            places = (top / tail for tail in tails for top in tops)
            file = next(filter(Path.is_file, places), sheet.parent / tails[0])
            sample, case = (row[title].split(",")[0] for title in ("Sample ID", "Case ID"))
            kind = " ".join(row[title] for title in kinds).lower()
            yield Sample(sample if is_barcode(sample) else case, file, not any(map(kind.__contains__, _NOT_PRIMARY)))
