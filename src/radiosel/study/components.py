"""The samples' principal components, and what they show: a split into groups, or the depth of sequencing."""

from collections.abc import Mapping, Sequence

import numpy as np

from radiosel.arrays import Array
from radiosel.imaging.quality import smaller_cluster
from radiosel.io.matrix import Matrix
from radiosel.messages import examples, warn
from radiosel.study.check_results import Components

_MOST_GENES, _COMPONENTS = 2000, 5
_OUTLYING = 4  # standard deviations, past which one value would make a component of its own
_LEAST_SHARE = 0.05  # of the variance, for a split to matter


def spaced(names: Sequence[str], most: int = _MOST_GENES) -> list[str]:
    """An even sample, as GSVA weighs all genes alike. It does not depend on the order of the file."""
    return sorted(names)[:: -(-len(names) // most) or 1]


def on_log_scale(values: Array, scale: str) -> Array:
    return values if scale == "log" else np.log2(np.maximum(values, 0) + 1)


def sample_of(matrix: Matrix, subjects: Sequence[str], scale: str) -> Array:
    """Some of the genes that these subjects all have, on the log scale."""
    row_of, place_of = ({name: place for place, name in enumerate(own)} for own in (matrix.rows, matrix.columns))
    values = matrix.values[
        np.ix_([row_of[name] for name in subjects], [place_of[name] for name in spaced(matrix.columns)])
    ]
    return on_log_scale(values[:, np.ptp(values, axis=0) > 0], scale)


def residuals(columns: Array, covariates: Array) -> Array:
    design = np.column_stack([np.ones(len(columns)), covariates - covariates.mean(axis=0)])
    return np.asarray(columns - design @ (np.linalg.pinv(design) @ columns))


def components_of(values: Array) -> Components:
    """Of the standardized columns. By subspace iteration, whose cost is linear in the subjects."""
    centred, spread = values - values.mean(axis=0), values.std(axis=0)
    scaled = np.clip(centred[:, spread > 1e-9] / spread[spread > 1e-9], -_OUTLYING, _OUTLYING)
    scaled -= scaled.mean(axis=0)
    if not scaled.size:
        return Components(np.zeros((len(values), 0)), np.zeros(0))
    basis = np.linalg.qr(scaled @ np.random.default_rng(0).standard_normal((scaled.shape[1], 4 * _COMPONENTS)))[0]
    for _ in range(5):
        basis = np.linalg.qr(scaled @ (scaled.T @ basis))[0]
    left, sizes, _ = np.linalg.svd(basis.T @ scaled, full_matrices=False)
    scores = (basis @ left * sizes)[:, :_COMPONENTS]
    signs = np.where((scores**3).sum(axis=0) < 0, -1, 1)
    return Components(scores * signs, sizes[:_COMPONENTS] ** 2 / (scaled**2).sum())


def _apart(scores: Array) -> Array:
    """The smaller side of a split: into two tight groups, or at a wide gap, as between three."""
    if len(few := smaller_cluster(scores[:, None])):
        return few
    order, least = np.argsort(scores), max(5, len(scores) // 20)
    gaps = np.diff(scores[order])[least - 1 : len(scores) - least]
    if not len(gaps) or gaps.max() < max(0.6, 50 / len(scores)) * scores.std():
        return order[:0]
    cut = least + int(gaps.argmax())
    return np.sort(order[:cut] if 2 * cut <= len(scores) else order[cut:])


def _matching_column(few: Array, subjects: Sequence[str], columns: Mapping[str, Mapping[str, object]]) -> str:
    """One whose categories each lie on one side of the split."""
    side = np.isin(np.arange(len(subjects)), few)
    for name, known in columns.items():
        levels, codes = np.unique([str(known.get(subject, "")) for subject in subjects], return_inverse=True)
        strays = np.minimum(np.bincount(codes, side), np.bincount(codes, ~side)).sum()
        if 4 * len(levels) <= len(subjects) and strays <= 0.1 * len(few):
            return name
    return ""


def warn_of_split(
    values: Array,
    covariates: Array,
    subjects: Sequence[str],
    columns: Mapping[str, Mapping[str, object]],
    source: object,
) -> bool:
    """A split that the covariates explain is adjusted for already. ``columns`` may show what it is."""
    found = components_of(residuals(values, covariates)) if len(subjects) >= 20 else components_of(values[:, :0])
    for number, (scores, share) in enumerate(zip(found.scores.T[:3], found.shares, strict=False), 1):
        if share >= _LEAST_SHARE and len(few := _apart(scores)):
            column = _matching_column(few, subjects, columns)
            names = examples((subjects[k] for k in few), 3)
            follows = f" The groups correspond to the column '{column}'." * bool(column)
            warn(
                f"{source}: the samples split into two groups, of {len(few):,} ({names}) and "
                f"{len(subjects) - len(few):,}, on principal component {number}, which explains {share:.0%} of the "
                f"variance.{follows} If they are batches or platforms, apply a batch correction to the expression, or "
                "add the batch to clinical.covariates. If they are subtypes, the pathway scores will largely reflect "
                "the subtype, unless it is a covariate."
            )
            return True
    return False


def depth_effect(values: Array) -> tuple[float, float]:
    """From logarithms: the ratio of a deep sample's depth to a shallow one's, and the genes' correlation with it."""
    expressed = values[:, (levels := np.median(values, axis=0)) >= np.median(levels)]
    depth = np.median(centred := expressed - expressed.mean(axis=0), axis=1)  # as DESeq's size factors
    depth -= depth.mean()
    if not depth.any():
        return 1.0, 0.0
    correlations = depth @ centred / np.linalg.norm(depth) / np.linalg.norm(centred, axis=0)
    return float(2 ** np.ptp(np.quantile(depth, [0.05, 0.95]))), float(np.median(correlations))


def _is_per_million(whole: Array, scale: str) -> bool:
    """Such values still differ in their typical level, with the share of a few abundant genes."""
    totals = np.array([np.nansum(2 ** np.minimum(row, 100) - 1 if scale == "log" else row) for row in whole])
    return bool(np.ptp(totals) < 0.1 * totals.mean())


def warn_of_depth(values: Array, whole: Array, scale: str, source: object) -> bool:
    """``values`` are a sample of the ``whole`` table's genes, as logarithms.

    Anything but whole numbers has usually been normalized, so it is held to a higher bar; ratios and z-scores to none.
    """
    if values.shape[1] < 50 or np.mean(values < 0) > 0.1:
        return False
    (fold, correlation), raw = depth_effect(values), scale != "log" and not np.nansum(whole[0] % 1)
    if fold < (1.5 if raw else 2) or correlation < (0.3 if raw else 0.5) or _is_per_million(whole, scale):
        return False
    warn(
        f"{source}: the samples differ {fold:.1f}-fold in their overall level (the library size or sequencing depth), "
        f"and the median correlation of a gene with that level is {correlation:.2f}. GSVA does not normalize the "
        "samples, so the pathway scores may reflect sequencing depth. Provide normalized values: TPM or counts per "
        "million with genomics.scale: linear, or their logarithms with genomics.scale: log."
    )
    return True
