"""Parts a table into the columns that name its rows and a block of numbers."""

import re
from collections import Counter
from collections.abc import Callable, Sequence, Set
from dataclasses import dataclass
from itertools import chain, compress, cycle, islice

import numpy as np

from radiosel.arrays import Array
from radiosel.io.name_lists import all_names
from radiosel.io.tables import SUMMARY_ROWS, Table, first_rows, fold
from radiosel.io.tables.cells import clean
from radiosel.io.tables.numbers import is_infinite, is_missing, is_no_number, is_number
from radiosel.io.tables.row_names import NAME_TITLES
from radiosel.io.tables.values import BadCell, MarkNeeded, Numbers, mark_of
from radiosel.messages import InputError, examples, located, note

_MAIN_MEASURES = ("normalizedcount", "rawcount", "rawcounts")  # of the several that TCGA's legacy files give a sample
_LOOK_AHEAD, _BLOCK_CELLS, _MOST_NOTES = 200, 2000, 20
Test = Callable[[str], object]


@dataclass(frozen=True)
class Labelled:
    label_titles: list[str]
    labels: list[list[str]]  # a list for each such column
    titles: list[str]
    values: Array
    skipped: list[str]  # the names of rows that hold no measurement


def _never(name: str) -> bool:
    return False


def _label_columns(table: Table, is_label: Test) -> list[int]:
    """The columns that name or describe the rows: those titled so, those of text, and as a rule the first."""
    naming = {place for place, title in enumerate(table.header) if fold(title) in NAME_TITLES}
    titled = naming | {place for place, title in enumerate(table.header) if is_label(title)}
    pending, texts = [place for place in range(len(table.header)) if place not in titled], set[int]()
    for _, cells in islice(table.rows(), _LOOK_AHEAD):
        pending = [place for place in pending if not is_number(cells[place]) and not is_infinite(cells[place])]
        texts.update(place for place in pending if not is_no_number(cells[place]))
        if not pending or (pending == [0] and 0 in texts):
            break
    places = sorted(titled | texts.intersection(pending))
    if not places or places[0] == 0 or not table.header[0]:
        return sorted({0, *places})
    leading = [cell for _, row in first_rows(table.rows(), _LOOK_AHEAD) if not is_missing(cell := clean(row[0]))]
    fractional = not all(map(str.isdigit, leading))
    # Where the names stand last and untitled, a first title like the second is one more subject's.
    one_more = not table.header[-1] and len({re.sub(r"\d+", "0", title) for title in table.header[:2]}) == 1
    return places if all(map(is_number, leading)) and (naming or fractional or one_more) else [0, *places]


def _is_annotation(names: list[str], cells: list[str], leading: bool) -> bool:
    """Words where the numbers should be. Under the header, a row of units may also hold the unit 1."""
    given = [cell for cell in cells if not is_no_number(cell)]
    numbers = sum(is_number(cell) or is_infinite(cell) for cell in given)
    if leading and {fold(name) for name in names} <= {"", "unit", "units", *NAME_TITLES}:
        return 2 * numbers <= len(given)
    return not numbers and (leading or len(given) > 2)


def _one_measure(table: Table, labels: list[int]) -> list[int]:
    """Where a second header names several measures of each sample, the columns of all but the main one."""
    titles = [title for place, title in enumerate(table.header) if place not in labels]
    if min(Counter(titles).values(), default=0) < 2:
        return []
    measures = [fold(cell) for cell in next(table.rows())[1]]
    if not (main := next((name for name in _MAIN_MEASURES if name in measures), "")):
        return []
    note(
        f"{table.path}: the table has several measures for each sample. The one that its second header row calls "
        f"'{main}' was used."
    )
    return [place for place, measure in enumerate(measures) if measure != main and place not in labels]


def _parse(
    table: Table, labels: list[int], is_value: list[bool], numbers: Numbers, skip: Test, summaries: Set[str]
) -> Labelled:
    titles, rows = list(compress(table.header, is_value)), table.rows()
    names, values, skipped, notes = [list[str]() for _ in labels], list[Array](), list[str](), list[str]()

    def by_row(line: int, cells: list[str]) -> bool:
        own, cells = [clean(cells[place]) for place in labels], list(compress(cells, is_value))
        if set(own) <= {"", "-"} and all(map(is_no_number, cells)):  # a row of units, all of them dashes
            return False
        if fold(own[0]) in summaries:
            notes.append(f"{table.path}, line {line}: the summary row '{own[0]}' was skipped.")
            return False
        try:
            if not skip(own[0]):
                values.append(numbers(cells))
                return True
        except BadCell as error:
            if not _is_annotation(own, cells, not values):
                raise InputError(f"{table.path}, line {line}, column '{titles[error.place]}': {error}") from None
            words = examples(map(clean, cells[:3]))
            notes.append(
                f"{table.path}, line {line}: the row contains text ({words}) instead of measurements, and was skipped."
            )
        skipped.append(own[0])
        return False

    # Blocks of one size make a narrow table as cheap, cell for cell, as a wide one.
    while block := list(islice(rows, 1 + _BLOCK_CELLS // len(is_value))):
        firsts = [clean(cells[labels[0]]) for _, cells in block]
        ordinary = all(firsts) and summaries.isdisjoint(map(fold, firsts)) and not any(map(skip, firsts))
        flat = list(compress(chain.from_iterable(cells for _, cells in block), cycle(is_value)))
        if ordinary and (together := numbers.plain(flat)) is not None:
            values.append(together)
        else:
            block = [row for row in block if by_row(*row)]
        for place, column in zip(labels, names, strict=True):
            column += [clean(cells[place]) for _, cells in block]
    for text in notes[:_MOST_NOTES]:
        note(text)
    if len(notes) > _MOST_NOTES:
        note(
            f"{table.path}: more rows were skipped for the same reasons ({len(notes) - _MOST_NOTES:,} more). All "
            f"skipped rows: {all_names(skipped)}."
        )
    if not values:
        raise InputError(
            f"{table.path}: the table has no rows of numbers below its header. Check that it is the right file."
        )
    matrix = np.concatenate(values).reshape(-1, len(titles))
    return Labelled([table.header[place] for place in labels], names, titles, matrix, skipped)


def _without_blank_columns(found: Labelled, source: object) -> Labelled:
    if "" not in found.titles:
        return found
    keep: Sequence[bool] = [bool(t) or not np.isnan(found.values[:, k]).all() for k, t in enumerate(found.titles)]
    if "" in (titles := list(compress(found.titles, keep))):
        raise InputError(f"{source}: a column has values but no name. Give it a name, or remove it.")
    return Labelled(found.label_titles, found.labels, titles, found.values[:, np.array(keep)], found.skipped)


def read_labelled(
    table: Table,
    is_label: Test = _never,
    skip: Test = _never,
    *,
    infinite_is_missing: bool = False,
    summaries: Set[str] = SUMMARY_ROWS,
) -> Labelled:
    """``is_label`` tells further label columns by their title, and ``skip`` the rows not to read by their name.

    Rows named as one of the ``summaries`` are skipped too.
    """
    labels = _label_columns(table, is_label)
    unread = {*labels, *_one_measure(table, labels)}
    is_value = [place not in unread for place in range(len(table.header))]
    if not any(is_value):
        raise InputError(
            f"{table.path}: the table has no column of measurements, only {examples(table.header)}. Separate the "
            "columns with tabs, commas or semicolons, and check that it is the right file."
        )
    try:
        numbers = Numbers(table.delimiter, infinite_is_missing=infinite_is_missing)
        found = _parse(table, labels, is_value, numbers, skip, summaries)
    except MarkNeeded:
        with located(table.path):
            mark = mark_of(
                lambda: (list(compress(row, is_value)) for _, row in table.rows() if not skip(clean(row[labels[0]]))),
                table.delimiter,
            )
        if mark == ",":
            note(f"{table.path}: the numbers were read with decimal commas.")
        numbers = Numbers(table.delimiter, mark, infinite_is_missing=infinite_is_missing)
        found = _parse(table, labels, is_value, numbers, skip, summaries)
    if numbers.infinite:
        note(
            f"{table.path}: infinite values were read as missing ({len(numbers.infinite):,} in all), in these columns: "
            f"{all_names(found.titles[place] for place in sorted(set(numbers.infinite)))}."
        )
    return _without_blank_columns(found, table.path)
