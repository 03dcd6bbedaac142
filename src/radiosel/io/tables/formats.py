"""Tells a table's format by its first bytes. A new format is a module with a ``read``, and a line here."""

from collections.abc import Sequence
from pathlib import Path

from radiosel.io.tables import archives, delimited, foreign, geo, parquet, workbook
from radiosel.io.tables.cells import RowSource, Wanted
from radiosel.io.text import opening, read_bytes

_READERS = {
    "PK\x03\x04": workbook.read,
    "PAR1\x15": parquet.read,
    **dict.fromkeys(geo.STARTS, geo.read),
}


def content_of(path: Path, wanted: Wanted) -> bytes:
    content = archives.unpacked(path, read_bytes(path))
    foreign.refuse(path, content, wanted)
    return content


def rows_in(path: Path, content: bytes, wanted: Wanted) -> tuple[RowSource, str]:
    head = opening(content)
    reader = next((reader for start, reader in _READERS.items() if head.startswith(start)), delimited.read)
    return reader(path, content, wanted)


def read_rows(path: Path, expected: Sequence[str] = (), *, measurements: bool = False) -> tuple[RowSource, str]:
    """A function that gives the rows anew at each call, so a large table is never held as cells; and the delimiter."""
    wanted = Wanted(expected, measurements=measurements)
    return rows_in(path, content_of(path, wanted), wanted)
