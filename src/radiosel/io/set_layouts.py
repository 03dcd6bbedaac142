"""Tells how a file lays out its gene sets, by its shape and by where the genes stand."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import chain, islice, zip_longest
from pathlib import Path

from radiosel.io.not_measured import counts_rows
from radiosel.io.tables import fold
from radiosel.io.tables.cells import Row
from radiosel.io.tables.numbers import is_number
from radiosel.messages import InputError, examples, note, warn

Entry = tuple[int, str, list[str]]  # line, name and members
_SET_TITLES = (
    *("gsname", "geneset", "genesetname", "setname", "pathwayname", "termname", "pathway", "term", "set", "signature"),
    *("standardname", "module", "ont", "source", "celltype", "name"),
)
_GENE_TITLES = (
    *("genesymbol", "symbol", "hgncsymbol", "genename", "gene", "genes", "target", "member", "members", "geneid"),
    *("entrezgene", "entrezid", "ensemblgene"),
)
_NO_DESCRIPTION = re.compile(r"|na|n/a|null|none|-|https?://.*|.* .*", re.IGNORECASE)
_SAMPLE = 2000


def _share(cells: Iterable[str], genes: Collection[str]) -> float:
    given = list(islice(filter(None, cells), _SAMPLE))
    return sum(cell in genes for cell in given) / max(len(given), 1)


def _column(rows: list[Row], place: int) -> list[str]:
    return [cells[place] for _, cells in rows if place < len(cells)]


def _paired_columns(rows: list[Row], genes: Collection[str]) -> tuple[int, int, int] | None:
    """In a table with a row for each member: the sets' column, the genes', and the first row."""
    titles = list(map(fold, rows[0][1][:100]))
    sets, members = ([titles.index(t) for t in known if t in titles] for known in (_SET_TITLES, _GENE_TITLES))
    width = len(titles)
    if any(len(cells) > width for _, cells in rows):
        return None
    if sets and members:
        return sets[0], max(members, key=lambda place: _share(_column(rows, place), genes)), 1
    if width == 2 or (2 < width < 6 and all(len(cells) == width for _, cells in rows)):
        distinct = list({tuple(cells): (line, cells) for line, cells in rows}.values())
        counts = [len(set(_column(distinct, place))) for place in range(width)]
        named = min((0, 1), key=counts.__getitem__) if width == 2 else 0
        if _share(_column(rows, named), genes) > 0.5 > _share(_column(rows, 1 - named), genes):
            named = 1 - named
        if 2 * counts[named] <= len(distinct) and (width == 2 or not is_number(rows[-1][1][named])):
            others = (place for place in range(width) if place != named)
            best = max(
                others, key=lambda k: (_share(_column(rows, k), genes), not is_number(rows[-1][1][k]), counts[k])
            )
            lone = _column(rows, named).count(rows[0][1][named]) == 1
            return named, best, int(lone and bool(genes) and rows[0][1][best] not in genes)
    return None


def _by_pairs(rows: list[Row], named: int, member: int) -> list[Entry]:
    members, lines = defaultdict[str, list[str]](list), dict[str, int]()
    for line, cells in rows:
        if max(named, member) < len(cells) and cells[member]:
            members[cells[named]] += filter(None, re.split(r"\s*[,;]\s*", cells[member]))
            lines.setdefault(cells[named], line)
    return [(lines[name], name, own) for name, own in members.items()]


def _is_by_column(path: Path, rows: list[Row], genes: Collection[str]) -> bool:
    if path.name.lower().removesuffix(".gz").endswith((".gmx", ".grp")):
        return True
    if len(rows) < 3 or len(rows[0][1]) < 2 or any(len(cells) > len(rows[0][1]) for _, cells in rows):
        return False
    if rows[1][1][0] and all(map(_NO_DESCRIPTION.fullmatch, rows[1][1])):
        return True
    # A GMT has names and descriptions down its first two columns, and genes along its first line.
    if min(_share(_column(rows[2:], place), genes) for place in (0, 1)) > 3 * _share(rows[0][1], genes):
        return True
    if _share(rows[0][1][2:], genes) >= 0.1:
        return False
    # With no measured genes to go by: sets overlap, so a GMT's first line shares members, and its names are none.
    if not all(map(set(rows[0][1]).isdisjoint, (cells[1:] for _, cells in rows[1:]))):
        return False
    below = {cell for _, cells in rows[1:] for cell in cells[1:]}
    return _share(_column(rows[1:], 0), below) > 0.1 or any(not cells[0] for _, cells in rows)


def _by_column(rows: list[Row], genes: Collection[str], described: bool) -> list[Entry]:
    if len(rows) > 1 and not described:
        second = rows[1][1]
        unknown = genes and not _share(second, genes) and len(second) > 2
        described = bool(unknown or all(map(_NO_DESCRIPTION.fullmatch, second)) or len(second) > len(set(second)) == 1)
        described = described and _share(second, genes) < 0.5
    columns = zip_longest(*(cells for _, cells in rows), fillvalue="")
    entries = [(rows[0][0], column[0], list(filter(None, column[1 + described :]))) for column in columns]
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
    like_members = _share(seconds, genes) >= 0.6 * _share(members & {*_column(rows, 2)}, genes) and _share(
        seconds, genes
    )
    return 2 * own < len(seconds) and (bool(like_members) or _share(seconds, members) >= 0.5)


def entries_in(path: Path, rows: list[Row], genes: Collection[str]) -> Iterable[Entry]:
    """``rows`` have no blank cells at their end. ``genes`` are those measured, if they are known."""
    titles = next((place for place, (_, cells) in enumerate(rows) if len(cells) > 1), 0)
    if titles:
        note(f"{path}: skipped titles or sets without genes: {examples(own[0][:40] for _, own in rows[:titles])}.")
        rows = rows[titles:]
    if paired := _paired_columns(rows, genes):
        named, member, first = paired
        note(f"{path}: is not GMT, but was read with the sets in column {named + 1} and their genes in {member + 1}.")
        return _by_pairs(rows[first:], named, member)
    numbers = [cell for _, cells in rows[1:50] for cell in cells[2:50] if cell]
    measured = set(numbers) <= {"0", "1"} or any("." in cell for cell in numbers)  # other whole numbers are Entrez's
    if len(numbers) > 5 and measured and all(map(is_number, numbers)):
        raise InputError(
            f"{path}: is a matrix of numbers ({examples(numbers[:3])}), not a list of gene sets. Give a GMT file, or "
            "two columns: a set's name and one of its genes."
        )
    name = path.name.lower().removesuffix(".gz")
    if all(len(cells) == 1 for _, cells in rows) and not name.endswith(".gmx") and " " not in rows[-1][1][0]:
        note(f"{path}: is not GMT, but a list of genes, and was read as one set.")
        return [(rows[0][0], path.name.partition(".")[0], _column(rows, 0))]
    if _is_by_column(path, rows, genes):
        note(f"{path}: is not GMT, but was read with one set a column, as in GMX.")
        return _by_column(rows, genes, name.endswith(".gmx") and _share(rows[min(1, len(rows) - 1)][1], genes) < 0.5)
    if all(len(cells) <= 2 for _, cells in rows) and any(re.search("[,;]", cells[-1]) for _, cells in rows):
        note(f"{path}: is not GMT, but was read with each set's genes listed in one cell.")
        return _by_pairs(rows, 0, 1)
    if all(len(cells) <= 3 for _, cells in rows) and any(re.search("[,;]", cell) for cell in _column(rows, 2)):
        note(f"{path}: is not GMT, but was read with each set's genes listed in its third cell.")
        return _by_pairs(rows, 0, 2)
    start = 2
    if _lacks_descriptions(rows, genes):
        start = 1
        warn(
            f"{path}: has genes ({examples(_column(rows, 1)[:3])}) where GMT has a description, so they were read as "
            "members. If they are descriptions, replace them with na."
        )
    return ((line, cells[0], list(filter(None, cells[start:]))) for line, cells in rows)
