"""Expression matrices, and the rules that turn their row labels into one name per gene."""

import re
from collections import defaultdict
from collections.abc import Collection
from itertools import filterfalse
from pathlib import Path

import numpy as np

from radiosel.io.gdc import read_download
from radiosel.io.gdc_sheet import is_sheet
from radiosel.io.labelled import Labelled, read_labelled
from radiosel.io.matrices import note_unused, require_unique
from radiosel.io.matrix import Matrix
from radiosel.io.name_lists import few_names
from radiosel.io.not_measured import counts_rows, is_measure, not_measured
from radiosel.io.subject_names import subject_names
from radiosel.io.tables import SUMMARY_ROWS, fold, read_table
from radiosel.messages import InputError, counted, examples, note, warn

_ANNOTATIONS = {
    *("description", "genetype", "chr", "chrom", "chromosome", "start", "end", "strand", "length", "genelength"),
    *("width", "gweight", "locusid", "startposition", "endposition", "genestartbp", "geneendbp", "txstart", "txend"),
    *("chromosomename", "seqnames", "gccontent", "percentagegenegccontent", "transcriptlength", *SUMMARY_ROWS),
}
_COUNTER_ROW = re.compile(
    r"N_(unmapped|multimapping|noFeature|ambiguous)|__\w+|no_feature|ambiguous|too_low_aQual|not_aligned|alignment_not_unique"
)
_MONTH = "(jan|feb|mar|mrz|apr|may|jun|jul|aug|sep|oct|okt|nov|dec|dez)"
_DATE = re.compile(
    rf"\d\d?[-. ]+{_MONTH}(-\d+)?|{_MONTH}-\d\d|\d{{4}}-\d\d-\d\d( [\d:]+)?|\d\d?[/.]\d\d?[/.]\d{{2,4}}", re.IGNORECASE
)
_SERIAL_DATE = re.compile(r"[34]\d{4}")
_PLAIN_SYMBOL = re.compile(r"(?!UNNAMED)[A-Z]+\d[A-Z\d]*")  # which none of these rules concerns
_ENSEMBL_VERSION = re.compile(r"(ENS[A-Z]*G\d+)\.\d+(_PAR_Y)?")


def _plain_name(label: str, listed: Collection[str]) -> str:
    if label in listed:
        return label
    if "|" in label:
        parts = [_plain_name(part, listed) for part in label.split("|")]
        return next((part for part in parts if part in listed), label if parts[0] in ("", "?") else parts[0])
    return match[1] if (match := _ENSEMBL_VERSION.fullmatch(label)) else label


def tidy_genes(matrix: Matrix, listed: Collection[str], source: object) -> Matrix:
    """Genes x subjects with one row per name. ``listed`` are the genes of the gene sets."""
    names: dict[str, str] = {}  # of the labels that change; empty for a row that is no gene
    renamed, counters, dates, aside = [], [], [], {}
    symbols = 2 * sum(map(str.isdigit, matrix.rows)) < len(matrix.rows)
    for label in filterfalse(listed.__contains__, matrix.rows):
        if _PLAIN_SYMBOL.fullmatch(label):
            continue
        if not label or _COUNTER_ROW.fullmatch(label):
            names[label] = ""
            counters += [label] * bool(label)
        elif reason := not_measured(label):
            names[label], aside[label] = "", reason
        elif (name := _plain_name(label, listed)) != label:
            names[label] = name
            renamed.append(f"{label} as {name}")
        elif _DATE.fullmatch(label) or (symbols and _SERIAL_DATE.fullmatch(label)):
            dates.append(label)
    note_unused(aside, source)
    nameless = matrix.rows.count("")
    if nameless:
        note(f"{source}: rows without a gene name were dropped ({nameless:,} in all).")
    if counters:
        note(f"{source}: the aligner's summary rows were dropped: {examples(counters)}.")
    if renamed:
        note(
            f"{source}: a version number or second identifier was removed from {len(renamed):,} names: "
            f"{examples(renamed, 3)}."
        )
    if dates:
        warn(
            f"{source}: some gene names look like dates, which happens when a spreadsheet converts names such as SEPT2 "
            f"or MARCH1: {few_names(sorted(dates), 'Gene names that look like dates')}. They match no gene set. "
            "Restore them from the original data."
        )
    return renamed_genes(matrix, names, source)


def renamed_genes(matrix: Matrix, names: dict[str, str], source: object) -> Matrix:
    """Genes x subjects with one row per new name, and none for an empty one."""
    if not names and len(set(matrix.rows)) == len(matrix.rows):
        return matrix
    row_of: dict[str, int] = {}
    rivals: dict[str, list[int]] = defaultdict(list)
    for row, name in enumerate(map(names.get, matrix.rows, matrix.rows)):
        if name and row_of.setdefault(name, row) != row:
            rivals[name].append(row)
    if repeated := sorted(rivals):
        note(
            f"{source}: {counted(len(repeated), 'gene')} had several rows. For each, the most complete row was kept "
            f"or, among equally complete rows, the one with the highest mean. The genes include {examples(repeated)}."
        )
    by_name = np.argsort(matrix.columns)

    def merit(row: int) -> tuple[int, float, list[float]]:
        values = matrix.values[row, by_name]
        return int(np.isfinite(values).sum()), float(np.nansum(values)), np.nan_to_num(values).tolist()

    row_of |= {name: max([row_of[name], *rows], key=merit) for name, rows in rivals.items()}
    whole = len(row_of) == len(matrix.rows)
    return Matrix(list(row_of), matrix.columns, matrix.values if whole else matrix.values[list(row_of.values())])


def _matches(labels: list[str], listed: Collection[str]) -> int:
    exact = set(filter(listed.__contains__, labels))
    composite = (label for label in labels if "|" in label or "." in label)
    return len(exact.union(name for label in composite if (name := _plain_name(label, listed)) in listed))


def _require_subjects(names: list[str], source: object) -> None:
    if all(map(is_measure, names)):
        raise InputError(
            f"{source}: its columns ({examples(names, 6)}) are measures of one sample or one comparison, not patients. "
            "Provide a table with a column for each patient, or the folder of a GDC download with its sample sheet."
        )
    require_unique(names, "sample", source)


def orient(matrix: Matrix, listed: Collection[str], source: object) -> Matrix:
    """Genes x subjects: the gene sets show which side holds the genes."""
    if (across := _matches(matrix.columns, listed)) and across > _matches(matrix.rows, listed):
        note(f"{source}: the table has its patients in rows, and was transposed.")
        matrix = matrix.transposed()
    _require_subjects(matrix.columns, source)
    return matrix


def _genes(labels: list[list[str]], listed: Collection[str], source: object) -> list[str]:
    """From the label column that the sets know best. Where it is empty, the others stand in."""
    if len(labels) == 1:
        return labels[0]
    genes = max(labels, key=lambda column: (not counts_rows(column), _matches(column, listed)))
    note(f"{source}: the gene names were taken from label column {labels.index(genes) + 1} of {len(labels)}.")

    def name(gene: str, *row: str) -> str:
        if gene not in listed and (counter := next(filter(_COUNTER_ROW.fullmatch, row), "")):
            return counter
        gene = gene or "|".join(row) * any(row)
        return f"?{gene}" if gene.startswith("|") else gene

    return list(map(name, genes, *labels))


def _read(path: Path, listed: Collection[str], scale: str) -> Labelled:
    if path.is_dir() or is_sheet(path):
        return read_download(path, scale)
    table = read_table(path, measurements=True)

    def is_gene(name: str) -> bool:
        return name in listed or bool(_PLAIN_SYMBOL.fullmatch(name))

    found = read_labelled(
        table,
        lambda title: not is_gene(title) and (fold(title) in _ANNOTATIONS or not_measured(title)),
        lambda name: not is_gene(name) and not_measured(name),
    )
    note_unused({name: reason for name in found.skipped if (reason := not_measured(name))}, path)
    if len(found.labels) > 1:
        note(f"{path}: these columns were read as labels, not values: {examples(found.label_titles, 20)}.")
    return found


def read_expression(path: Path, listed: Collection[str], known: Collection[str] = (), scale: str = "log") -> Matrix:
    """``known`` are the other inputs' subjects. ``scale`` chooses among the measures of a GDC download."""
    found = _read(path, listed, scale)
    across = _matches(found.titles, listed)
    if across and across > max(_matches(column, listed) for column in found.labels):
        note(f"{path}: the table has its patients in rows, and was transposed.")
        matrix = Matrix(found.titles, subject_names(found.labels, known, path, found.label_titles)[1], found.values.T)
    else:
        titles = Matrix(_genes(found.labels, listed, path), found.titles, found.values)
        if not all(map(is_measure, found.titles)):
            note_unused(
                summaries := dict.fromkeys(filter(is_measure, found.titles), "summary statistics, not patients"), path
            )
            titles = titles.without(summaries)
        matrix = Matrix(titles.rows, subject_names([titles.columns], known, path)[1], titles.values)
    _require_subjects(matrix.columns, path)
    return tidy_genes(matrix, listed, path)
