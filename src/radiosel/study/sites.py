"""Asks whether a site, scanner or batch moves both imaging and expression, and so would make them seem associated."""

import math
from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np

from radiosel.arrays import Array
from radiosel.io.names import TCGA_SITE
from radiosel.messages import warn
from radiosel.ranks import ranks
from radiosel.study.check_results import FEWEST_AT_SITE, Site
from radiosel.study.cohort import Cohort, Stage
from radiosel.study.components import components_of, residuals
from radiosel.study.covariates import is_categorical

LEVEL = 0.02  # for each of the two tests, and all the sites together
_BLOCK = 2000


def adjusted_sites(cohort: Cohort) -> list[str]:
    """A site that enters as a number is not adjusted for, unless there are only two."""
    known = {name: list(values.values()) for name, values in cohort.covariates.items()}
    return [name for name, values in known.items() if is_categorical(values) or len(set(values)) == 2]


def chi_squared_tail(freedom: int, value: float) -> float:
    """In closed form, as importing scipy.special would take longer than all these tests."""
    half = max(value / 2, 1e-300)
    terms = (math.exp(a * math.log(half) - half - math.lgamma(a + 1)) for a in np.arange(freedom % 2 / 2, freedom / 2))
    return freedom % 2 * math.erfc(math.sqrt(half)) + sum(terms)


def _smallest_p(columns: Array, indicators: Array, covariates: Array) -> float:
    """Kruskal and Wallis's test of each column beside the covariates, with Bonferroni's correction."""
    directions, sizes, _ = np.linalg.svd(residuals(indicators, covariates), full_matrices=False)
    if not (directions := directions[:, sizes > 1e-6]).size:
        return 1.0
    largest, count = 0.0, 0
    for start in range(0, columns.shape[1], _BLOCK):
        block = ranks(columns[:, start : start + _BLOCK])
        # The test's approximation fails for a column that is the same in most subjects.
        block = residuals(block[:, block.var(axis=0) > 0.05 * len(block) ** 2], covariates)
        shares = ((directions.T @ block) ** 2).sum(axis=0) / np.maximum((block**2).sum(axis=0), 1e-6)
        largest, count = max(largest, shares.max(initial=0)), count + block.shape[1]
    freedom = len(columns) - 1 - covariates.shape[1]
    return float(min(max(count, 1) * chi_squared_tail(directions.shape[1], max(freedom, 0) * largest), 1))


def site_p_value(values: Array, groups: Sequence[str], covariates: Array) -> float:
    """A site may move a few columns much, or many a little, which their principal components show."""
    sizes = Counter(filter(None, groups))
    levels = [label for label, size in sizes.items() if size >= FEWEST_AT_SITE]
    rows = np.isin(groups, levels)
    values = values[rows]
    values = values[:, 2 * np.isnan(values).sum(axis=0) < len(values)]
    if (gaps := np.isnan(values)).any():
        values = np.where(gaps, np.nanmedian(values, axis=0), values)
    indicators = (np.array(groups)[rows, None] == np.array(levels)).astype(float)
    leading = components_of(ranks(values[:, :: 1 + values.shape[1] // _BLOCK])).scores
    return min(2 * min(_smallest_p(own, indicators, covariates[rows]) for own in (values, leading)), 1)


def _advice(site: Site) -> str:
    if site.name == TCGA_SITE:
        return f"To adjust for it, add {TCGA_SITE} to clinical.covariates; it is derived from the TCGA barcodes."
    keys = f"add '{site.name}' to clinical.covariates and clinical.categorical"
    if not site.table:
        return f"To adjust for it, {keys}, after merging any very small sites."
    return (
        f"To adjust for it, add {site.table} to clinical.table, and {keys}. Patients without imaging then need a value "
        "too (for example, none), which you can provide in a clinical table."
    )


def _p(p_value: float) -> str:
    return "p < 0.001" if p_value < 0.001 else f"p = {p_value:.2g}"


def review_sites(
    sites: Sequence[Site], imaged: Stage, phenotypes: Array, genomics: Array, adjusted: Collection[str]
) -> list[str]:
    """Warns, and returns a sentence for each site. The matrices have a row for each of the ``imaged``."""
    tested = [site for site in sites if site.name not in adjusted and site.count(imaged.subjects) > 1]
    sentences = [f"The site or batch variable '{site.name}' is adjusted for" for site in sites if site.name in adjusted]
    for site in tested:
        groups, opening = (
            site.groups(imaged.subjects),
            f"The site or batch variable '{site.name}' ({site.count(imaged.subjects)} groups of imaged patients)",
        )
        if (of_imaging := site_p_value(phenotypes, groups, imaged.covariates)) > LEVEL / len(tested):
            sentences.append(f"{opening} is not clearly associated with the imaging phenotypes ({_p(of_imaging)})")
        elif (of_genomics := site_p_value(genomics, groups, imaged.covariates)) > LEVEL / len(tested):
            sentences.append(
                f"{opening} is associated with the imaging phenotypes ({_p(of_imaging)}), but not clearly with gene "
                f"expression ({_p(of_genomics)})"
            )
        else:
            found = f"both the imaging phenotypes ({_p(of_imaging)}) and gene expression ({_p(of_genomics)})"
            sentences.append(f"{opening} is associated with {found}")
            warn(
                f"{opening} is associated with {found}. It may therefore confound the associations between pathways "
                f"and imaging. {_advice(site)}"
            )
    return sentences


def distinct(sites: Sequence[Site], subjects: Sequence[str]) -> list[Site]:
    """Those that part the subjects, each in a way of its own."""
    kept: list[Site] = []
    for site in sites:
        own = site.groups(subjects)
        earlier = (set(zip(other.groups(subjects), own, strict=True)) for other in kept)
        # The barcodes' sites are pooled, so they repeat any column that determines them.
        repeats = (
            len(pairs) == len(dict(pairs)) and (len(pairs) == len(set(own)) or site.name == TCGA_SITE)
            for pairs in earlier
        )
        if site.count(subjects) > 1 and not any(repeats):
            kept.append(site)
    return kept
