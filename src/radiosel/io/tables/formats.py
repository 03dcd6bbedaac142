"""Tells a table's format by its first bytes. A new format is a module with a ``read``, and a line here."""

import re
from pathlib import Path

from radiosel.io.tables import archives, arrow, delimited, foreign, frames, geo, workbook
from radiosel.io.tables.cells import RowSource, Wanted
from radiosel.io.text import opening, read_bytes

_READERS = {
    rb"PK\x03\x04": workbook.read,
    rb"PAR1\x15": arrow.read_parquet,
    rb"ARROW1\0": arrow.read_feather,
    rb"[XB]\n\0\0\0[\2\3]|RD[XAB][23]\n[XAB]\n": frames.read_r,
    rb"<stata_dta>|[\x71-\x73][\1\2]\x01\0": frames.read_stata,
    rb"\0{12}\xc2\xea\x81\x60": frames.read_sas,
}


def content_of(path: Path) -> bytes:
    content = archives.unpacked(path, read_bytes(path))
    foreign.refuse(path, content)
    return content


def rows_in(path: Path, content: bytes, wanted: Wanted) -> tuple[RowSource, str]:
    as_text = geo.read if opening(content).startswith(geo.STARTS) else delimited.read
    return next((read for start, read in _READERS.items() if re.match(start, content)), as_text)(path, content, wanted)


def read_rows(path: Path, wanted: Wanted | None = None) -> tuple[RowSource, str]:
    """A function that gives the rows anew at each call, so a large table is never held as cells; and the delimiter."""
    return rows_in(path, content_of(path), wanted or Wanted())
