"""ArviZ's rank-normalized convergence diagnostics, and the rule for calling chains mixed."""

from dataclasses import dataclass

import numpy as np

from radiosel.arrays import Array

RHAT_LIMIT = 1.01
ESS_FLOOR = 400
DIVERGENT_SHARE = 0.01


@dataclass(frozen=True)
class Diagnostics:
    rhat: Array
    ess_bulk: Array
    ess_tail: Array
    divergent_share: float

    @property
    def mixed(self) -> Array:
        """Per pathway. A NaN, as from a chain that never moved, counts as not mixed."""
        enough = np.minimum(self.ess_bulk, self.ess_tail) >= ESS_FLOOR
        return (self.rhat < RHAT_LIMIT) & enough & (self.divergent_share <= DIVERGENT_SHARE)


def diagnose(draws: Array, diverged: Array) -> Diagnostics:
    """``draws`` is chains x draws x pathways."""
    from arviz_stats.base import array_stats

    by_pathway = np.moveaxis(draws, 2, 0)
    with np.errstate(all="ignore"):
        return Diagnostics(
            rhat=array_stats.rhat(by_pathway),
            ess_bulk=array_stats.ess(by_pathway, method="bulk"),
            ess_tail=array_stats.ess(by_pathway, method="tail", prob=0.05),
            divergent_share=float(diverged.mean()),
        )
