"""Small synthetic selections, and draws from their posteriors."""

from dataclasses import replace

import numpy as np

from radiosel.inference.likelihood import least_squares, selective_likelihood
from radiosel.inference.sampling import Chains
from radiosel.selection.design import standardize
from radiosel.selection.randomized import RandomizedLasso
from radiosel.simulation.designs import autoregressive


def selection_of(size, randomization="carving", seed=0, sigma=1.3):
    """A selection of exactly ``size`` of 30 correlated pathways."""
    generator = np.random.default_rng(seed)
    design = standardize(autoregressive(40, 30, generator), [f"p{j}" for j in range(30)], seed)
    outcome = design.residualize(4 * design.columns[:, 3] + sigma * generator.standard_normal(40))
    problem = RandomizedLasso(design, outcome, generator.uniform(0.8, 1.2, 30), sigma, 0.9 * sigma, randomization)
    draw = problem.draws(generator, 1)[0]
    for penalty in np.geomspace(20, 0.1, 800):
        if len((selection := replace(problem, penalties=penalty * problem.penalties).solve(draw)).active) == size:
            return selection
    raise AssertionError(f"no penalty selects {size}")


def columns_of(selection, added=0):
    others = np.setdiff1d(np.arange(len(selection.problem.penalties)), selection.active)[:added]
    return selection.problem.candidates.columns[:, np.concatenate([selection.active, others])]


def likelihood_after(selection, columns=None):
    columns, problem = columns_of(selection) if columns is None else columns, selection.problem
    return selective_likelihood(selection, least_squares(columns, problem.outcome, problem.sigma))


def likelihood_of(size, randomization="carving", added=0, seed=0):
    selection = selection_of(size, randomization, seed)
    return likelihood_after(selection, columns_of(selection, added))


def draws_of(likelihood, prior, form="direct", count=10_000, seed=0):
    return np.concatenate(Chains(likelihood, prior, form, 4, np.random.default_rng(seed)).draw(count)[0])


def quantile_gap(draws, expected):
    """The largest error of the 5, 50 and 95 % quantiles, in posterior standard deviations."""
    return (abs(np.quantile(draws, [0.05, 0.5, 0.95], axis=0) - expected) / draws.std(axis=0)).max()
