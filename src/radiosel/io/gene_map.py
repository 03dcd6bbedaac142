"""A table that gives one gene's several names one spelling: HGNC's, a platform's, GENCODE's, or any two columns."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from radiosel.io.tables import Table, fold, read_table
from radiosel.io.tables.cells import MOST_NAMES, clean, too_many_names
from radiosel.io.tables.formats import read_rows
from radiosel.messages import InputError, examples

_SYMBOLS = (
    "approvedsymbol",
    "hgncsymbol",
    "genesymbol",
    "symbol",
    "hugosymbol",
    "genename",
    "externalgenename",
    "gene",
)
_IDENTIFIER = re.compile(
    r"id(ref)?|probe(set)?(id|name)?|ilmnid|affy.*|illumina.*|hgncid|geneid|genestableid(version)?|ensembl(gene)?(id)?"
    r"(suppliedbyensembl)?|entrez(gene)?(id)?|ncbigene(formerlyentrezgene)?id(suppliedbyncbi)?|refseq(accession|ids?)"
)
_FORMER = ("prevsymbol", "previoussymbol", "previoussymbols")
_ALIASES = ("aliassymbol", "aliassymbols", "alias", "synonyms", "genesynonym")
_VERSION = re.compile(r"^(ENS[A-Z]*[GT]\d+|[NX][MR]_\d+)\.\d+(_PAR_Y)?$")
_SEVERAL = re.compile(r"\s*(?:///?|[|,;])\s*")
_BLANKS = {"", "-", "---", "NA", "N/A", "nan"}
_CURRENT, _IDENTIFIES, _WAS, _ALIAS = range(4)  # in order of trust
Entry = tuple[str, str, int, int]  # a name, the gene's symbol, how they relate, and the name's column


def _key(name: str) -> str:
    """MSigDB wrote C1orf112 in capitals. Other differences of case may be of species."""
    return _VERSION.sub(r"\1", name).replace("orf", "ORF")


def _as_r_spells(name: str) -> str:
    return re.sub(r"^(?=[\d_])", "X", re.sub(r"[^\w.]", ".", name))


@dataclass(frozen=True)
class GeneMap:
    symbols: dict[str, str]  # empty for a name that could be of several genes
    outdated: set[str]  # the names that are former symbols or aliases
    # Each column of plain numbers by itself, since probe 7157 is not the gene whose Entrez ID is 7157.
    numberings: list[dict[str, str]]

    def for_names(self, names: Collection[str]) -> "GeneMap":
        """With the one numbering that has the most of these names."""
        numbers = {name: number for name in names if (number := name.removeprefix("X")).isdigit()}
        best = max(self.numberings, key=lambda own: sum(map(own.__contains__, numbers.values())), default={})
        found = {name: best[number] for name, number in numbers.items() if number in best}
        return GeneMap(found | self.symbols, self.outdated, [])

    def takes_for_probes(self, names: Collection[str]) -> bool:
        """Whether it reads most names as a platform's own numbers, which count from 1 almost without a gap."""
        best = max(self.numberings, key=lambda own: sum(map(own.__contains__, names)), default={})
        return 2 * sum(map(best.__contains__, names)) > len(names) and max(map(int, best)) < 1.5 * len(best)

    def symbol(self, name: str) -> str:
        return self.symbols.get(_key(name)) or name

    def is_ambiguous(self, name: str) -> bool:
        return self.symbols.get(_key(name)) == ""

    def names_for(self, genes: Collection[str]) -> set[str]:
        """The genes, and all else that they may be called."""
        wanted = set(map(self.for_names(genes).symbol, genes))
        known = (name for own in (self.symbols, *self.numberings) for name, symbol in own.items() if symbol in wanted)
        return {
            *genes,
            *wanted,
            *known,
            *(f"X{name}" for own in self.numberings for name in own if own[name] in wanted),
        }

    def renaming(self, measured: Collection[str], listed: Collection[str]) -> tuple[dict[str, str], dict[str, str]]:
        """For the expression and the sets. An old name stays if another row is that gene already: they may differ."""
        of_rows, of_sets, claims = self.for_names(measured), self.for_names(listed), defaultdict(list)
        for name in measured:
            claims[of_rows.symbol(name)].append(name)
        kept = {name for names in claims.values() if len(names) > 1 for name in names if _key(name) in self.outdated}
        rows, members = (
            {name: new for name in set(names) - kept if (new := own.symbol(name)) != name}
            for names, own in ((measured, of_rows), (listed, of_sets))
        )
        # A probe without a gene must not pass for the gene that has its number.
        for name in set(filter(str.isdigit, measured)).intersection(listed) - rows.keys():
            if of_rows.symbols.get(name) == "" and of_sets.symbols.get(name) != "":
                rows[name] = f"probe {name}"
        return rows, members


def _names(cell: str) -> list[str]:
    names = (name for name in _SEVERAL.split(clean(cell)) if name not in _BLANKS)
    return [
        name[:-2] if name.endswith(".0") and name[:-2].isdigit() else name for name in names
    ]  # as pandas writes IDs


def _annotation(rows: Iterable[list[str]]) -> Iterator[Entry]:
    """A GTF or GFF3 file, whose ninth column holds the names."""
    for cells in rows:
        found = dict(re.findall(r'(gene_id|gene_name)[ =]"?([^";]+)', cells[-1]))
        if len(found) == 2:
            yield found["gene_id"], found["gene_name"], _IDENTIFIES, 0


def _pairs(rows: Iterable[list[str]], symbol: int, others: dict[int, int]) -> Iterator[Entry]:
    for cells in rows:
        symbols = _names(cells[symbol]) if symbol < len(cells) else []
        for place, relation in others.items():
            for name in _names(cells[place]) if place < len(cells) else []:
                yield from ((name, each, relation, place) for each in symbols or [""] * name.isdigit())
        yield from ((each, each, _CURRENT, symbol) for each in symbols)


def _two_columns(rows: list[list[str]], listed: Collection[str]) -> Iterator[Entry]:
    """Either may be the sets' kind of name. A header, if there is one, is a pair that matches nothing."""
    hits = [len({name for cells in rows for name in _names(cells[place]) if name in listed}) for place in (0, 1)]
    symbol = int(hits[1] >= hits[0])
    return _pairs(rows, symbol, {1 - symbol: _IDENTIFIES})


def _symbol_column(table: Table, listed: Collection[str]) -> int:
    """The one titled so, unless it holds descriptions, as GEO's GENE_NAME does; or else the one that the sets know."""
    rows = [cells for _, cells in islice(table.rows(), 2000)]
    columns = [[name for cells in rows for name in _names(cells[place])[:1]] for place in range(len(table.header))]
    named = [place for place, names in enumerate(columns) if 2 * sum(" " in name for name in names) <= len(names)]
    titled = [place for title in _SYMBOLS for place in named if fold(table.header[place]) == title]
    hits = {place: len(set(filter(listed.__contains__, columns[place]))) for place in named[::-1]}
    return titled[0] if titled else max(hits, key=hits.__getitem__) if any(hits.values()) else -1


def _entries(path: Path, listed: Collection[str]) -> Iterator[Entry]:
    source, _ = read_rows(path)

    def rows() -> Iterator[list[str]]:
        return (cells for _, cells in source() if sum(map(bool, cells[:9])) > 1 and not cells[0].startswith("#"))

    head = list(islice(rows(), 50))
    if head and len(head[0]) == 9 and "gene_id" in head[0][8] and ";" in head[0][8]:
        return _annotation(rows())
    titles = {fold(cell) for cell in head[0]} if head else set()
    if head and not any(any(cells[2:]) for cells in head) and titles.isdisjoint(_FORMER + _ALIASES):
        if len(pairs := [cells[:2] for cells in islice(rows(), MOST_NAMES + 1)]) > MOST_NAMES:
            raise too_many_names(path)
        return _two_columns(pairs, listed)
    table = read_table(path)
    header = list(map(fold, table.header))
    symbol = _symbol_column(table, listed)
    relations = dict.fromkeys(_FORMER, _WAS) | dict.fromkeys(_ALIASES, _ALIAS)
    others = {
        place: relations.get(title, _IDENTIFIES)
        for place, title in enumerate(header)
        if place != symbol and (title in relations or _IDENTIFIER.fullmatch(title))
    }
    if symbol < 0 or not others:
        raise InputError(
            f"{path}: it is not clear which of its columns ({examples(table.header, 8)}) contain the gene names. Keep "
            "only two columns: the names in the expression table, and the names in the gene sets."
        )
    body = (cells for _, cells in table.rows() if not cells[symbol].endswith("~withdrawn"))
    return _pairs(body, symbol, others)


def read_gene_map(path: Path, listed: Collection[str]) -> GeneMap:
    """``listed`` are the genes of the gene sets."""
    levels: list[dict[str, str]] = [{} for _ in range(4)]
    numberings: dict[int, dict[str, str]] = defaultdict(dict)
    for name, symbol, relation, column in _entries(path, listed):
        level = numberings[column] if name.isdigit() and relation <= _IDENTIFIES else levels[relation]
        if level.setdefault(key := _key(name), symbol) != symbol and symbol:
            level[key] = ""
        if sum(map(len, (*levels, *numberings.values()))) > MOST_NAMES:
            raise too_many_names(path)
    if not any(levels[1:]) and not numberings:
        raise InputError(
            f"{path}: the table contains no pairs of gene names. Provide two columns: the names in the expression "
            "table, and the names in the gene sets."
        )
    symbols: dict[str, str] = {}
    outdated = set[str]()
    # What R made of a name is trusted as far as the name, but never above a name that is really spelt so.
    spelt_by_r = [dict[str, str]() for _ in levels]
    for level, mangled in zip(levels, spelt_by_r, strict=True):
        for name, symbol in level.items():
            if (own := _as_r_spells(name)) != name and mangled.setdefault(own, symbol) != symbol:
                mangled[own] = ""
    for relation, level in chain(enumerate(levels), enumerate(spelt_by_r)):
        new = {name: symbol for name, symbol in level.items() if name not in symbols}
        symbols |= new
        outdated |= new.keys() if relation >= _WAS else set()
    return GeneMap(symbols, outdated, [own for _, own in sorted(numberings.items())])
