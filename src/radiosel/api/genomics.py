"""Pathway scores from a data frame."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from radiosel.api.frames import as_frame, as_matrix
from radiosel.cohort_size import require_cohort
from radiosel.genomics.checks import require_shared_genes
from radiosel.genomics.scores import score_pathways
from radiosel.io.expression import orient, tidy_genes
from radiosel.messages import InputError


def gsva(
    expression: pd.DataFrame, gene_sets: Mapping[str, Collection[str]], min_size: int = 5, *, scale: str = "log"
) -> pd.DataFrame:
    """GSVA scores (subjects x pathways) from expression (genes x subjects), as the R package's defaults give them.

    ``scale`` is "log" (Gaussian kernel), "counts" (Poisson kernel) or "linear" (log2(x + 1) is taken first).
    Scores depend on who is scored together.
    """
    if any(isinstance(members, str) for members in gene_sets.values()):
        raise InputError("gene_sets: a set is one string. Give each set as a list of gene names.")
    sets = {str(name): frozenset(members) for name, members in gene_sets.items()}
    listed = set[str]().union(*sets.values())
    if not all(isinstance(gene, str) for gene in listed):
        return gsva(
            expression, {name: list(map(str, members)) for name, members in sets.items()}, min_size, scale=scale
        )
    given = as_matrix(as_frame(expression, "expression"), "expression")
    matrix = tidy_genes(orient(given, listed, "expression"), listed, "expression")
    require_cohort(len(matrix.columns), fewest=2)
    require_shared_genes(matrix.rows, listed)
    by_name = np.argsort(matrix.columns)
    scored = score_pathways(matrix.values.take(by_name, axis=1), matrix.rows, sets, min_size, scale)
    frame = pd.DataFrame(expression)
    subjects = frame.columns if matrix.columns == given.columns else frame.index
    return pd.DataFrame(scored.scores[np.argsort(by_name)], index=subjects.rename("subject"), columns=scored.pathways)
