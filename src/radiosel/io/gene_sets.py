"""Gene sets: GMT (a name, a description, then the members, one set a line), and the other common layouts."""

import json
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import chain, filterfalse
from pathlib import Path

from radiosel.io.name_lists import all_names, few_names
from radiosel.io.set_layouts import entries_in, unknown_layout
from radiosel.io.set_pairs import Entry, listed_in
from radiosel.io.tables.cells import MOST_NAMES, Row, Wanted, clean, too_many_names
from radiosel.io.tables.formats import content_of, rows_in
from radiosel.io.tables.numbers import is_number
from radiosel.io.text import MOST_JSON_BYTES, detect_encoding, opening, text_lines
from radiosel.io.wildcards import files_named
from radiosel.messages import InputError, Problems, counted, examples, note, warn

_WEIGHTED = re.compile(r"([^\s,:;|=]+)(?:,\s*|[:;|= ](?=[-+]?\d*\.\d))([-+]?[\d.]+(?:[eE][-+]?\d+)?)")
_MOST_PROBLEMS = 20
_MOST_MEMBERS = 20_000_000
_ASIDE = re.compile(r"\s*(```|//|#)")
_JSON = re.compile(r'(\s*(```|//|#).*\n)*\s*(\{\s*"|\[\s*["\[{])')
_NO_NAME = re.compile(r'[\s,;|/"<>]')


@dataclass(frozen=True)
class Listing:
    """A file's cells, whose layout the measured genes may yet have to settle."""

    path: Path
    rows: list[Row]
    settled: bool = False  # as GMT

    @cached_property
    def names(self) -> set[str]:
        """All that could be a gene."""
        cells = set(chain.from_iterable(cells for _, cells in self.rows))
        return cells.union(*map(listed_in, filterfalse(str.isalnum, cells))) - {""}


def _from_json(path: Path, content: bytes) -> list[Row]:
    """MSigDB's own, or any mapping of names to lists."""
    if len(content) > MOST_JSON_BYTES:
        raise InputError(
            f"{path}: the file is larger than {MOST_JSON_BYTES >> 20} MB, which is the limit for JSON. Provide the "
            "gene sets in GMT format."
        )
    text = "".join(line for line in text_lines(content, detect_encoding(content, path)) if not _ASIDE.match(line))
    try:
        sets = json.loads(text, object_pairs_hook=tuple)  # a dict would keep only the last of a repeated name
        lists = [(name, dict(own)["geneSymbols"] if isinstance(own, tuple) else own) for name, own in sets]
        if isinstance(sets, tuple) and all(
            isinstance(own, list) and all(isinstance(gene, str | int) for gene in own) for _, own in lists
        ):
            return [(1, [name, "", *map(str, own)]) for name, own in lists]
    except (ValueError, TypeError, KeyError, RecursionError):
        pass
    raise InputError(
        f"{path}: this JSON file does not map the name of each set to a list of genes. Provide the gene sets in GMT "
        "format."
    )


def _alternates(cells: list[str]) -> bool:
    return len(cells) > 3 and all(is_number(cell) == bool(place % 2) for place, cell in enumerate(cells))


def _without_weights(path: Path, rows: list[Row]) -> list[Row]:
    sample = [cell for _, cells in rows[:50] for cell in cells[2:20] if cell]
    if len(sample) > 5 and all(_alternates(cells[2:20]) for _, cells in rows[:50]):
        note(
            f"{path}: each gene is followed by a weight. The weights were ignored, because GSVA gives all genes of a "
            "set the same weight."
        )
        return [(line, cells[:2] + cells[2::2]) for line, cells in rows]
    if 2 * sum(bool(_WEIGHTED.fullmatch(cell)) for cell in sample) <= len(sample):
        return rows
    genes, negative = {}, set[str]()
    for cell in set(chain.from_iterable(cells[1:] for _, cells in rows)):
        if match := _WEIGHTED.fullmatch(cell):
            genes[cell] = match[1]
            negative |= {cell} if match[2].startswith("-") else set()
    note(
        f"{path}: the genes have weights, as in {sample[0]}. The weights were ignored, because GSVA gives all genes of "
        "a set the same weight."
    )
    if mixed := [cells[0] for _, cells in rows if len({cell in negative for cell in cells[1:] if cell in genes}) > 1]:
        warn(
            f"{path}: in {counted(len(mixed), 'gene set')}, some genes have positive and others negative weights, so "
            f"they cancel in the pathway score: {few_names(mixed, 'Gene sets with weights of both signs')}. Split each "
            "into a set of up-regulated and a set of down-regulated genes."
        )
    return [(line, [cells[0], *map(genes.get, cells[1:], cells[1:])]) for line, cells in rows]


def read_listing(path: Path) -> Listing:
    content = content_of(path)
    if _JSON.match(opening(content)):
        return Listing(path, _from_json(path, content), settled=True)
    source, _ = rows_in(path, content, Wanted(ragged=True))
    rows, cleaned, size = [], cache(clean), 0  # which also keeps one copy of each name
    for line, cells in source():
        cells = list(map(cleaned, cells))
        while cells and not cells[-1]:
            cells.pop()
        if cells and not cells[0].startswith("#"):
            rows.append((line, cells))
        if cleaned.cache_info().currsize > MOST_NAMES:
            raise too_many_names(path)
        if (size := size + len(cells) + 20) > _MOST_MEMBERS:
            raise InputError(
                f"{path}: the gene sets have more than {_MOST_MEMBERS:,} members in all, which is the limit. Use fewer "
                "gene sets."
            )
    return Listing(path, _without_weights(path, rows))


def _review_members(listing: Listing, members: set[str], genes: Collection[str]) -> None:
    """Whatever the layout seemed to be, the file's genes must be the members. Remarks beside them do no harm."""
    path, others = listing.path, sorted(members.difference(genes))
    taken = len(members) - len(others)
    if 10 * taken < len(members) + 10 and len(held := listing.names.intersection(genes)) > 10 * (taken + 1):
        raise unknown_layout(path, f"has genes ({examples(sorted(held), 3)}), but its layout could not be recognized")
    if joined := [name for name in others if _NO_NAME.search(name) and any(p in genes for p in _NO_NAME.split(name))]:
        warn(
            f"{path}: some cells contain several gene names, and so match no gene: "
            f"{few_names(map(repr, joined), 'Cells with several gene names')}. Put each gene in its own cell, with "
            "tabs between the cells."
        )
    capitals = 10 * sum(name == name.upper() for name in members) > 9 * len(members)
    words = (name for name in others if _NO_NAME.search(name) or (capitals and name.isalpha() and not name.isupper()))
    if genes and (odd := sorted(set(words).difference(joined))):
        note(f"{path}: these entries look like comments, and match no gene: {all_names(odd)}.")


def _sets_in(listing: Listing, genes: Collection[str]) -> list[tuple[int, str, frozenset[str]]]:
    path, found, repeats, skipped = listing.path, [], 0, []
    entries: list[Entry] = [(line, cells[0], cells[2:]) for line, cells in listing.rows if listing.settled]
    for line, name, members in entries or (entries_in(path, listing.rows, genes) if listing.rows else []):
        if not members:
            skipped.append(f"{line} ({name[:40]})")
        elif not name:
            raise InputError(f"{path}, line {line}: a gene set has no name. Give it a name, or remove its genes.")
        else:
            found.append((line, name, frozenset(members)))
            repeats += len(members) - len(found[-1][2])
    if not found:
        raise InputError(
            f"{path}: the file contains no gene set. In a GMT file, each line has a name, a description and the genes, "
            "separated by tabs."
        )
    if skipped:
        note(f"{path}: these lines have no genes, and were skipped: {all_names(skipped)}.")
    if repeats:
        note(f"{path}: genes that are listed twice within a set were counted once ({counted(repeats, 'repeat')}).")
    _review_members(listing, set[str]().union(*(members for _, _, members in found)), genes)
    return found


def gene_sets_of(listings: Sequence[Listing], genes: Collection[str] = ()) -> dict[str, frozenset[str]]:
    """``genes`` are the names that are known to be genes."""
    sets: dict[str, frozenset[str]] = {}
    places: dict[str, str] = {}
    problems, repeated = Problems(), []
    for listing in listings:
        with problems.catch():
            for line, name, members in _sets_in(listing, genes):
                place = f"{listing.path}, line {line}"
                if name not in sets:
                    sets[name], places[name] = members, place
                elif sets[name] == members:
                    repeated.append(name)
                elif len(problems.found) < _MOST_PROBLEMS:
                    problems.add(
                        f"{place}: the gene set '{name}' is also defined at {places[name]}, with different genes. "
                        "Rename one of them."
                    )
    problems.stop_if_any()
    if repeated:
        note(f"Gene sets listed twice with the same genes were counted once: {examples(repeated)}.")
    return sets


def read_listings(paths: Sequence[Path]) -> list[Listing]:
    problems, listings = Problems(), []
    for path in files_named(list(map(str, paths))):
        with problems.catch():
            listings.append(read_listing(Path(path)))
    problems.stop_if_any()
    return listings


def read_gene_sets(paths: Sequence[Path]) -> dict[str, frozenset[str]]:
    return gene_sets_of(read_listings(paths))
