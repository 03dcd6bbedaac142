"""GEO's series matrices and platform files, whose table lies between two marks."""

import re
from pathlib import Path

from radiosel.io.tables import delimited
from radiosel.io.tables.cells import RowSource, Wanted
from radiosel.messages import InputError, note

STARTS = (b"!Series_", b"!Sample_", b"!series_matrix", b"!platform_", b"^PLATFORM", b"^Annotation", b"^DATA")
_BEGIN = re.compile(rb"!(series_matrix|platform|dataset)_table_begin[^\n]*")


def read(path: Path, content: bytes, wanted: Wanted) -> tuple[RowSource, str]:
    begin = _BEGIN.search(content)
    if not begin or (end := content.find(b"!" + begin[1] + b"_table_end", begin.end())) < 0:
        raise InputError(f"{path}: is a GEO file that ends before its table does. Download it again.")
    # Blank lines stand in for the descriptions, so that messages give the file's own line numbers.
    above = content.count(b"\n", 0, begin.end())
    if content.count(b"\n", begin.end(), end) < 3:
        raise InputError(
            f"{path}: is a GEO series matrix without values, as is usual for sequencing. Name the table among the "
            "series' supplementary files instead."
        )
    note(f"{path}: is a GEO file; the table between its marks was read.")
    return delimited.read(path, b"".join([b"\n" * above, memoryview(content)[begin.end() : end]]), wanted)
