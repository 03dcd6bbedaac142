"""How often the warnings about a site and about a split fire in SYNTHETIC studies, with and without a cause."""

import numpy as np

from benchmarks.common import require
from radiosel.arrays import Array
from radiosel.messages import collect
from radiosel.study.check_results import Site
from radiosel.study.cohort import Stage
from radiosel.study.components import warn_of_split
from radiosel.study.sites import review_sites


def _measurements(random: np.random.Generator, factors: Array, count: int) -> Array:
    """Correlated and skewed, as radiomic features and expression are."""
    return np.exp(
        0.5 * (factors @ random.normal(0, 0.6, (factors.shape[1], count)) + random.normal(size=(len(factors), count)))
    )


def site_warnings(subjects: int, sites: int, on_imaging: float, on_genes: float, replicates: int) -> float:
    """Imaging and expression share their factors. A site's shifts are these multiples of the noise."""
    random, names, warned = np.random.default_rng(1), list(map(str, range(subjects))), 0
    for _ in range(replicates):
        site, factors = (
            random.choice(sites, subjects, p=random.dirichlet([3] * sites)),
            random.normal(size=(subjects, 3)),
        )
        imaging, genes = (
            _measurements(random, factors, count) * np.exp(0.5 * effect * random.normal(size=(sites, count)))[site]
            for count, effect in ((40, on_imaging), (200, on_genes))
        )
        with collect() as messages:
            known = Site("site", "", dict(zip(names, map(str, site), strict=True)))
            review_sites([known], Stage(names, random.normal(size=(subjects, 1))), imaging, genes, ())
        warned += bool(messages)
    return warned / replicates


def split_warnings(subjects: int, replicates: int) -> float:
    random, names = np.random.default_rng(1), list(map(str, range(subjects)))
    tables = (np.log(_measurements(random, random.normal(size=(subjects, 3)), 200)) for _ in range(replicates))
    with collect():
        return float(np.mean([warn_of_split(table, np.zeros((subjects, 0)), names, {}, "") for table in tables]))


def main(replicates: int = 300) -> None:
    for subjects, sites in ((30, 2), (60, 4), (200, 15)):
        rates = [site_warnings(subjects, sites, *effects, replicates) for effects in ((0, 0), (1, 0), (1, 1))]
        split = split_warnings(subjects, replicates)
        print(
            f"{subjects} subjects, {sites} sites: the site's warning fires in {rates[0]:.1%} if it moves nothing, in "
            f"{rates[1]:.1%} if only imaging, and in {rates[2]:.1%} if both. "
            f"That of a split fires in {split:.1%} without one."
        )
        require(max(*rates[:2], split) <= 0.05, "false warnings are at most 5 %")
