"""Reads any table: finds the header among titles and comments, and gives rows that line up with it."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from radiosel.io.tables.cells import Row, RowSource, Wanted, clean
from radiosel.io.tables.cells import fold as fold
from radiosel.io.tables.formats import read_rows
from radiosel.io.tables.row_names import lacks_first_title
from radiosel.messages import InputError, Problems, nearest, note

SUMMARY_ROWS = {"total", "totals", "grandtotal", "sum", "mean", "average"}
_LOOK_AHEAD, _HEAD_CELLS = 100, 15_000


def _filled(cells: list[str]) -> int:
    return sum(map(bool, map(str.strip, cells)))


def _extent(cells: list[str]) -> int:
    return next((place + 1 for place in reversed(range(len(cells))) if cells[place].strip()), 0)


def _is_comment(cells: list[str]) -> bool:
    return next(filter(None, map(str.strip, cells))).startswith("#")


def first_rows(rows: Iterator[Row], most: int) -> list[Row]:
    """Fewer of a very wide table, of which they would be the whole."""
    head, size = [], 0
    for row in islice(rows, most):
        head.append(row)
        if (
            size := size + min(_filled(row[1][:_HEAD_CELLS]), _HEAD_CELLS // 4) * (not _is_comment(row[1]))
        ) >= _HEAD_CELLS:
            break
    return head


@dataclass(frozen=True)
class Table:
    path: Path
    header: list[str]
    delimiter: str
    rows: RowSource  # each as long as the header; cells are not yet cleaned

    def position(self, name: str) -> int:
        matches = [place for place, title in enumerate(self.header) if title == name]
        matches = matches or [place for place, title in enumerate(self.header) if fold(title) == fold(name) != ""]
        if not matches:
            raise InputError(
                f"{self.path}: the table has no column '{name}'. {nearest(name, filter(None, self.header))}"
            )
        if len(matches) > 1:
            raise InputError(f"{self.path}: {len(matches)} columns are named '{name}'. Rename or remove all but one.")
        return matches[0]

    def has(self, name: str) -> bool:
        return fold(name) in map(fold, self.header)

    def records(self, names: Sequence[str]) -> list[tuple[int, dict[str, str]]]:
        """The line number and the cleaned cells of the named columns, for each row."""
        problems, places = Problems(), {}
        for name in names:
            with problems.catch():
                places[name] = self.position(name)
        problems.stop_if_any()
        return [(line, {name: clean(cells[place]) for name, place in places.items()}) for line, cells in self.rows()]

    def transposed(self) -> "Table":
        columns = [list(column) for column in zip(self.header, *(cells for _, cells in self.rows()), strict=True)]
        rows = list(enumerate(columns[1:], 2))
        return Table(self.path, [clean(cell) for cell in columns[0]], self.delimiter, lambda: iter(rows))


def _find_header(head: list[Row], expected: Sequence[str]) -> int:
    wanted = {fold(name) for name in expected} - {""}
    hits = [len(wanted & {fold(cell) for cell in cells}) for _, cells in head] if wanted else [0]
    if max(hits) >= min(2, len(wanted)) > 0:
        # cBioPortal repeats some names in its comment lines, above the header proper.
        return max(range(len(head)), key=lambda place: (hits[place], not _is_comment(head[place][1]), -place))
    plain = [place for place, (_, cells) in enumerate(head) if not _is_comment(cells)] or [0]
    filled = [_filled(cells) for _, cells in head]
    width = Counter(filled[place] for place in plain[::-1]).most_common(1)[0][0]
    first = next(place for place in plain if filled[place] >= max(width - 1 - width // 5, min(width, 2)))
    if not first:
        return 0
    numbers = sum(bool(re.fullmatch(r"\s*-?\d+[.,]\d+(e.\d+)?\s*", cell)) for cell in head[first][1])
    if 2 * numbers >= width and filled[first - 1] >= width - 1:
        return first - 1  # the header itself starts with #
    return first


def read_table(
    path: Path, expected: Sequence[str] = (), *, measurements: bool = False, patients: bool = False
) -> Table:
    """``expected`` names help to find the header. Among ``measurements``, a short row is an error, not blanks."""
    source, delimiter = read_rows(path, Wanted(expected, measurements=measurements, patients=patients))

    def content() -> Iterator[Row]:
        return (row for row in source() if any(map(str.strip, row[1])))

    head = first_rows(content(), _LOOK_AHEAD)
    if len(head) < 2:
        raise InputError(f"{path}: the file has no header with rows of data below it. Check that it is the right file.")
    start = _find_header(head, expected)
    header_line, titles = head[start]
    if start:
        note(f"{path}: the header is on line {header_line}; the lines above it were skipped.")
    body = [cells for _, cells in head[start + 1 :] if not _is_comment(cells)]
    if not body:
        raise InputError(f"{path}: the table has no rows below its header. Check that it is the right file.")
    header = [clean(title) for title in titles[: _extent(titles)]]
    longer = [cells[: len(header) + 1] for cells in body if _extent(cells) == len(header) + 1]
    if 2 * len(longer) > len(body) and header[0] and lacks_first_title(titles, longer, expected):
        note(
            f"{path}: the header is one field shorter than the rows, as R writes it, so the first column was read as "
            "the row names."
        )
        header.insert(0, "")
    elif 2 * len(longer) > len(body) and len(titles) > len(header):
        header.append("")
    margin = 0
    while not header[margin] and not any(cells[margin].strip() for cells in body if len(cells) > margin):
        margin += 1
    header[margin] = header[margin].lstrip("# ")

    def rows() -> Iterator[Row]:
        for line, cells in islice(content(), start + 1, None):
            if len(cells) == len(header) and not margin and (first := cells[0].strip()) and first[0] != "#":
                if cells != titles:
                    yield line, cells
                continue
            commentary = _is_comment(cells) and (2 * _filled(cells) <= len(header) or len(cells) < len(header))
            if commentary or cells == titles:
                continue
            if _extent(cells) > len(header) or (measurements and len(cells) < len(header)):
                raise InputError(
                    f"{path}, line {line}: the row has {_extent(cells)} fields, but the header has {len(header)}. Look "
                    "for a stray or missing delimiter, or a truncated file."
                )
            yield line, (cells + [""] * (len(header) - len(cells)))[margin : len(header)]

    return Table(path, header[margin:], delimiter, rows)
