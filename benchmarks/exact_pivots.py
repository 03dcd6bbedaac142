"""An outside check: our intervals beside lassoinf's exact pivots, for the same outcome, draw and selection."""

import numpy as np
from lassoinf import LassoInference

from benchmarks.common import require
from radiosel.analysis import Data, prepare
from radiosel.inference.posterior import bounds
from radiosel.inference.sampling import Chains
from radiosel.inference.target import Prior
from radiosel.outcomes.gaussian import Gaussian
from radiosel.selection.design import standardize
from radiosel.selection.settings import SelectionSettings
from radiosel.simulation.designs import autoregressive, draw_effects

SUBJECTS, PATHWAYS, REPLICATES, LEVEL = 200, 100, 300, 0.9


def main() -> None:
    generator, rows = np.random.default_rng(1), []
    design = standardize(autoregressive(SUBJECTS, PATHWAYS, generator), list(map(str, range(PATHWAYS))), 1)
    gram = design.columns.T @ design.columns
    for _ in range(REPLICATES):
        mean = design.columns @ draw_effects(PATHWAYS, 2.0, generator)[0]
        prepared = prepare(
            Data(design), Gaussian(mean + generator.standard_normal(SUBJECTS)), SelectionSettings(sigma=1.0)
        )
        selection, problem = (selected := prepared.select(generator)).selection, prepared.problem
        if not len(selection.active):
            continue
        coefficients = np.zeros(PATHWAYS)
        coefficients[selection.active] = selection.coefficients
        gradient = gram @ coefficients - problem.scores(selection.draw)
        peer = LassoInference(
            coefficients,
            gradient,
            gram,
            problem.penalties,
            None,
            None,
            problem.outcome @ design.columns,
            gram,
            gram,
            level=LEVEL,
        ).summary_
        require(peer.index.tolist() == selection.active.tolist(), "the two select the same pathways")
        ours = bounds(Chains(selected.model.likelihood, Prior(), "direct", 2, generator).draw(1000)[0], LEVEL)
        target = np.linalg.lstsq(design.columns[:, selection.active], mean)[0]
        rows += zip(target, *ours, peer.lower_conf, peer.upper_conf, strict=True)
    target, *ends = np.array(rows).T
    for name, (lower, upper) in {"radiosel, flat prior": ends[:2], "lassoinf": ends[2:]}.items():
        coverage, lengths = np.mean((lower <= target) & (target <= upper)), upper - lower
        print(
            f"{name}: {len(target)} intervals cover {coverage:.3f}; mean length {lengths.mean():.2f}, median "
            f"{np.median(lengths):.2f}"
        )
        require(coverage > LEVEL - 0.03, f"{name} covers")
