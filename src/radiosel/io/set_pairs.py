"""Gene sets as a table with a column of sets and a column of genes, one or several to a cell."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import islice
from pathlib import Path

from radiosel.io.not_measured import counts_rows
from radiosel.io.tables import fold
from radiosel.io.tables.cells import Row
from radiosel.io.tables.numbers import is_number
from radiosel.messages import note, warn

Entry = tuple[int, str, list[str]]  # line, name and members
SET_TITLES = (
    *("gsname", "geneset", "genesetname", "setname", "pathwayname", "termname", "pathway", "term", "set", "signature"),
    *("standardname", "module", "ont", "source", "celltype", "name", "id"),
)
_GENE_TITLES = (
    *("genesymbol", "symbol", "hgncsymbol", "genename", "gene", "genes", "target", "member", "members", "geneid"),
    *("entrezgene", "entrezid", "ensemblgene"),
)
_BRACKETED = re.compile(r"(?:c?\(|[\[{])(.*)[)\]}]")  # as R and Python print a list
_BARRED = re.compile(r"[\w.@-]+([|/])[\w.@-]+(?:\1[\w.@-]+)+")
_SPACED = re.compile(r"(?=.*\d)[A-Z\d][\w.@-]*(?:( )[A-Z\d][\w.@-]*){2,}")
_SAMPLE = 2000


def share(cells: Iterable[str], genes: Collection[str]) -> float:
    given = list(islice(filter(None, cells), _SAMPLE))
    return sum(cell in genes for cell in given) / max(len(given), 1)


def column(rows: list[Row], place: int) -> list[str]:
    return [cells[place] for _, cells in rows if place < len(cells)]


def _paired_columns(rows: list[Row], genes: Collection[str]) -> tuple[int, int, int] | None:
    """In a table with a row for each member: the sets' column, the genes', and the first row."""
    titles = list(map(fold, rows[0][1][:100]))
    sets, members = ([titles.index(t) for t in known if t in titles] for known in (SET_TITLES, _GENE_TITLES))
    width = len(titles)
    if any(len(cells) > width for _, cells in rows):
        return None
    if sets and members:
        return sets[0], max(members, key=lambda place: share(column(rows, place), genes)), 1
    if width == 2 or (2 < width < 6 and all(len(cells) == width for _, cells in rows)):
        distinct = list({tuple(cells): (line, cells) for line, cells in rows}.values())
        counts = [len(set(column(distinct, place))) for place in range(width)]
        named = min((0, 1), key=counts.__getitem__) if width == 2 else 0
        if share(column(rows, named), genes) > 0.5 > share(column(rows, 1 - named), genes):
            named = 1 - named
        if 2 * counts[named] <= len(distinct) and (width == 2 or not is_number(rows[-1][1][named])):
            others = (place for place in range(width) if place != named)
            best = max(others, key=lambda k: (share(column(rows, k), genes), not is_number(rows[-1][1][k]), counts[k]))
            lone = column(rows, named).count(rows[0][1][named]) == 1
            return named, best, int(lone and bool(genes) and rows[0][1][best] not in genes)
    return None


def listed_in(cell: str) -> list[str]:
    """Bars, slashes and spaces also occur within a name or a description, so they part only three or more symbols."""
    if bracketed := _BRACKETED.fullmatch(cell):
        return [name for part in bracketed[1].split(",") if (name := part.strip(" '\""))]
    if symbols := _BARRED.fullmatch(cell) or _SPACED.fullmatch(cell):
        return cell.split(symbols[1])
    return list(filter(None, re.split(r"\s*[,;]\s*", cell)))


def by_pairs(rows: list[Row], named: int, member: int) -> list[Entry]:
    pairs = [(line, cells[named], cells[member]) for line, cells in rows if max(named, member) < len(cells)]
    # A table with a row for each gene lists the gene's sets in one cell.
    by_gene = (
        member < named
        and len({cell for _, _, cell in pairs}) == len(pairs)
        and all(len(listed_in(cell)) < 2 for _, _, cell in pairs)
    )
    members, lines = defaultdict[str, list[str]](list), dict[str, int]()
    for line, names, cell in pairs:
        for name in re.split(r"\s*[;|]\s*", names) if by_gene else [names]:
            members[name] += listed_in(cell)
            lines.setdefault(name, line)
    return [(lines[name], name, own) for name, own in members.items() if own]


def _warn_of_rivals(path: Path, rows: list[Row], named: int, member: int) -> None:
    """Without a header, another column of words that groups the rows otherwise could be the sets'."""
    own = column(rows, named)
    for place in range(len(rows[0][1])):
        groups = len(set(other := column(rows, place)))
        words = place not in (named, member) and len(other) == len(own) and not is_number(other[-1])
        if words and 1 < groups <= len(own) / 2 and len(set(zip(own, other, strict=True))) > len(set(own)):
            warn(
                f"{path}: column {place + 1} could also contain the names of the gene sets. To remove the doubt, keep "
                "only the column of set names and the column of genes."
            )


def paired_entries(path: Path, rows: list[Row], genes: Collection[str]) -> list[Entry] | None:
    (line, header), body = rows[0], rows[1:]
    if (
        not {*map(fold, header)}.isdisjoint(_GENE_TITLES)
        and counts_rows(column(body, 0))
        and all(len(own) == len(header) + 1 for _, own in body)
    ):
        rows = [(line, ["", *header]), *body]  # R leaves the row names' column without a title
    if not (paired := _paired_columns(rows, genes)):
        return None
    named, member, first = paired
    note(
        f"{path}: the file is not in GMT format. It was read with the set names in column {named + 1} and their genes "
        f"in column {member + 1}."
    )
    if not first:
        _warn_of_rivals(path, rows, named, member)
    return by_pairs(rows[first:], named, member)
