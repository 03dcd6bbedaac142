"""Stage one on the paper's 143 phenotypes and 1,283 pathway scores, beside scikit-learn's Lasso."""

import numpy as np
from sklearn.linear_model import Lasso

import radiosel
from benchmarks.common import cpu_seconds, gene_sets, require, synthetic_expression, table
from radiosel.arrays import Array
from radiosel.selection.design import standardize
from radiosel.selection.screening import screen


def main() -> None:
    phenotypes, scores = table("lgg61/published_phenotypes.tsv").to_numpy(), table("reference/gsva_R_lgg61.tsv.gz")
    inputs = {
        "real scores": scores if len(scores) == 61 else scores.T,
        "scores of synthetic expression": radiosel.gsva(synthetic_expression(61), gene_sets(), 1),
    }
    for name, scores in inputs.items():
        design = standardize(scores.to_numpy(), list(scores), 1)
        penalty, standardized = 0.75 * design.noise_level, (phenotypes - phenotypes.mean(0)) / phenotypes.std(0, ddof=1)

        def peer(columns: Array = design.columns, alpha: float = penalty / 61, targets: Array = standardized) -> Array:
            return Lasso(alpha, fit_intercept=False).fit(columns, targets).coef_ != 0

        def first_call(design: object = design) -> Array:
            del design.lasso  # and with it the products that it has kept
            return screen(design, phenotypes, 0.75)

        again, ours = cpu_seconds(lambda design=design: screen(design, phenotypes, 0.75), 5)
        first, (theirs, chosen) = cpu_seconds(first_call, 5)[0], cpu_seconds(peer, 5)
        require((ours != chosen).sum() <= 0.01 * ours.sum(), "the two select the same, to scikit-learn's tolerance")
        print(
            f"{name}, {len(design.names)} distinct: {1e3 * first:.1f} ms, then {1e3 * again:.1f} a permutation; "
            f"scikit-learn {1e3 * theirs:.0f}, {theirs / first:.0f} and {theirs / again:.0f} times as long (target 5); "
            f"{np.sum(ours != chosen)} of {ours.sum()} choices differ"
        )
