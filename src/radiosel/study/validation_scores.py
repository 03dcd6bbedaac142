"""A validation cohort's pathway scores, from the genes that the study used.

A GSVA score depends on which members were measured, and on every other gene in the matrix. On all of its own genes, a
cohort would give another quantity than the one whose effect the study estimated.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from radiosel.arrays import Array
from radiosel.genomics.scores import score_pathways
from radiosel.io.matrix import Matrix
from radiosel.messages import InputError, counted, note, warn
from radiosel.selection.design import standardized
from radiosel.study.config import Config

_OTHER_NAMES = 0.1  # a share of common genes so small that the two cohorts must name them differently


@dataclass(frozen=True)
class CohortScores:
    scores: dict[str, Array]  # of the pathways that vary
    coverage: dict[str, tuple[int | None, int | None, str]]  # its genes, those usable here, and why it has no score

    def among(self, names: Collection[str]) -> list[str]:
        return [name for name in names if name in self.scores]

    def standardized(self, names: Sequence[str], subjects: int) -> Array:
        return standardized(np.reshape([self.scores[name] for name in names], (len(names), subjects)).T)


def _scores_of(matrix: Matrix, wanted: Collection[str], coverage: Mapping[str, tuple[int, int, str]]) -> CohortScores:
    own = dict(zip(matrix.columns, matrix.values.T, strict=True))
    found = CohortScores({name: own[name] for name in wanted if name in own and np.ptp(own[name])}, {})
    for name in wanted:
        size, usable, reason = coverage.get(name, (None, None, ""))
        if name not in found.scores and not reason:
            reason = "its score is the same for every subject" if name in own else "this cohort's inputs lack it"
        found.coverage[name] = size, usable, reason
    return found


def given_scores(matrix: Matrix, wanted: Collection[str]) -> CohortScores:
    return _scores_of(matrix, wanted, {})


def on_study_genes(expression: Matrix, study_genes: Collection[str], same_sets: bool) -> Matrix | None:
    """None for a cohort with gene sets of its own that names its genes in another way."""
    shared = sorted(set(study_genes).intersection(expression.columns))
    if not same_sets and len(shared) < _OTHER_NAMES * min(len(study_genes), len(expression.columns)):
        warn(
            f"Only {len(shared):,} of this cohort's genes have the same names as the study's genes, so its pathway "
            "scores were computed from all of its own genes. They may therefore not be comparable with the study's "
            "scores. To match the gene names, give both cohorts a genomics.gene_map."
        )
        return None
    unused = len(expression.columns) - len(shared)
    note(
        f"Pathway scores were computed from the {len(shared):,} of the study's {counted(len(study_genes), 'gene')} "
        "that this cohort has." + f" Its {counted(unused, 'other gene')} were not used." * bool(unused)
    )
    return Matrix(expression.rows, shared, expression.take(expression.rows, shared))


def computed_scores(
    expression: Matrix, gene_sets: Mapping[str, Collection[str]], genomics: Config, wanted: Collection[str]
) -> CohortScores:
    """``expression`` has subjects in rows."""
    measured, sizes = set(expression.columns), {name: len(set(gene_sets[name])) for name in wanted if name in gene_sets}
    sets = {name: measured.intersection(gene_sets[name]) for name in sizes}
    try:
        scored = score_pathways(expression.values.T, expression.columns, sets, genomics["min_size"], genomics["scale"])
    except InputError as error:
        warn(f"None of the study's pathways can be tested in this cohort. {error}")
        return _scores_of(Matrix(expression.rows, [], expression.values[:, :0]), wanted, {})
    coverage = {name: (sizes[name], usable, reason) for name, _, usable, reason in scored.coverage}
    return _scores_of(Matrix(expression.rows, scored.pathways, scored.scores), wanted, coverage)
