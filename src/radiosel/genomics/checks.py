"""Checks that an expression matrix is what it is declared to be."""

from collections.abc import Iterable, Sequence, Set

import numpy as np

from radiosel.arrays import Array
from radiosel.messages import InputError, examples, require_choice

SCALES = ("log", "counts", "linear")
_LARGEST_LOG = 50  # log2 of any real measurement is far below this
_MOST_STRAYS = 5


def _is_standardized(expression: Array) -> bool:
    """Z-scores against a reference, as cBioPortal's, are often negative, and now and then very large."""
    count = np.count_nonzero(np.isfinite(expression))
    return bool(np.sum(expression < 0) > 0.1 * count and np.sum(abs(expression) > _LARGEST_LOG) < 0.01 * count)


def _require_no_strays(expression: Array, genes: Sequence[str], subjects: Sequence[str]) -> None:
    """Lengths or library sizes beside logarithms must not lead to taking the logarithm twice."""
    large = expression > _LARGEST_LOG
    for names, strays in ((subjects, large.any(axis=0)), (genes, large.any(axis=1))):
        if strays.sum() <= min(_MOST_STRAYS, len(names) / 5):
            named = examples(names[place] for place in np.flatnonzero(strays).tolist())
            raise InputError(
                f"The values look like logarithms, except for {named}, where they reach {np.nanmax(expression):g}. "
                "Remove these rows or columns if they are not genes or patients, and otherwise correct their values. "
                "If the table is in fact not on a log scale, set genomics.scale: linear."
            )


def likely_scale(expression: Array) -> str:
    finite = np.isfinite(expression)
    if np.all((expression == np.round(expression)) & (expression >= 0), where=finite):
        return "counts"
    logs = expression.max(where=finite, initial=-np.inf) <= _LARGEST_LOG or _is_standardized(expression)
    return "log" if logs else "linear"


def require_scale(expression: Array, scale: str, genes: Sequence[str], subjects: Sequence[str]) -> None:
    require_choice("genomics.scale", scale, SCALES)
    finite = np.isfinite(expression)
    lowest, highest = expression.min(where=finite, initial=np.inf), expression.max(where=finite, initial=-np.inf)
    logs = highest <= _LARGEST_LOG or _is_standardized(expression)
    if scale == "log" and logs:
        return
    whole = bool(np.all(expression == np.round(expression), where=finite))
    likely = likely_scale(expression)
    if scale == "log" and not whole:
        _require_no_strays(expression, genes, subjects)
    if likely == "linear" and lowest < 0:
        fix = (
            "They seem to be on a linear scale, but negative values have no logarithm. Replace the negative values "
            "with 0, and then set genomics.scale: linear."
        )
    elif scale == likely or (scale, likely) == ("linear", "counts"):
        return
    else:
        fix = f"Set genomics.scale: {likely}."
    raise InputError(
        f"The expression scale is set to '{scale}', but the values run from {lowest:g} to {highest:g} and are "
        f"{'all' if whole else 'not all'} whole numbers. {fix}"
    )


def require_shared_genes(genes: Sequence[str], listed: Set[str]) -> None:
    """``listed`` are the genes of the gene sets."""
    exact = sum(map(listed.__contains__, genes))
    if 2 * exact >= len(genes):
        return
    caseless = len({gene.upper() for gene in listed} & {gene.upper() for gene in genes})
    recased = caseless > 2 * exact
    if recased or exact < max(1, 0.02 * min(len(listed), len(genes))):
        raise InputError(
            f"Only {exact} of the {len(genes):,} genes appear in the gene "
            f"sets{f', though {caseless:,} would if case were ignored' if recased else ''}. The expression table has "
            f"names such as {examples(genes[:: max(len(genes) // 4, 1)][:4])}, whereas the gene sets have "
            f"{examples(sorted(listed)[:4])}. Use the same kind of identifier, for the same species, in both. "
            "Alternatively, set genomics.gene_map to a table that translates them: the platform's annotation table for "
            "probes, and otherwise hgnc_complete_set.txt from https://www.genenames.org/download."
        )


def require_scorable_set(genes: Sequence[str], sets: Iterable[Set[str]], min_size: int) -> None:
    """Known before any scoring, so that a validation cohort does not fail only at the end of a run."""
    measured = set(genes)
    if not any(len(members & measured) >= min_size for members in sets):
        raise InputError(
            f"No gene set has at least {min_size} of the {len(genes):,} measured genes. Lower genomics.min_size, or "
            "provide expression for more genes."
        )
