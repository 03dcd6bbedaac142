"""Smallest bulk ESS per CPU second at 15 pathways, warm-up included: both forms, and nutpie on the direct one."""

from functools import partial
from itertools import product

import numpy as np

from benchmarks import nutpie_peer
from benchmarks.common import cpu_seconds, require, table
from radiosel.analysis import Data, prepare
from radiosel.arrays import Array
from radiosel.inference.diagnostics import diagnose
from radiosel.inference.log_posterior import Target
from radiosel.inference.model import Model
from radiosel.inference.sampling import Chains
from radiosel.inference.target import FORMS, Prior, build_target
from radiosel.outcomes.gaussian import Gaussian
from radiosel.selection.design import standardize
from radiosel.selection.randomized import RANDOMIZATIONS
from radiosel.selection.settings import SelectionSettings

CHAINS, DRAWS, SEEDS = 4, 2000, 3
# Low rank with a cut-off near 1 is nutpie's dense metric.
METRICS = [{}, *({"low_rank_modified_mass_matrix": True, "mass_matrix_eigval_cutoff": c} for c in (1.1, 2.0))]


def fifteen_pathways(randomization: str) -> Model:
    scores, outcome = table("lgg61/candidate_design.tsv"), np.log(table("lgg61/clinical.tsv").os_days.to_numpy())
    design = standardize(scores.to_numpy(), list(scores), 1)
    for seed, penalty in product(range(5), np.arange(1.2, 0.3, -0.005)):
        settings = SelectionSettings(outcome_penalty=penalty, randomization=randomization, sigma="sd")
        model = prepare(Data(design), Gaussian(outcome), settings).select(np.random.default_rng(seed)).model
        if len(model.names) == 15:
            return model
    raise SystemExit("No penalty selects 15 pathways.")


def own_draws(model: Model, prior: Prior, form: str, seed: int) -> Array:
    return Chains(model.likelihood, prior, form, CHAINS, np.random.default_rng(seed)).draw(DRAWS)[0]


def peer_runs(target: Target, settings: dict[str, object], repeats: int) -> list[tuple[float, Array]]:
    runs = [
        cpu_seconds(partial(nutpie_peer.start, target, CHAINS, DRAWS, s, **settings), repeats) for s in range(SEEDS)
    ]
    return [(seconds, nutpie_peer.effects(trace, target, DRAWS)) for seconds, trace in runs]


def rate(runs: list[tuple[float, Array]]) -> float:
    return float(np.mean([diagnose(draws, np.zeros(1)).ess_bulk.min() / seconds for seconds, draws in runs]))


def main() -> None:
    for randomization in RANDOMIZATIONS:
        model = fifteen_pathways(randomization)
        prior = Prior("laplace", model.likelihood.sigma / model.per_sd)
        own = {f: [cpu_seconds(partial(own_draws, model, prior, f, s)) for s in range(SEEDS)] for f in FORMS}
        target = build_target(model.likelihood, prior, "direct")
        grid = [
            {**metric, "tune": tune, "target_accept": accept}
            for metric, tune, accept in product(METRICS, (50, 100, 200, 400), (0.6, 0.8))
        ]
        rates = [rate(peer_runs(target, settings, 1)) for settings in grid]
        best = grid[int(np.argmax(rates))]
        peer = peer_runs(target, best, 3)
        ours, theirs = own["direct"][0][1], peer[0][1] * model.likelihood.sigma
        gap = abs(np.median(ours, axis=(0, 1)) - np.median(theirs, axis=(0, 1))) / ours.std(axis=(0, 1))
        require(gap.max() < 0.15, "the two samplers' medians agree")
        print(
            f"{randomization}: direct {rate(own['direct']):,.0f} ESS/s, reparameterized "
            f"{rate(own['reparameterized']):,.0f}, nutpie {rate(peer):,.0f} with {best}; "
            f"ratio {rate(own['direct']) / rate(peer):.1f}"
        )
