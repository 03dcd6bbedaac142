"""A table that gives one gene's several names one spelling: HGNC's, a platform's, GENCODE's, or any two columns."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from radiosel.io.tables import fold, read_table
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
Entry = tuple[str, str, int]  # a name, the gene's symbol, and how they relate


def _key(name: str) -> str:
    """MSigDB wrote C1orf112 in capitals. Other differences of case may be of species."""
    return _VERSION.sub(r"\1", name).replace("orf", "ORF")


def _as_r_spells(name: str) -> str:
    return re.sub(r"^(?=[\d_])", "X", re.sub(r"[^\w.]", ".", name))


@dataclass(frozen=True)
class GeneMap:
    symbols: dict[str, str]  # empty for a name that could be of several genes
    outdated: set[str]  # the names that are former symbols or aliases

    def symbol(self, name: str) -> str:
        return self.symbols.get(_key(name)) or name

    def is_ambiguous(self, name: str) -> bool:
        return self.symbols.get(_key(name)) == ""

    def names_for(self, genes: Collection[str]) -> set[str]:
        """The genes, and all else that they may be called."""
        wanted = set(map(self.symbol, genes))
        return {*genes, *wanted, *(name for name, symbol in self.symbols.items() if symbol in wanted)}

    def renaming(self, measured: Collection[str], listed: Collection[str]) -> dict[str, str]:
        """For expression and sets alike. An old name stays if another row is that gene already: they may differ."""
        claims = defaultdict(list)
        for name in measured:
            claims[self.symbol(name)].append(name)
        kept = {name for names in claims.values() if len(names) > 1 for name in names if _key(name) in self.outdated}
        return {name: new for name in {*measured, *listed} - kept if (new := self.symbol(name)) != name}


def _names(cell: str) -> list[str]:
    return [name for name in _SEVERAL.split(clean(cell)) if name not in _BLANKS]


def _annotation(rows: Iterable[list[str]]) -> Iterator[Entry]:
    """A GTF or GFF3 file, whose ninth column holds the names."""
    for cells in rows:
        found = dict(re.findall(r'(gene_id|gene_name)[ =]"?([^";]+)', cells[-1]))
        if len(found) == 2:
            yield found["gene_id"], found["gene_name"], _IDENTIFIES


def _pairs(rows: Iterable[list[str]], symbol: int, others: dict[int, int]) -> Iterator[Entry]:
    for cells in rows:
        symbols = _names(cells[symbol]) if symbol < len(cells) else []
        for place, relation in others.items():
            for name in _names(cells[place]) if place < len(cells) else []:
                yield from ((name, each, relation) for each in symbols)
        yield from ((each, each, _CURRENT) for each in symbols)


def _two_columns(rows: list[list[str]], listed: Collection[str]) -> Iterator[Entry]:
    """Either may be the sets' kind of name. A header, if there is one, is a pair that matches nothing."""
    hits = [len({name for cells in rows for name in _names(cells[place]) if name in listed}) for place in (0, 1)]
    symbol = int(hits[1] >= hits[0])
    return _pairs(rows, symbol, {1 - symbol: _IDENTIFIES})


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
    symbol = next((header.index(title) for title in _SYMBOLS if title in header), -1)
    relations = dict.fromkeys(_FORMER, _WAS) | dict.fromkeys(_ALIASES, _ALIAS)
    others = {
        place: relations.get(title, _IDENTIFIES)
        for place, title in enumerate(header)
        if place != symbol and (title in relations or _IDENTIFIER.fullmatch(title))
    }
    if symbol < 0 or not others:
        raise InputError(
            f"{path}: its columns ({examples(table.header, 8)}) do not show which hold the genes' names. Keep just "
            "two: the expression's names and the gene sets'."
        )
    body = (cells for _, cells in table.rows() if not cells[symbol].endswith("~withdrawn"))
    return _pairs(body, symbol, others)


def read_gene_map(path: Path, listed: Collection[str]) -> GeneMap:
    """``listed`` are the genes of the gene sets."""
    levels: list[dict[str, str]] = [{} for _ in range(4)]
    for name, symbol, relation in _entries(path, listed):
        if levels[relation].setdefault(key := _key(name), symbol) != symbol:
            levels[relation][key] = ""
        if sum(map(len, levels)) > MOST_NAMES:
            raise too_many_names(path)
    if not any(levels[1:]):
        raise InputError(f"{path}: pairs no names. Give two columns: the expression's names and the gene sets'.")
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
    return GeneMap(symbols, outdated)
