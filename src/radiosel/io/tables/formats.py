"""Tells a table's format by its first bytes. A new format is a module with a ``read``, and a line here."""

from pathlib import Path

from radiosel.io.tables import delimited, workbook
from radiosel.io.tables.cells import RowSource
from radiosel.io.text import read_bytes

_READERS = {
    b"PK\x03\x04": workbook.read,
    b"\xd0\xcf\x11\xe0": workbook.refuse_old,
}


def read_rows(path: Path, *, ragged: bool = False) -> tuple[RowSource, str]:
    """A function that gives the rows anew at each call, so a large table is never held as cells; and the delimiter.

    ``ragged`` says that rows differ in length by design.
    """
    content = read_bytes(path)
    reader = next((reader for start, reader in _READERS.items() if content.startswith(start)), delimited.read)
    return reader(path, content, ragged)
