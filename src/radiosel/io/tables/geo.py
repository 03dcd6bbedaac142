"""GEO's series matrices, data sets and platform files, whose table lies between two marks."""

import re
from functools import partial
from pathlib import Path

from radiosel.io.tables import delimited
from radiosel.io.tables.cells import MOST_CELLS, RowSource, Wanted, too_large
from radiosel.io.tables.numbers import is_no_number
from radiosel.io.text import detect_encoding, text_lines
from radiosel.messages import InputError, note

STARTS = (
    "!Series_",
    "!Sample_",
    "!series_matrix",
    "!platform_",
    "^PLATFORM",
    "^Annotation",
    "^DATA",
    "^SAMPLE",
    "^SERIES",
)
_BEGIN = re.compile(rb"!(series_matrix|platform|dataset|sample)_table_begin[^\n]*")
_WITH_UNIT = re.compile(r"(-?\d+(?:\.\d+)?) ?(days?|weeks?|months?|years?|yrs?|mos?|[dmy]|[cm]m)", re.IGNORECASE)
_ACCESSION = "geo_accession"
_MOST_DESCRIPTIONS = 5_000_000


def _plain_bytes(path: Path, content: bytes) -> bytes:
    """As GEO wrote it, where an editor has changed the encoding or the line endings."""
    if 0 in content[:100]:
        return text_lines(content, detect_encoding(content, path)).read().encode()
    return content if b"\n" in content else content.replace(b"\r", b"\n")


def _characteristics(cell: str) -> list[tuple[str, str]]:
    """Usually one `key: value`. Older series put several into a cell, or write `key = value`."""
    mark = next((mark for mark in ":=" if mark in cell), ":")
    pairs = (part.partition(mark) for part in re.split(rf"(?:;|,\s)(?=[^;,{mark}]+{mark})", cell.strip(" ;")))
    return [(key.strip(), value.strip()) for key, found, value in pairs if found and key.strip()]


def _without_unit(path: Path, title: str, cells: dict[int, str]) -> dict[int, str]:
    """As in `age: 54 years`, if every value has the same unit."""
    found = {sample: _WITH_UNIT.fullmatch(cell) for sample, cell in cells.items() if not is_no_number(cell)}
    units = {match and match[2].lower().rstrip("s") for match in found.values()}
    if len(units) != 1 or None in units:
        return cells
    note(f"{path}: the values of '{title}' were read as numbers, in the unit {min(map(str, units))}.")
    return {sample: match[1] for sample, match in found.items() if match}


def _samples(path: Path, description: bytes) -> tuple[RowSource, str]:
    """A row for each sample. Where one lacks a characteristic, its later ones move up, so only the keys tell."""
    if description.count(b"\t") + description.count(b":") + description.count(b"=") > _MOST_DESCRIPTIONS:
        raise InputError(
            f"{path}: the sample descriptions have more than {_MOST_DESCRIPTIONS:,} cells, which is the limit. Provide "
            "the clinical data as a separate table."
        )
    columns: dict[str, dict[int, str]] = {_ACCESSION: {}}
    titles: dict[str, str] = {}  # as each was first spelt
    for _, cells in delimited.read(path, description, Wanted(ragged=True))[0]():
        if not cells or (line := cells[0].strip().removeprefix("!Sample_")) == cells[0].strip():
            continue
        for sample, cell in enumerate(cells[1:]):
            pairs = _characteristics(cell) if line.startswith("characteristics") else []
            for key, value in pairs or [(line, cell.strip())] * bool(cell.strip()):
                if sample in columns.get(title := titles.setdefault(key.casefold(), key), ()) and pairs:
                    title = f"{title} ({line[-3:]})"  # the other channel's, or a key like one of GEO's own
                columns.setdefault(title, {}).setdefault(sample, value)
    if not (samples := list(columns[_ACCESSION])):
        raise InputError(f"{path}: this GEO series matrix lacks the line !Sample_{_ACCESSION}. Download it again.")
    if len(samples) * len(columns) > _MOST_DESCRIPTIONS:
        raise too_large(path)
    note(f"{path}: this is a GEO series matrix. Each `key: value` characteristic of its samples was read as a column.")
    filled = [_without_unit(path, title, cells) for title, cells in columns.items()]
    rows = [list(columns), *([cells.get(sample, "") for cells in filled] for sample in samples)]
    return partial(enumerate, rows, 1), ""


def read(path: Path, content: bytes, wanted: Wanted) -> tuple[RowSource, str]:
    if content.count(b"\t") > MOST_CELLS:  # before any copy is made
        raise too_large(path)
    begin = _BEGIN.search(content := _plain_bytes(path, content))
    if not begin or (end := content.find(b"!" + begin[1] + b"_table_end", begin.end())) < 0:
        raise InputError(f"{path}: this GEO file is truncated, as it ends before its table does. Download it again.")
    if wanted.patients and begin[1] == b"series_matrix":
        return _samples(path, content[: begin.start()])
    if wanted.measurements and begin[1] in (b"platform", b"sample"):
        raise InputError(
            f"{path}: this GEO file describes a platform, a single sample or a whole family, and is not an expression "
            "matrix. Use the series matrix instead (GSE..._series_matrix.txt.gz), and give its platform's file as "
            "genomics.gene_map."
        )
    if begin[1] == b"platform" and content.find(b"!platform_table_begin", end) > 0:
        raise InputError(
            f"{path}: this GEO family file contains several platforms. Use the file of the one platform that the "
            "series matrix was measured on."
        )
    # Blank lines stand in for the descriptions, so that messages give the file's own line numbers.
    above = content.count(b"\n", 0, begin.end())
    if content.count(b"\n", begin.end(), end) < 3:
        raise InputError(
            f"{path}: this GEO series matrix contains no expression values, as is usual for sequencing studies. Use "
            "the expression table from the series' supplementary files instead. This file can still be the clinical "
            "table."
        )
    note(f"{path}: this is a GEO file, so only its data table was read.")
    return delimited.read(path, b"".join([b"\n" * above, memoryview(content)[begin.end() : end]]), wanted)
