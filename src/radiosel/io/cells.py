"""Splits a delimited text file or a workbook into rows of text."""

import csv
import io
import re
import zipfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from radiosel.io.text import MOST_BYTES, detect_encoding, read_bytes, text_lines
from radiosel.messages import InputError, note

MOST_CELLS = 100_000_000
_MOST_COLUMNS = 500_000
_DELIMITERS = "\t;,| "

Row = tuple[int, list[str]]  # line number and cells
RowSource = Callable[[], Iterator[Row]]


def clean(cell: str) -> str:
    """A cell without padding, and without the marks that keep a spreadsheet from evaluating it."""
    cell = cell.strip().strip("\u200b\ufeff").strip()
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell[1:] if cell.startswith("'") and re.match(r"'[=+\-@\d]", cell) else cell


def _too_large(path: Path) -> InputError:
    return InputError(
        f"{path}: has more than {MOST_CELLS:,} cells or {_MOST_COLUMNS:,} columns, the limit for a table. Check that "
        "it is the right file, or keep only the study's subjects."
    )


def _split(lines: Iterable[str], delimiter: str) -> Any:
    if delimiter == " ":
        lines = (line.strip() for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _delimiter(sample: list[str]) -> str:
    """The first delimiter, in order of trust, that gives nearly the most lines one same width."""
    if sample and (declared := re.fullmatch(r'"?sep=(.)"?\s*', sample[0].rstrip("\n"))):
        return declared[1]
    sample = [line for line in sample if not line.lstrip('" ').startswith("#")] or sample
    support = {}
    for delimiter in _DELIMITERS:
        widths = Counter(len(next(_split([line], delimiter), [])) for line in sample)
        support[delimiter] = max((count for width, count in widths.items() if width > 1), default=0)
    if 2 * sum("\t" in line for line in sample) > len(sample):
        return "\t"
    marks = max(support[delimiter] for delimiter in _DELIMITERS[:-1])
    if 3 * marks < len(sample) < 2 * support[" "]:
        return " "
    return next(delimiter for delimiter in _DELIMITERS if support[delimiter] >= 0.75 * marks)


def _text_rows(path: Path, content: bytes, ragged: bool) -> tuple[RowSource, str]:
    encoding = detect_encoding(content, path)
    lines = text_lines(content, encoding)
    longest = 40 * _MOST_COLUMNS
    sample: list[str] = []
    for line in islice(iter(lambda: lines.readline(longest), ""), 1000):
        if len(line) == longest or max(map(line.count, _DELIMITERS[:-1])) > _MOST_COLUMNS:
            raise _too_large(path)
        if line.strip(_DELIMITERS + "\n"):
            sample.append(line)
        if len(sample) == 40:
            break
    csv.field_size_limit(longest)
    delimiter = _delimiter(sample)
    if ragged:
        joined = "".join(line for line in sample if not line.startswith("#"))
        delimiter = "\t" if "\t" in joined else max(";,", key=joined.count)
    if content.count(delimiter.encode()) + content.count(b"\n") > MOST_CELLS:
        raise _too_large(path)

    def rows() -> Iterator[Row]:
        # Comment lines are free text: a quote in one must not open a field.
        text = (line.replace('"', "") if line.startswith("#") else line for line in text_lines(content, encoding))
        reader, previous = _split(text, delimiter), 0
        try:
            for cells in reader:
                swallowed = reader.line_num > previous + 1 and any(
                    "\n" in cell and cell.count(delimiter) >= max(len(cells) - 1, 1) for cell in cells
                )
                if swallowed:
                    raise InputError(f"{path}, line {previous + 1}: a quote is opened and not closed. Remove it.")
                yield previous + 1, cells
                previous = reader.line_num
        except csv.Error as error:
            raise InputError(f"{path}, line {previous + 1}: {error}. Look for a quote that is not closed.") from None

    return rows, delimiter


def _workbook_rows(path: Path, content: bytes) -> RowSource:
    import openpyxl

    def spell(value: object) -> str:
        return "" if value is None else str(int(value) if isinstance(value, float) and value.is_integer() else value)

    try:
        if sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist()) > MOST_BYTES:
            raise _too_large(path)
        sheets = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets
        rows: list[Row] = []
        for sheet in sheets:
            sheet.reset_dimensions()  # some writers state them wrongly
            cells = 0
            for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
                if (cells := cells + len(values) + 1) > MOST_CELLS // 5:
                    raise InputError(f"{path}: has over {MOST_CELLS // 5:,} cells, a workbook's limit. Save it as TSV.")
                if any(value is not None for value in values):
                    rows.append((number, [spell(value) for value in values]))
            if rows:
                if len(sheets) > 1:
                    note(f"{path}: has {len(sheets)} sheets; '{sheet.title}', the first with content, was read.")
                break
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(f"{path}: is not a readable .xlsx workbook ({error}). Unpack it, or save it again.") from None
    width = max((len(cells) for _, cells in rows), default=0)
    return lambda: ((number, cells + [""] * (width - len(cells))) for number, cells in rows)


def read_rows(path: Path, *, ragged: bool = False) -> tuple[RowSource, str]:
    """A function that gives the rows anew at each call, so a large table is never held as cells; and the delimiter.

    ``ragged`` says that rows differ in length by design.
    """
    content = read_bytes(path)
    if content.startswith(b"PK\x03\x04"):
        return _workbook_rows(path, content), ""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: is an old or encrypted Excel file. Save it as .xlsx or as text.")
    return _text_rows(path, content, ragged)
