"""Stage one on the paper's 143 phenotypes and 1,283 pathway scores, beside scikit-learn's Lasso."""

import numpy as np
import pandas as pd
from sklearn.linear_model import Lasso

import radiosel
from benchmarks.common import cpu_seconds, gene_sets, require, synthetic_expression, table
from radiosel.arrays import Array
from radiosel.selection.design import standardize
from radiosel.selection.screening import screen


def compare(name: str, scores: pd.DataFrame, phenotypes: Array) -> None:
    design = standardize(scores.to_numpy(), list(scores), 1)
    peer = Lasso(0.75 * design.noise_level / len(scores), fit_intercept=False)
    standardized = (phenotypes - phenotypes.mean(axis=0)) / phenotypes.std(axis=0, ddof=1)

    def from_scratch() -> Array:
        vars(design).pop("lasso", None)  # and with it the products of columns that it has kept
        return screen(design, phenotypes, 0.75)

    again, ours = cpu_seconds(lambda: screen(design, phenotypes, 0.75), 5)
    first = cpu_seconds(from_scratch, 5)[0]
    theirs, chosen = cpu_seconds(lambda: peer.fit(design.columns, standardized).coef_ != 0, 5)
    require((ours != chosen).sum() <= 0.01 * ours.sum(), "the two select the same, to scikit-learn's tolerance")
    print(
        f"{name}, {len(design.names)} distinct: {1e3 * first:.1f} ms, then {1e3 * again:.1f} a permutation; "
        f"scikit-learn {1e3 * theirs:.0f}, {theirs / first:.1f} and {theirs / again:.0f} times as long; "
        f"{np.sum(ours != chosen)} of {ours.sum()} choices differ"
    )


def main() -> None:
    phenotypes, scores = table("lgg61/published_phenotypes.tsv").to_numpy(), table("reference/gsva_R_lgg61.tsv.gz")
    compare("Real scores", scores if len(scores) == 61 else scores.T, phenotypes)
    compare("Scores of synthetic expression", radiosel.gsva(synthetic_expression(61), gene_sets(), 1), phenotypes)
