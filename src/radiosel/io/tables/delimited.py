"""Text whose cells are parted by tabs, semicolons, commas, bars or spaces."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any

from radiosel.io.tables.cells import MOST_CELLS, MOST_COLUMNS, Row, RowSource, Wanted, too_large
from radiosel.io.text import detect_encoding, text_lines
from radiosel.messages import InputError

_DELIMITERS = "\t;,| "
_SAMPLE_LINES, _SAMPLE_CHARACTERS = 40, 200_000


def _reader(lines: Iterable[str], delimiter: str) -> Any:
    if delimiter == " ":
        lines = (line.strip() for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _plain_cells(line: str, delimiter: str) -> list[str] | None:
    """The cells of a line that has no quotes, or has them around its first or all its other cells.

    csv would give the same, at a cost for each character that makes long numbers slow (benchmarks/spellings.py).
    """
    if delimiter == " ":
        return None
    line = line.removesuffix("\n")
    if '"' not in line:
        return line.split(delimiter)
    first, _, rest = line.partition(delimiter)
    if '"' in first and (len(first) < 2 or first[0] + first[-1] != '""' or '"' in (first := first[1:-1])):
        return None
    if '"' not in rest:
        return [first, *rest.split(delimiter)] if rest else None
    cells = rest[1:-1].split(f'"{delimiter}"')
    return [first, *cells] if rest[0] == rest[-1] == '"' and rest.count('"') == 2 * len(cells) else None


def _width(line: str, delimiter: str) -> int:
    if delimiter not in line:
        return 1
    if '"' not in line and delimiter != " ":
        return line.count(delimiter) + 1
    return len(_plain_cells(line, delimiter) or next(_reader([line], delimiter), []))


def _declared(sample: list[str]) -> str:
    found = re.fullmatch(r'"?sep=(.)"?\s*', sample[0].rstrip("\n")) if sample else None
    return found[1] if found else ""


def _delimiter(sample: list[str]) -> str:
    """The first delimiter, in order of trust, that gives nearly the most lines one same width."""
    sample = [line for line in sample if not line.lstrip('" ').startswith("#")] or sample
    if 2 * sum("\t" in line for line in sample) > len(sample):
        return "\t"
    support, headers = {}, {}
    for delimiter in _DELIMITERS:
        widths = [_width(line, delimiter) for line in sample]
        usual, support[delimiter] = (Counter(width for width in widths if width > 1).most_common(1) or [(0, 0)])[0]
        headers[delimiter] = sample[widths.index(usual)] if usual else ""
    best = max(_DELIMITERS[:-1], key=support.__getitem__)
    if 3 * support[best] < len(sample) < 2 * support[" "]:
        return " "
    # A mark that every row has and the header lacks is part of the rows' names.
    likely = (each for each in _DELIMITERS if support[each] >= 0.75 * support[best])
    return next(each for each in likely if support[each] == support[best] or each in headers[best])


def _ragged_delimiter(sample: list[str]) -> str:
    """The mark that most lines have, and then the one that most have first: the other lists genes within a cell."""
    lines = [re.sub(r'"[^"]*"', "", line) for line in sample if not line.startswith("#")]
    marks = [own for line in lines if (own := sorted(filter(line.__contains__, "\t;,"), key=line.index))]
    # Under its titles, a GMT file may have but one set.
    if 2 * sum("\t" in own for own in marks) > len(marks) or any(line.strip().count("\t") > 1 for line in lines):
        return "\t"
    return max("\t;,", key=lambda mark: (sum(mark in own for own in marks), sum(own[0] == mark for own in marks)))


def _sample(lines: Any, path: Path) -> list[str]:
    longest = 40 * MOST_COLUMNS
    csv.field_size_limit(longest)
    sample, size = list[str](), 0
    for line in islice(filter("\n".__ne__, iter(lambda: lines.readline(longest), "")), 1000):
        wide = len(line) > MOST_COLUMNS and max(map(line.count, _DELIMITERS[:-1])) > MOST_COLUMNS
        if len(line) == longest or wide:
            raise too_large(path)
        if line.strip(_DELIMITERS + "\n"):
            sample.append(line)
            size += min(len(line), _SAMPLE_CHARACTERS // 5) * (not line.startswith("#"))
        if len(sample) == _SAMPLE_LINES or size >= _SAMPLE_CHARACTERS:
            break
    return sample


def read(path: Path, content: bytes, wanted: Wanted) -> tuple[RowSource, str]:
    encoding = detect_encoding(content, path)
    sample = _sample(text_lines(content, encoding), path)
    delimiter = _declared(sample) or (_ragged_delimiter if wanted.ragged else _delimiter)(sample)
    if len(content) > MOST_CELLS and content.count(delimiter.encode()) + content.count(b"\n") > MOST_CELLS:
        raise too_large(path)

    def rows() -> Iterator[Row]:
        # Comment lines are free text: a quote in one must not open a field.
        lines = (line.replace('"', "") if line.startswith("#") else line for line in text_lines(content, encoding))
        number = 1
        for line in lines:
            if len(line) > MOST_COLUMNS and line.count(delimiter) > MOST_COLUMNS and delimiter != " ":
                raise too_large(path)
            if line.startswith("```"):  # the fence around a pasted table
                line = "\n"
            cells, taken = _plain_cells(line, delimiter), 1
            if cells is None:
                try:
                    cells, taken = next(reader := _reader(chain([line], lines), delimiter)), reader.line_num
                except csv.Error as error:
                    raise InputError(f"{path}, line {number}: {error}. Look for a quote that is not closed.") from None
                if taken > 1 and any("\n" in c and c.count(delimiter) >= max(len(cells) - 1, 1) for c in cells):
                    raise InputError(f"{path}, line {number}: a quote is opened and not closed. Remove it.")
            yield number, cells
            number += taken

    return rows, delimiter
