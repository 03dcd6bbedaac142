"""Tells how a file lays out its gene sets, by its shape and by where the genes stand."""

import re
from collections.abc import Collection, Iterable
from itertools import chain, zip_longest
from pathlib import Path

from radiosel.io.name_lists import all_names
from radiosel.io.not_measured import counts_rows
from radiosel.io.set_pairs import SET_TITLES, Entry, by_pairs, column, listed_in, paired_entries, share
from radiosel.io.tables import fold
from radiosel.io.tables.cells import Row
from radiosel.io.tables.numbers import is_number
from radiosel.messages import InputError, examples, note, warn

_MEMBERSHIP = {"0", "1", "true", "false", "t", "f", "yes", "no", "y", "n", "x"}
_NO_DESCRIPTION = re.compile(r"|na|n/a|null|none|-|https?://.*|.* .*", re.IGNORECASE)


def _is_by_column(path: Path, rows: list[Row], genes: Collection[str]) -> bool:
    if path.name.lower().removesuffix(".gz").endswith((".gmx", ".grp")):
        return True
    if len(rows) < 3 or len(rows[0][1]) < 2 or any(len(cells) > len(rows[0][1]) for _, cells in rows):
        return False
    if rows[1][1][0] and all(map(_NO_DESCRIPTION.fullmatch, rows[1][1])):
        return True
    # A GMT has names and descriptions down its first two columns, and genes along its first line.
    if min(share(column(rows[2:], place), genes) for place in (0, 1)) > 3 * share(rows[0][1], genes):
        return True
    if share(rows[0][1][2:], genes) >= 0.1:
        return False
    # With no measured genes to go by: sets overlap, so a GMT's first line shares members, and its names are none.
    if not all(map(set(rows[0][1]).isdisjoint, (cells[1:] for _, cells in rows[1:]))):
        return False
    below = {cell for _, cells in rows[1:] for cell in cells[1:]}
    return share(column(rows[1:], 0), below) > 0.1 or any(not cells[0] for _, cells in rows)


def _by_column(rows: list[Row], genes: Collection[str], described: bool) -> list[Entry]:
    if len(rows) > 1 and not described:
        second = rows[1][1]
        unknown = genes and not share(second, genes) and len(second) > 2
        described = bool(unknown or all(map(_NO_DESCRIPTION.fullmatch, second)) or len(second) > len(set(second)) == 1)
        described = described and share(second, genes) < 0.5
    columns = zip_longest(*(cells for _, cells in rows), fillvalue="")
    entries = [(rows[0][0], own[0], list(filter(None, own[1 + described :]))) for own in columns]
    # R and pandas write the rows' numbers first, and NA below the end of a short column.
    return [
        (line, name, [gene for gene in own if gene != "NA"])
        for line, name, own in entries
        if name or any(not gene.isdigit() for gene in own)
    ]


def _lacks_descriptions(rows: list[Row], genes: Collection[str]) -> bool:
    """A set may be described by the gene that it is named for, but a whole file not by unrelated genes."""
    seconds = [cells[1] for _, cells in rows if len(cells) > 1]
    if not seconds or any(map(_NO_DESCRIPTION.fullmatch, seconds)) or len(seconds) > len(set(seconds)) == 1:
        return False
    if all(map(str.isdecimal, seconds)) and (counts_rows(seconds) or int(seconds[0]) == len(rows[0][1]) - 2):
        return False  # the sets' numbers or sizes, which look like Entrez IDs
    members = set(chain.from_iterable(cells[2:] for _, cells in rows))
    own = sum(len(cells) > 1 and (cells[1] in cells[0] or cells[1] in cells[2:]) for _, cells in rows)
    like_members = share(seconds, genes) >= 0.6 * share(members & {*column(rows, 2)}, genes) and share(seconds, genes)
    return 2 * own < len(seconds) and (bool(like_members) or share(seconds, members) >= 0.5)


def unknown_layout(path: Path, found: str) -> InputError:
    return InputError(
        f"{path}: the file {found}. Provide a GMT file, or a table with two columns: the name of a set and one of its "
        "genes."
    )


def _refuse_matrix(path: Path, rows: list[Row], labels: int) -> None:
    """``labels`` columns come first. Other whole numbers are Entrez IDs, and a description may be a score."""
    cells = [cell for _, own in rows[1:50] for cell in own[labels:50] if cell]
    fractional = labels > 1 and all(map(is_number, cells)) and any("." in cell for cell in cells)
    if len(cells) > 5 and (fractional or {cell.lower() for cell in cells} <= _MEMBERSHIP):
        raise unknown_layout(
            path, f"is a matrix of numbers or yes/no values ({examples(cells[:3])}), not a list of gene sets"
        )


def _one_list(path: Path, rows: list[Row]) -> list[Entry]:
    names = column(rows, 0)
    marked = [place for place, name in enumerate(names) if name.startswith(">")]
    if marked not in ([], [1]):
        raise unknown_layout(path, f"has a single column, divided by lines such as '{names[marked[0]]}'")
    note(f"{path}: the file is not in GMT format. It is a list of genes, and was read as one gene set.")
    return [(rows[0][0], names[0], names[2:]) if marked else (rows[0][0], path.name.partition(".")[0], names)]


def _by_row(path: Path, rows: list[Row], genes: Collection[str]) -> Iterable[Entry]:
    line, first = rows[0]
    if genes and len(rows) > 1 and fold(first[0]) in SET_TITLES and not share(first, genes):
        note(f"{path}: the header on line {line} ({examples(first[:3])}) was skipped.")
        rows = rows[1:]
    start = 2
    if _lacks_descriptions(rows, genes):
        tails = [re.split(r"[:=]\s+\[?", name)[1:] for name in column(rows, 0)]
        if all(tails) and share((tail[-1] for tail in tails), genes) > 0.3:
            raise unknown_layout(path, f"has a set's name and its first gene in one cell, as in '{rows[0][1][0]}'")
        start = 1
        warn(
            f"{path}: the second column contains genes ({examples(column(rows, 1)[:3])}) where the GMT format has a "
            "description, so they were read as members of the sets. If they are descriptions, replace them with na."
        )
    return ((line, cells[0], list(filter(None, cells[start:]))) for line, cells in rows)


def entries_in(path: Path, rows: list[Row], genes: Collection[str]) -> Iterable[Entry]:
    """``rows`` have no blank cells at their end. ``genes`` are those measured, if they are known."""
    titles = next((place for place, (_, cells) in enumerate(rows) if len(cells) > 1), 0)
    if titles:
        note(
            f"{path}: these lines have no genes, and were skipped: "
            f"{all_names(own[0][:40] for _, own in rows[:titles])}."
        )
        rows = rows[titles:]
    fields = {cells[0]: cells[-1] for _, cells in rows[:50] if len(cells) == 2}
    if "STANDARD_NAME" in fields and (listed := fields.get("GENE_SYMBOLS") or fields.get("MAPPED_SYMBOLS")):
        note(f"{path}: the file is not in GMT format. It was read as MSigDB's description of one gene set.")
        return [(rows[0][0], fields["STANDARD_NAME"], listed_in(listed))]
    _refuse_matrix(path, rows, 1)
    if (paired := paired_entries(path, rows, genes)) is not None:
        return paired
    _refuse_matrix(path, rows, 2)
    name = path.name.lower().removesuffix(".gz")
    if all(len(cells) == 1 for _, cells in rows) and not name.endswith(".gmx") and " " not in rows[-1][1][0]:
        return _one_list(path, rows)
    if not rows[0][1][0] and counts_rows(rows[0][1][1:]) and not counts_rows(column(rows[1:], 0)):
        note(
            f"{path}: the file is not in GMT format. It was read with one gene set in each row, under numbered columns."
        )
        return ((line, own[0], [gene for gene in own[1:] if gene not in ("", "NA")]) for line, own in rows[1:])
    last = max(len(cells) for _, cells in rows) - 1
    lists = sum(len(listed_in(cell)) > 1 for cell in column(rows, last)) if last in (1, 2) else 0
    if 2 * lists <= len(rows) and _is_by_column(path, rows, genes):
        note(
            f"{path}: the file is not in GMT format. It was read with one gene set in each column, as in the GMX "
            "format."
        )
        return _by_column(rows, genes, name.endswith(".gmx") and share(rows[min(1, len(rows) - 1)][1], genes) < 0.5)
    if lists:
        note(f"{path}: the file is not in GMT format. It was read with each set's genes listed in one cell.")
        return by_pairs(rows if rows[0][1][0] else rows[1:], 0, last)
    return _by_row(path, rows, genes)
