"""Expression as the GDC hands it out: a file a sample, and a sheet that names them."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import numpy as np

from radiosel.arrays import Array
from radiosel.io.gdc_sheet import samples_of, sheet_in
from radiosel.io.labelled import Labelled
from radiosel.io.name_lists import all_names
from radiosel.io.tables.cells import MOST_CELLS, MOST_NAMES, fold, too_large, too_many_names
from radiosel.io.tables.formats import read_rows
from radiosel.io.tables.numbers import is_number
from radiosel.io.tables.values import BadCell, Numbers
from radiosel.messages import InputError, counted, examples, note


def _one_file(path: Path, measure: str) -> tuple[list[list[str]], Array]:
    """STAR's table, or the two bare columns of the GDC's older files."""
    rows: Iterator[list[str]]
    rows = (cells for _, cells in read_rows(path)[0]() if any(cells[1:]) and not cells[0].startswith("#"))
    first = next(rows, [])
    titles = list(map(fold, first))
    if {"geneid", fold(measure)} <= set(titles):
        places = [titles.index(title) for title in ("geneid", "genename", fold(measure)) if title in titles]
    elif len(first) == 2 and is_number(first[1]):
        rows, places = chain([first], rows), [0, 1]
    else:
        raise InputError(f"{path}: this is not a GDC gene expression file. Remove its row from the sample sheet.")
    *labels, values = columns = [list[str]() for _ in places]
    for cells in rows:
        if len(cells) < len(first) and not cells[0].startswith("N_"):  # editors trim the summary rows' empty cells
            raise InputError(f"{path}: the file is truncated. Download it again.")
        if len(values) == MOST_NAMES:
            raise too_many_names(path)
        for column, place in zip(columns, places, strict=True):
            column.append(cells[place] if place < len(cells) else "")
    try:
        return labels, Numbers("\t", ".")(values)
    except BadCell as error:
        raise InputError(f"{path}, gene {labels[0][error.place]}: {error}") from None


def read_download(path: Path, scale: str) -> Labelled:
    sheet = sheet_in(path) if path.is_dir() else path
    listed = list(samples_of(sheet))
    if others := [sample.name for sample in listed if not sample.primary]:
        note(
            f"{sheet}: samples that are not from a primary tumour were excluded ({len(others):,} in all): "
            f"{all_names(others)}."
        )
    if not (samples := [sample for sample in listed if sample.primary]):
        raise InputError(
            f"{sheet}: the sheet lists no gene expression file from a primary tumour. Check that it is the right sheet."
        )
    if absent := [str(sample.file) for sample in samples if not sample.file.is_file()]:
        raise InputError(
            f"{sheet}: the sheet lists files that do not exist: {examples(absent, 3)}. Unpack the download next to the "
            "sheet, or remove their rows."
        )
    if twice := [name for name, count in Counter(sample.name for sample in samples).items() if count > 1]:
        raise InputError(f"{sheet}: the sheet lists several files for {examples(twice)}. Keep one row for each.")
    measure = "unstranded" if scale == "counts" else "tpm_unstranded"
    labels, first = _one_file(samples[0].file, measure)
    if len(first) * len(samples) > MOST_CELLS:
        raise too_large(path)
    values = np.empty((len(first), len(samples)))
    for place, sample in enumerate(samples):
        own, column = _one_file(sample.file, measure) if place else (labels, first)
        if own != labels:
            raise InputError(
                f"{sample.file}: its genes differ from those of {samples[0].file}. Download both again, or keep only "
                "the files of one GDC workflow in the sample sheet."
            )
        values[:, place] = column
    taken = f"the column {measure}" if len(labels) > 1 else "the values"
    if scale == "log" and len(labels) > 1:
        taken = f"log2({measure} + 1)"
        np.log2(np.add(values, 1, out=values), out=values)
    note(
        f"{sheet}: expression was read from {counted(len(samples), 'file')}, using {taken}, because genomics.scale is "
        f"{scale}."
    )
    return Labelled(["gene_id", "gene_name"][: len(labels)], labels, [sample.name for sample in samples], values, [])
