"""What all formats of table share: rows of text, and their limits."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from unicodedata import normalize

from radiosel.messages import InputError

MOST_CELLS = 100_000_000
MOST_COLUMNS = 500_000
MOST_NAMES = 1_500_000  # of genes, where each is held as text

Row = tuple[int, list[str]]  # line number and cells
RowSource = Callable[[], Iterator[Row]]
_PUNCTUATION = re.compile(r"[\W_]+")
_TYPED = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | dict.fromkeys((0xAD, 0x200B, 0x200E, 0x2060, 0xFEFF))


@dataclass(frozen=True)
class Wanted:
    """What is known of a table before it is read."""

    names: Sequence[str] = ()  # of some of its columns
    ragged: bool = False  # its rows differ in length by design, as gene sets do
    measurements: bool = False  # it is a matrix of them, which GEO's file of a platform or a sample is not
    patients: bool = False  # it describes them, as the lines above a GEO series matrix's table do


def fold(name: str) -> str:
    """A header without its case, padding and punctuation."""
    if name.isascii() and name.isalnum():
        return name.lower()
    return _PUNCTUATION.sub("", normalize("NFKC", name).casefold())


def plain(cell: str) -> str:
    """Without full-width letters, invisible characters and odd spaces. Unlike NFKC, it leaves 10² alone."""
    return " ".join((cell if cell.isascii() else cell.translate(_TYPED)).split())


def spelt(value: object) -> str:
    """A typed cell as text."""
    if isinstance(value, timedelta):
        value = value / timedelta(days=1)
    return "" if value is None else str(int(value) if isinstance(value, float) and value.is_integer() else value)


def clean(cell: str) -> str:
    """A cell without padding, and without the marks that keep a spreadsheet from evaluating it."""
    if cell.isalnum():
        return cell
    cell = cell.strip().strip("\u200b\ufeff").strip()
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell[1:] if cell.startswith("'") and re.match(r"'[=+\-@\d]", cell) else cell


def too_many_names(path: Path) -> InputError:
    return InputError(
        f"{path}: the file has more than {MOST_NAMES:,} names, which is the limit. Keep only the genes of one species."
    )


def too_large(path: Path) -> InputError:
    return InputError(
        f"{path}: the table has more than {MOST_CELLS:,} cells or {MOST_COLUMNS:,} columns, which is the limit. Check "
        "that it is the right file, or keep only the study's patients."
    )
