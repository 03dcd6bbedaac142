"""The SYNTHETIC demo that shows what a real study has to cope with.

Most patients have no scans, some tumours do not enhance, each planted pathway has a look-alike that shares half of its
genes, and one null pathway follows this cohort's noise, as the luckiest of many would. A second cohort is measured on
another platform.
"""

from dataclasses import replace

import numpy as np

from radiosel.arrays import Array, stream
from radiosel.simulation.cohort import PLANTED, Cohort

PATIENTS_A_SCAN, FURTHER_A_SCAN = 5, 3
LOG_HAZARD_RATIOS = dict(zip(PLANTED, (0.6, 0.5, -0.5), strict=True))
SHAPE = 1.25  # of the Weibull times
LUCKY = "SYNTHETIC_NULL_LUCKY"
_PATHWAYS, _GENES, _SET_SIZE = 100, 3000, 24
_LUCK = 2.6  # standard errors


def enhances(number: int) -> bool:
    return number % 12 != 6


def _gene_sets(genes: list[str], seed: int) -> dict[str, list[str]]:
    alike = [name.replace("PLANTED", "NULL_LIKE") for name in PLANTED]
    names = [*PLANTED, *alike, LUCKY]
    names += [f"SYNTHETIC_NULL_{number:02d}" for number in range(1, _PATHWAYS - len(names) + 1)]
    members = stream(seed, "realistic sets").permutation(genes)[: _PATHWAYS * _SET_SIZE].reshape(_PATHWAYS, _SET_SIZE)
    members[3:6, : _SET_SIZE // 2] = members[:3, : _SET_SIZE // 2]
    return dict(zip(names, members.tolist(), strict=True))


def _patients(subjects: int, seed: int, purpose: str, luck: float) -> Cohort:
    generator, genes = stream(seed, purpose), [f"SYNGENE{number:04d}" for number in range(_GENES)]
    sets, activity = _gene_sets(genes, seed), generator.standard_normal((subjects, _PATHWAYS))
    age, planted = np.round(generator.uniform(25, 75, subjects)), activity[:, : len(PLANTED)]
    hazard = np.exp(planted @ list(LOG_HAZARD_RATIOS.values()) + 0.02 * (age - 50))
    survival = 1500 * (generator.exponential(size=subjects) / hazard) ** (1 / SHAPE)
    follow_up = generator.uniform(900, 3650, subjects)
    days, died = np.ceil(np.minimum(survival, follow_up)), survival <= follow_up
    if luck:
        noise, column = died - hazard * (days / 1500) ** SHAPE, list(sets).index(LUCKY)
        noise /= np.linalg.norm(noise)
        activity[:, column] += (luck - activity[:, column] @ noise) * noise
    expression = generator.uniform(5, 12, (_GENES, 1)) + 0.7 * generator.standard_normal((_GENES, subjects))
    free = {gene: row for row, gene in enumerate(genes)}
    for own, members in zip(activity.T, sets.values(), strict=True):
        expression[[free.pop(gene) for gene in members if gene in free]] += 0.6 * own
    return Cohort(genes, expression, sets, planted, age, days, died)


def study(scanned: int, seed: int) -> Cohort:
    return _patients(PATIENTS_A_SCAN * scanned, seed, "realistic cohort", _LUCK)


def further(scanned: int, seed: int) -> Cohort:
    """On a platform that lacks a tenth of the genes."""
    cohort = _patients(FURTHER_A_SCAN * scanned, seed, "further cohort", 0.0)
    measured: Array = np.flatnonzero(np.arange(_GENES) % 10)
    return replace(
        cohort, genes=[cohort.genes[row] for row in measured], expression=0.8 * cohort.expression[measured] + 1
    )
