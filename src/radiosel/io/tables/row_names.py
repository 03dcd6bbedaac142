"""Tells which end of a header lacks a title. Taking the wrong one would give each column its neighbour's name."""

from collections.abc import Sequence

from radiosel.io.tables.cells import clean, fold
from radiosel.io.tables.numbers import mostly_numbers

NAME_TITLES = {
    *("subject", "subjectid", "patient", "patientid", "case", "caseid", "sample", "sampleid", "id", "name", "idref"),
    *("gene", "geneid", "genename", "genesymbol", "hugosymbol", "symbol", "entrez", "entrezid", "entrezgeneid"),
}


def _could_be_names(cells: list[str]) -> bool:
    return 2 * len(set(cells)) > len(cells) and (all(map(str.isdecimal, cells)) or not mostly_numbers(cells))


def lacks_first_title(titles: list[str], rows: list[list[str]], expected: Sequence[str]) -> bool:
    """``rows`` are one longer than the titles. R gives its row names none, and spreadsheets pad that header."""
    if titles[-1].strip():
        return True
    first, second, last = ([clean(cells[place]) for cells in rows] for place in (0, 1, -1))
    if fold(titles[0]) in NAME_TITLES | set(map(fold, expected[:1])):
        return _could_be_names(second) and (all(map(str.isdecimal, first)) or not mostly_numbers(second))
    if not _could_be_names(first):
        return False
    return not mostly_numbers(first) or mostly_numbers(last) or sorted(first, key=int) == first
