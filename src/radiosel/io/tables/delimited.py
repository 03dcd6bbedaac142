"""Text whose cells are parted by tabs, semicolons, commas, bars or spaces."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from statistics import mode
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


def _declared(sample: list[str]) -> str:
    found = re.fullmatch(r'"?sep=(.)"?\s*', sample[0].rstrip("\n")) if sample else None
    return found[1] if found else ""


def _delimiter(sample: list[str], ragged: bool) -> str:
    """The mark that splits the most lines: into equally many cells, unless the rows are ``ragged`` by design.

    csv.Sniffer cannot serve, as it is misled by titles above the header, decimal commas and ragged rows.
    """
    lines = [line for line in sample if not line.lstrip('" ').startswith("#")] or sample
    tabs = [line.strip().count("\t") for line in lines]
    if 2 * sum("\t" in line for line in lines) > len(lines) or (ragged and max(tabs, default=0) > 1):
        return "\t"
    split = dict[str, list[tuple[str, int]]]()  # mark -> the lines that it splits, and the length of their first cells
    for mark in _DELIMITERS:
        rows = [(line, cells) for line in lines if mark in line for cells in _reader([line], mark) if len(cells) > 1]
        usual = mode([len(cells) for _, cells in rows] or [0])
        split[mark] = [(line, len(cells[0])) for line, cells in rows if ragged or len(cells) == usual]
    if ragged:  # of two marks in every line, the later one lists genes within a cell
        return max("\t;,", key=lambda mark: (len(split[mark]), -sum(length for _, length in split[mark])))
    best = max((split[mark] for mark in _DELIMITERS[:-1]), key=len)
    if 3 * len(best) < len(lines) < 2 * len(split[" "]):
        return " "
    # A mark that every row has and the header lacks is part of the rows' names.
    likely = (mark for mark in _DELIMITERS if len(split[mark]) >= 0.75 * len(best))
    return next(mark for mark in likely if len(split[mark]) == len(best) or mark in best[0][0])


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
    delimiter = _declared(sample) or _delimiter(sample, wanted.ragged)
    if len(content) > MOST_CELLS and content.count(delimiter.encode()) + content.count(b"\n") > MOST_CELLS:
        raise too_large(path)

    def lines() -> Iterator[str]:
        for line in text_lines(content, encoding):
            if len(line) > MOST_COLUMNS and line.count(delimiter) > MOST_COLUMNS and delimiter != " ":
                raise too_large(path)
            if line.startswith("#"):  # free text, in which a quote must not open a field
                line = line.replace('"', "")
            yield "\n" if line.startswith("```") else line  # the fence around a pasted table

    def rows() -> Iterator[Row]:
        reader, number = _reader(lines(), delimiter), 1
        try:
            for cells in reader:
                if reader.line_num > number and any(
                    "\n" in cell and cell.count(delimiter) >= max(len(cells) - 1, 1) for cell in cells
                ):
                    raise InputError(f"{path}, line {number}: a quote is opened and not closed. Remove it.")
                yield number, cells
                number = reader.line_num + 1
        except csv.Error as error:
            raise InputError(f"{path}, line {number}: {error}. Look for a quote that is not closed.") from None

    return rows, delimiter
