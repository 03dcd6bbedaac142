"""Joins several feature tables by subject."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import chain
from os.path import commonprefix
from pathlib import Path

import numpy as np

from radiosel.io.matrices import require_unique
from radiosel.io.matrix import Matrix
from radiosel.io.names import respelt
from radiosel.io.tables.cells import MOST_CELLS, too_large
from radiosel.messages import counted, examples, note


def table_names(paths: Sequence[str]) -> dict[str, str]:
    """Each file's name without its endings; or, where that does not tell them apart, with its folders."""
    names = [Path(path).name.partition(".")[0] for path in paths]
    if len(set(names)) < len(names):
        parts = [Path(path).absolute().parts for path in paths]
        names = ["_".join(own[len(commonprefix(parts)) :]) for own in parts]
    return dict(zip(paths, names, strict=True))


def joined(tables: Mapping[str, Matrix], source: str) -> tuple[Matrix, dict[str, str], dict[str, str]]:
    """The matrix, each column's table, and how it spells the subjects that some table spells otherwise.

    A title that several tables have is one feature if they are of different subjects, as a table a hospital is.
    Otherwise, as with a table a sequence, each gets its table's name before it.
    """
    if len(tables) == 1:
        ((name, matrix),) = tables.items()
        return matrix, dict.fromkeys(matrix.columns, name), {}
    subjects, rows, spelt = dict[str, int](), dict[str, list[int]](), dict[str, str]()
    for name, matrix in tables.items():
        spelt |= dict(zip(matrix.rows, own := respelt(matrix.rows, subjects), strict=True))
        rows[name] = [subjects.setdefault(subject, len(subjects)) for subject in own]
    holders: dict[str, tuple[str, ...]] = {}
    for name, matrix in tables.items():
        holders |= {title: (*holders.get(title, ()), name) for title in matrix.columns}
    overlap = {own: max(Counter(chain(*map(rows.__getitem__, own))).values()) > 1 for own in set(holders.values())}
    titles = {
        name: [f"{name}_{title}" if overlap[holders[title]] else title for title in matrix.columns]
        for name, matrix in tables.items()
    }
    families = {title: name for name, own in reversed(titles.items()) for title in own}
    places = {title: place for place, title in enumerate(dict.fromkeys(chain(*titles.values())))}
    if len(subjects) * len(places) > MOST_CELLS:
        raise too_large(Path(source))
    values = np.full((len(subjects), len(places)), np.nan)
    for name, matrix in tables.items():
        require_unique(titles[name], "phenotype", source)
        values[np.ix_(rows[name], [places[title] for title in titles[name]])] = matrix.values
    renamed = " Column names that occur in several tables were prefixed with the table's name." * any(overlap.values())
    note(f"{source}: {counted(len(tables), 'table')} were joined by patient ID: {examples(tables)}.{renamed}")
    return Matrix(list(subjects), list(places), values), families, spelt
