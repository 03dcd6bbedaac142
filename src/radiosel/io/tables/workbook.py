"""Excel workbooks."""

import io
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from pathlib import Path
from typing import Any

from radiosel.io.tables.cells import MOST_CELLS, Row, RowSource, Wanted, fold, spelt, too_large
from radiosel.io.tables.numbers import is_number
from radiosel.io.text import MOST_BYTES
from radiosel.messages import InputError, note, warn


def _rows(sheet: Any, path: Path) -> Iterator[Row]:
    sheet.reset_dimensions()  # some writers state them wrongly
    cells = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if (cells := cells + len(values) + 1) > MOST_CELLS // 5:
            raise InputError(
                f"{path}: the workbook has more than {MOST_CELLS // 5:,} cells, which is the limit. Save the table as "
                "tab-separated text."
            )
        if any(value is not None for value in values):
            yield number, list(map(spelt, values))


def _fitness(head: list[list[str]], wanted: Wanted) -> tuple[int, ...]:
    """How much a sheet's first rows look like the table, and not like a cover or a list of its columns."""
    if not head:
        return (-1,)
    if names := {fold(name) for name in wanted.names} - {""}:
        across = max(len(names.intersection(map(fold, cells))) for cells in head)
        return max(across, len(names.intersection(fold(cells[0]) for cells in head))), across
    if wanted.ragged:
        return (any(sum(map(bool, cells)) > 1 for cells in head),)
    filled = [cell for cells in head for cell in cells[:200] if cell]
    numbers = sum(map(is_number, filled))
    return (numbers >= 6 and 4 * numbers >= len(filled),)


def likeliest(heads: Mapping[str, Iterable[list[str]]], kind: str, fix: str, path: Path, wanted: Wanted) -> str:
    """Of a file's several sheets or objects, each given by its first rows, the one that is the table."""
    if len(heads) == 1:
        return next(iter(heads))
    fitness = {name: _fitness(list(head), wanted) for name, head in heads.items()}
    first, *rivals = (name for name, own in fitness.items() if own == max(fitness.values()))
    if rivals and fitness[first][0] > 0:
        warn(
            f"{path}: the {kind} '{first}' was read, but '{rivals[0]}' could also be the table that you mean. If it "
            f"is, {fix}."
        )
    else:
        note(f"{path}: the file has {len(heads)} {kind}s, of which '{first}' was read.")
    return first


def read(path: Path, content: bytes, wanted: Wanted) -> tuple[RowSource, str]:
    import openpyxl

    try:
        if sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist()) > MOST_BYTES:
            raise too_large(path)
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        heads = {sheet.title: (cells for _, cells in islice(_rows(sheet, path), 100)) for sheet in book.worksheets}
        rows = list(_rows(book[likeliest(heads, "sheet", "make it the first sheet", path, wanted)], path))
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(f"{path}: the file is not a readable .xlsx workbook ({error}). Save it again.") from None
    width = max((len(cells) for _, cells in rows), default=0)
    return (lambda: ((number, cells + [""] * (width - len(cells))) for number, cells in rows)), ""
