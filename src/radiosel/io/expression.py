"""Expression matrices, and the rules that turn their row labels into one name per gene."""

import re
from collections import defaultdict
from collections.abc import Collection
from pathlib import Path

import numpy as np

from radiosel.io.matrices import Matrix, read_labelled, require_unique
from radiosel.messages import counted, examples, note, warn

_ANNOTATIONS = ("description", "genetype", "chr", "start", "end", "strand", "length")
_COUNTER_ROW = re.compile(r"N_(unmapped|multimapping|noFeature|ambiguous)|__\w+")
_MONTH = "(jan|feb|mar|mrz|apr|may|jun|jul|aug|sep|oct|okt|nov|dec|dez)"
_DATE = re.compile(
    rf"\d\d?[-. ]+{_MONTH}(-\d+)?|{_MONTH}-\d\d|\d{{4}}-\d\d-\d\d( [\d:]+)?|\d\d?[/.]\d\d?[/.]\d{{2,4}}", re.IGNORECASE
)
_SERIAL_DATE = re.compile(r"[34]\d{4}")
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
    row_of: dict[str, int] = {}
    rivals: dict[str, list[int]] = defaultdict(list)
    renamed, counters, dates, nameless = [], [], [], 0
    symbols = 2 * sum(map(str.isdigit, matrix.rows)) < len(matrix.rows)
    for row, label in enumerate(matrix.rows):
        name = label
        if label not in listed:
            if not label:
                nameless += 1
                continue
            if _COUNTER_ROW.fullmatch(label):
                counters.append(label)
                continue
            if (name := _plain_name(label, listed)) != label:
                renamed.append(f"{label} as {name}")
            elif _DATE.fullmatch(label) or (symbols and _SERIAL_DATE.fullmatch(label)):
                dates.append(label)
        if row_of.setdefault(name, row) != row:
            rivals[name].append(row)
    if nameless:
        note(f"{source}: left out {counted(nameless, 'row')} without a gene name.")
    if counters:
        note(f"{source}: left out the aligner's summary rows {examples(counters)}.")
    if renamed:
        note(f"{source}: removed a version or second identifier from {len(renamed):,} names: {examples(renamed, 3)}.")
    if dates:
        warn(
            f"{source}: some gene names look like dates, as a spreadsheet makes of SEPT2 or MARCH1: "
            f"{examples(sorted(dates), 40)}. They are ranked, but match no gene set. Restore them from the source."
        )
    if repeated := sorted(rivals):
        note(
            f"{source}: {counted(len(repeated), 'gene')} had several rows; the most complete row with the highest "
            f"mean was kept: {examples(repeated)}."
        )
    by_name = np.argsort(matrix.columns)

    def merit(row: int) -> tuple[int, float, list[float]]:
        values = matrix.values[row, by_name]
        return int(np.isfinite(values).sum()), float(np.nansum(values)), np.nan_to_num(values).tolist()

    row_of |= {name: max([row_of[name], *rows], key=merit) for name, rows in rivals.items()}
    whole = len(row_of) == len(matrix.rows)
    return Matrix(list(row_of), matrix.columns, matrix.values if whole else matrix.values[list(row_of.values())])


def orient(matrix: Matrix, listed: Collection[str], source: object) -> Matrix:
    """Genes x subjects: the gene sets show which side holds the genes."""
    if (across := _matches(matrix.columns, listed)) and across > _matches(matrix.rows, listed):
        note(f"{source}: has its subjects in rows, and was transposed.")
        matrix = matrix.transposed()
    require_unique(matrix.columns, "sample", source)
    return matrix


def _matches(labels: list[str], listed: Collection[str]) -> int:
    return len({name for label in labels if (name := _plain_name(label, listed)) in listed})


def read_expression(path: Path, listed: Collection[str]) -> Matrix:
    labels, titles, values = read_labelled(path, _ANNOTATIONS)
    genes = labels[0]
    if len(labels) > 1:
        genes = max(labels, key=lambda column: _matches(column, listed))
        note(f"{path}: label column {labels.index(genes) + 1} of {len(labels)} names the genes.")
        genes = [gene or "|".join(row) * any(row) for gene, *row in zip(genes, *labels, strict=True)]
        genes = [f"?{gene}" if gene.startswith("|") else gene for gene in genes]
    return tidy_genes(orient(Matrix(genes, titles, values), listed, path), listed, path)
