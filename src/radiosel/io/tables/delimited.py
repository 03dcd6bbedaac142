"""Text whose cells are parted by tabs, semicolons, commas, bars or spaces."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from radiosel.io.tables.cells import MOST_CELLS, MOST_COLUMNS, Row, RowSource, too_large
from radiosel.io.text import detect_encoding, text_lines
from radiosel.messages import InputError

_DELIMITERS = "\t;,| "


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


def read(path: Path, content: bytes, ragged: bool) -> tuple[RowSource, str]:
    encoding = detect_encoding(content, path)
    lines = text_lines(content, encoding)
    longest = 40 * MOST_COLUMNS
    sample: list[str] = []
    for line in islice(iter(lambda: lines.readline(longest), ""), 1000):
        if len(line) == longest or max(map(line.count, _DELIMITERS[:-1])) > MOST_COLUMNS:
            raise too_large(path)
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
        raise too_large(path)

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
