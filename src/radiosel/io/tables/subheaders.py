"""Rows under a header that are still part of it: other names for the columns, their codes, or their units."""

from itertools import islice

from radiosel.io.tables import Table, first_rows, fold
from radiosel.io.tables.cells import clean
from radiosel.io.tables.dates import is_date
from radiosel.io.tables.numbers import is_no_number, is_number
from radiosel.messages import examples, note

_MOST = 4
_NO_SUBJECT = ("", "unit", "units", "id", "text", "string", "type", "label", "description")


def _is_value(cell: str) -> bool:
    return is_number(cell) or is_date(cell)


def without_subheaders(table: Table, subject: str) -> Table:
    place = table.position(subject)
    head = [(line, list(map(clean, cells))) for line, cells in first_rows(table.rows(), 12)]
    count = 0
    for _, cells in head[: min(_MOST, len(head) - 1)]:
        words = values = 0
        for column, cell in enumerate(cells):
            if column != place and not is_no_number(cell):
                below = [row[column] for _, row in head[count + 1 :] if not is_no_number(row[column])]
                values += (own := _is_value(cell))
                words += (
                    not own and bool(below) and _is_value(below[-1]) and 2 * sum(map(_is_value, below)) >= len(below)
                )
        name = fold(cells[place])
        titled = name == fold(table.header[place]) != "" or name.startswith("cdeid")
        if not (titled or (not values and words >= (1 if name in _NO_SUBJECT else 2))):
            break
        count += 1
    for line, cells in head[:count]:
        note(
            f"{table.path}, line {line}: this row is an additional header ({examples(filter(None, cells[:4]))}), and "
            "was skipped."
        )
    return Table(table.path, table.header, table.delimiter, lambda: islice(table.rows(), count, None))
