"""Pathway scores from named genes and sets, with an account of every gene and set that was left out."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import repeat

import numpy as np

from radiosel.arrays import Array
from radiosel.genomics.walk import enrichment
from radiosel.messages import InputError, counted, examples, note, warn


@dataclass(frozen=True)
class PathwayScores:
    pathways: list[str]
    scores: Array  # subjects x pathways
    dropped_genes: dict[str, str]  # gene -> reason
    coverage: list[tuple[str, int, int, str]]  # pathway, its size, genes measured, why it was left out


def score_pathways(
    expression: Array,
    genes: Sequence[str],
    gene_sets: Mapping[str, Collection[str]],
    min_size: int,
    scale: str,
    threads: int = 1,
) -> PathwayScores:
    """``expression`` is genes x subjects. Genes and pathways are sorted by name, which settles ties.

    The caller has checked ``scale`` on the whole table; a part of it alone may look like another scale.
    """
    missing = ~np.isfinite(expression).all(axis=1)
    constant = ~missing & (expression == expression[:, :1]).all(axis=1)
    dropped: dict[str, str] = {}
    for reason, rows in (("missing in some subjects", missing), ("the same in every subject", constant)):
        if names := sorted(genes[row] for row in np.flatnonzero(rows).tolist()):
            dropped |= dict.fromkeys(names, reason)
            tell = warn if rows is missing and len(names) > 0.1 * len(genes) else note
            said = reason.replace("subject", "patient")  # the table's wording is fixed
            tell(f"Left out {counted(len(names), 'gene')} whose expression is {said}: {examples(names, 3)}.")
    usable = sorted(np.flatnonzero(~missing & ~constant).tolist(), key=genes.__getitem__)
    row_of = dict(zip(map(genes.__getitem__, usable), range(len(usable)), strict=True))

    members, coverage = {}, []
    for name in sorted(gene_sets):
        listed = frozenset(gene_sets[name])
        found = np.fromiter(map(row_of.get, listed, repeat(-1)), np.intp, len(listed))
        found = found[found >= 0]
        reason = ""
        if len(found) < max(min_size, 1):
            reason = f"fewer than min_size ({min_size}) of its genes are usable"
        elif len(found) == len(usable):
            reason = "it holds every usable gene"
        else:
            members[name] = found
        coverage.append((name, len(listed), len(found), reason))
    if not members:
        raise InputError(
            f"None of the {len(gene_sets)} gene sets can be scored: each needs at least {min_size} of the "
            f"{len(usable)} usable genes, and not all of them. Lower genomics.min_size, or give more genes."
        )
    if skipped := [name for name, _, _, reason in coverage if reason]:
        note(
            f"Left out {counted(len(skipped), 'gene set')} that have too few usable genes, or that contain every gene: "
            f"{examples(skipped)}."
        )
    if (covered := sum(found for _, _, found, _ in coverage) / sum(size for _, size, _, _ in coverage)) < 0.5:
        warn(
            f"Only {covered:.0%} of the genes in the gene sets are usable in the expression data, so a pathway's score "
            "may not measure what its name says."
        )
    values = np.ascontiguousarray(expression[usable], dtype=float)
    if scale == "linear":
        values = np.log2(values + 1)
    scores = enrichment(values, list(members.values()), scale == "counts", threads)
    return PathwayScores(list(members), scores, dropped, coverage)
