"""Pathway scores from a data frame."""

from collections.abc import Collection, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from radiosel.api.frames import as_frame, as_matrix
from radiosel.cohort_size import require_cohort
from radiosel.genomics.checks import require_scale, require_shared_genes
from radiosel.genomics.scores import score_pathways
from radiosel.io.expression import orient, tidy_genes
from radiosel.io.gene_sets import gene_sets_of, read_listings
from radiosel.messages import InputError


def _sets(given: Any, frame: pd.DataFrame) -> tuple[dict[str, frozenset[str]], set[str]]:
    """The sets, and all their genes."""
    if isinstance(given, str | PathLike):
        given = gene_sets_of(read_listings([Path(given)]), {*frame.index, *frame.columns})
    if not isinstance(given, Mapping | pd.Series):
        raise InputError("gene_sets: is not a mapping. Give {name: list of genes}, or the path of a GMT file.")
    if any(isinstance(members, str) for _, members in given.items()):
        raise InputError("gene_sets: a set is one string. Give each set as a list of gene names.")
    try:
        sets = {str(name): frozenset(members) for name, members in given.items()}
    except TypeError as error:
        raise InputError(f"gene_sets: a set is not a list of gene names ({error}). Give each as one.") from None
    if len(sets) < len(given) or not sets:
        raise InputError("gene_sets: is empty, or has two sets of one name. Give each set its own name.")
    listed = set[str]().union(*sets.values())
    if set(map(type, listed)) - {str}:
        sets = {name: frozenset(map(str, members)) for name, members in sets.items()}
        listed = set(map(str, listed))
    return sets, listed


def gsva(
    expression: pd.DataFrame, gene_sets: Mapping[str, Collection[str]], min_size: int = 5, *, scale: str = "log"
) -> pd.DataFrame:
    """Compute pathway scores by gene set variation analysis (GSVA), as the R package's defaults give them.

    A score compares a subject with the others, so it depends on who is scored together, and on the genes given.

    Parameters
    ----------
    expression : DataFrame of shape (genes, subjects)
        Gene expression. A table with the subjects in rows is recognized by its gene names.
    gene_sets : mapping of str to collection of str, or path
        The genes of each pathway, or a GMT file.
    min_size : int, default 5
        A set with fewer usable genes is left out.
    scale : {"log", "counts", "linear"}, default "log"
        Log-scale values take a Gaussian kernel and counts a Poisson kernel. Of linear values, log2(x + 1) is taken.

    Returns
    -------
    DataFrame of shape (subjects, pathways)

    References
    ----------
    .. [1] Haenzelmann S, Castelo R, Guinney J (2013). GSVA: gene set variation analysis for microarray and RNA-seq
       data. BMC Bioinformatics 14, 7.
    """
    if not isinstance(min_size, int | float | np.integer) or not np.isfinite(min_size):
        raise InputError(f"min_size is {min_size!r}. Give a whole number.")
    sets, listed = _sets(gene_sets, named := as_frame(expression, "expression"))
    given = as_matrix(named, "expression")
    matrix = tidy_genes(orient(given, listed, "expression"), listed, "expression")
    require_cohort(len(matrix.columns), fewest=2)
    require_shared_genes(matrix.rows, listed)
    require_scale(matrix.values, scale, matrix.rows, matrix.columns)
    by_name = np.argsort(matrix.columns)
    scored = score_pathways(
        matrix.values[:, by_name] if (np.diff(by_name) < 0).any() else matrix.values, matrix.rows, sets, min_size, scale
    )
    frame = pd.DataFrame(expression)
    subjects = frame.columns if matrix.columns == given.columns else frame.index
    return pd.DataFrame(scored.scores[np.argsort(by_name)], index=subjects.rename("subject"), columns=scored.pathways)
