"""Tests one score's association with each family of phenotypes, as ``selection.ties`` tests each pathway's."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from radiosel.analysis import Table
from radiosel.arrays import Array, stream
from radiosel.selection.design import Design, orthonormal_basis, unit_columns
from radiosel.selection.families import members_of
from radiosel.selection.normal_scores import FEW_DEGREES, component_groups, ranked_pathways, ranked_phenotypes
from radiosel.signature.records import SHUFFLES, ImagingLink

_FEWEST_DEGREES = 3
_BLOCK_ENTRIES = 2**20


def _test(score: Design, images: Array, weights: Array, shuffles: int) -> tuple[float, Array]:
    """The p-value, and the correlation with each phenotype."""
    generator, ranked = stream(0, "signature and imaging"), ranked_pathways(score)[:, 0]
    few = score.adjustment.shape[1] > 1 and score.degrees_of_freedom < FEW_DEGREES
    single, step = images.astype(np.float32), max(_BLOCK_ENTRIES // max(images.shape), 1)

    def statistics(rows: Array) -> Array:
        """The phenotypes are free of the covariates already, so adjusting a row only shortens it."""
        squares = np.square(rows.astype(np.float32) @ single)
        left = np.vecdot(rows, rows) - np.square(rows @ score.adjustment).sum(axis=1)
        return np.array([squares.max(axis=1), squares @ weights]) / np.maximum(left, 1e-9)

    parts = [statistics(ranked[None])]
    for first in range(0, shuffles, step):
        rows = np.tile(score.columns[:, 0] if few else ranked, (min(step, shuffles - first), 1))
        rows = generator.permuted(rows, axis=1)
        parts.append(statistics(ranked_pathways(replace(score, columns=score.residualize(rows.T))).T if few else rows))
    as_large = [len(own) - np.searchsorted(np.sort(own), own * (1 - 1e-5)) for own in np.hstack(parts)]
    smaller = np.minimum(*as_large)
    return float(np.mean(smaller <= smaller[0])), ranked @ images


def imaging_links(
    scores: Array, adjustment: Array, phenotypes: Table, families: Sequence[str], shuffles: int = SHUFFLES
) -> list[ImagingLink]:
    """``families`` has one for each phenotype. A test leaves out those without a score, or without that family."""
    links = []
    for family, columns in members_of(families).items():
        names, values = [phenotypes.names[j] for j in columns], phenotypes.values[:, columns]
        groups = list(component_groups(names, values).values())
        kept = ~np.isnan(scores) & ~np.isnan(values).all(axis=1)
        basis, values = orthonormal_basis(adjustment[kept]), values[kept]
        values[:, np.isnan(values).all(axis=0)] = 0.0
        link = ImagingLink(family, np.nan, "", np.nan, int(kept.sum()))
        if link.subjects >= basis.shape[1] + _FEWEST_DEGREES:
            score = Design(("signature",), unit_columns(basis, scores[kept, None])[0], np.ones(1), basis, 0)
            images, weights = ranked_phenotypes(basis, values, groups)
            if score.columns.any() and images.any():
                p_value, correlations = _test(score, images, weights, shuffles)
                best = int(np.round(abs(correlations), 10).argmax())
                link = ImagingLink(family, p_value, names[best], float(correlations[best]), link.subjects)
        links.append(link)
    tested = sum(not np.isnan(link.p_value) for link in links)
    return [link._replace(p_value=float(np.minimum(link.p_value * tested, 1.0))) for link in links]
