"""What all formats of table share: rows of text, and their limits."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path

from radiosel.messages import InputError

MOST_CELLS = 100_000_000
MOST_COLUMNS = 500_000

Row = tuple[int, list[str]]  # line number and cells
RowSource = Callable[[], Iterator[Row]]


def clean(cell: str) -> str:
    """A cell without padding, and without the marks that keep a spreadsheet from evaluating it."""
    cell = cell.strip().strip("\u200b\ufeff").strip()
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell[1:] if cell.startswith("'") and re.match(r"'[=+\-@\d]", cell) else cell


def too_large(path: Path) -> InputError:
    return InputError(
        f"{path}: has more than {MOST_CELLS:,} cells or {MOST_COLUMNS:,} columns, the limit for a table. Check that "
        "it is the right file, or keep only the study's subjects."
    )
