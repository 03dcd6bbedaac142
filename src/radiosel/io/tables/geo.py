"""GEO's series matrices, data sets and platform files, whose table lies between two marks."""

import re
from pathlib import Path

from radiosel.io.tables import delimited
from radiosel.io.tables.cells import MOST_CELLS, RowSource, Wanted, too_large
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


def _plain_bytes(path: Path, content: bytes) -> bytes:
    """As GEO wrote it, where an editor has changed the encoding or the line endings."""
    if 0 in content[:100]:
        return text_lines(content, detect_encoding(content, path)).read().encode()
    return content if b"\n" in content else content.replace(b"\r", b"\n")


def read(path: Path, content: bytes, wanted: Wanted) -> tuple[RowSource, str]:
    if content.count(b"\t") > MOST_CELLS:  # before any copy is made
        raise too_large(path)
    begin = _BEGIN.search(content := _plain_bytes(path, content))
    if not begin or (end := content.find(b"!" + begin[1] + b"_table_end", begin.end())) < 0:
        raise InputError(f"{path}: is a GEO file that ends before its table does. Download it again.")
    if wanted.measurements and begin[1] in (b"platform", b"sample"):
        raise InputError(
            f"{path}: is a GEO file of a platform, a sample or a whole family. Name the series matrix instead "
            "(GSE..._series_matrix.txt.gz), and its platform's file as genomics.gene_map."
        )
    if begin[1] == b"platform" and content.find(b"!platform_table_begin", end) > 0:
        raise InputError(f"{path}: is a GEO family of several platforms. Name the file of the series matrix's own.")
    # Blank lines stand in for the descriptions, so that messages give the file's own line numbers.
    above = content.count(b"\n", 0, begin.end())
    if content.count(b"\n", begin.end(), end) < 3:
        raise InputError(
            f"{path}: is a GEO series matrix without values, as is usual for sequencing. Name the table among the "
            "series' supplementary files instead."
        )
    note(f"{path}: is a GEO file; the table between its marks was read.")
    return delimited.read(path, b"".join([b"\n" * above, memoryview(content)[begin.end() : end]]), wanted)
