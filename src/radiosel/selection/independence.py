"""A test of the two-stage model's assumption: imaging and outcome are independent given the pathways."""

from dataclasses import dataclass

import numpy as np

from radiosel.arrays import Array, stream
from radiosel.selection.design import Design, orthonormal_basis, unit_columns
from radiosel.selection.noise import scaled_lasso
from radiosel.selection.screening import Links, monte_carlo_p_value

ALARM_LEVEL = 0.05
_NULL_DRAWS = 999


@dataclass(frozen=True)
class ResidualAssociation:
    phenotype: int
    correlation: float
    p_value: float


def residual_association(design: Design, outcome: Array, phenotypes: Array, links: Links) -> ResidualAssociation:
    """The largest correlation of the outcome with a phenotype, once each is freed of the pathways that explain it.

    The outcome's pathways come from a scaled lasso on all of them, so imaging has no say in them; a phenotype also
    loses those it chose in stage one (its ``links``). The null shuffles the outcome's residuals.
    """
    explained = np.hstack([design.adjustment, design.columns[:, scaled_lasso(design, outcome)[1]]])
    basis = orthonormal_basis(explained)
    residuals = unit_columns(basis, phenotypes)[0]
    for index in np.unique(links.phenotypes):
        own = orthonormal_basis(np.hstack([basis, design.columns[:, links.pathways[links.phenotypes == index]]]))
        residuals[:, [index]] = unit_columns(own, phenotypes[:, [index]])[0]
    observed = unit_columns(basis, outcome[:, None])[0]
    shuffled = stream(design.seed, "association").permuted(np.repeat(observed, _NULL_DRAWS, axis=1), axis=0)
    null = abs(residuals.T @ unit_columns(basis, shuffled)[0]).max(axis=0)
    correlations = residuals.T @ observed[:, 0]
    strongest = int(abs(correlations).argmax())
    p_value = monte_carlo_p_value(abs(correlations[strongest]) - 1e-12, null)
    return ResidualAssociation(strongest, float(correlations[strongest]), p_value)
