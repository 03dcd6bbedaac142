"""The SYNTHETIC demo cohort: a few planted pathways drive both tumour intensity and survival."""

from dataclasses import dataclass

import numpy as np

from radiosel.arrays import Array, stream

# Each planted pathway's effect on log survival, and the region whose brightness it sets.
PLANTED = {"SYNTHETIC_PLANTED_GROWTH": -0.8, "SYNTHETIC_PLANTED_HYPOXIA": -0.7, "SYNTHETIC_PLANTED_IMMUNE": 0.7}
_REGION_OF = (4, 1, 2)
_PATHWAYS, _GENES, _SET_SIZE = 60, 2000, 25
SHAPE = (40, 48, 36)
# Fluid, grey matter, white matter, necrosis, oedema, enhancing tumour.
_TISSUES = {
    "T1": (0.30, 0.72, 1.0, 0.55, 0.75, 0.80),
    "T1Gd": (0.30, 0.72, 1.0, 0.55, 0.78, 1.55),
    "T2": (2.20, 1.35, 1.0, 2.00, 1.75, 1.50),
    "FLAIR": (0.35, 1.25, 1.0, 1.35, 1.70, 1.50),
}


@dataclass(frozen=True)
class Cohort:
    genes: list[str]
    expression: Array
    gene_sets: dict[str, list[str]]
    activity: Array  # subjects x planted pathways
    age: Array
    days: Array
    died: Array


def make_cohort(subjects: int, seed: int) -> Cohort:
    generator = stream(seed, "demo cohort")
    genes = [f"SYNGENE{number:04d}" for number in range(_GENES)]
    names = [*PLANTED, *(f"SYNTHETIC_NULL_{number:02d}" for number in range(1, _PATHWAYS - len(PLANTED) + 1))]
    activity = generator.standard_normal((subjects, _PATHWAYS))
    expression = generator.uniform(5, 12, (_GENES, 1)) + 0.7 * generator.standard_normal((_GENES, subjects))
    members = generator.permutation(_GENES)[: _PATHWAYS * _SET_SIZE].reshape(_PATHWAYS, _SET_SIZE)
    for pathway, rows in enumerate(members):
        expression[rows] += 0.6 * activity[:, pathway]
    planted = activity[:, : len(PLANTED)]
    age = np.round(generator.uniform(25, 75, subjects))
    log_days = 6.7 + planted @ list(PLANTED.values()) - 0.01 * (age - 50) + 0.35 * generator.standard_normal(subjects)
    survival, follow_up = np.exp(log_days), generator.uniform(900, 3650, subjects)
    sets = {name: [genes[row] for row in rows] for name, rows in zip(names, members, strict=True)}
    return Cohort(
        genes, expression, sets, planted, age, np.ceil(np.minimum(survival, follow_up)), survival <= follow_up
    )


def make_head(activity: Array, generator: np.random.Generator, enhancing: bool = True) -> dict[str, Array]:
    """A skull-stripped head in four sequences, each with its own scanner gain, and its label mask."""
    x, y, z = np.meshgrid(*(np.linspace(-1.1, 1.1, size) for size in SHAPE), indexing="ij", sparse=True)
    radius = np.sqrt(x**2 + y**2 + z**2)
    tissue = np.where(radius + 0.04 * np.sin(7 * np.arctan2(y, x)) > 0.88, 1, 2)
    tissue[((abs(x) - 0.12) / 0.09) ** 2 + (y / 0.35) ** 2 + (z / 0.2) ** 2 < 1] = 0
    centre = generator.uniform((0.35, -0.3, -0.1), (0.45, 0.3, 0.1)) * (generator.choice((-1, 1)), 1, 1)
    reach = np.sqrt((x - centre[0]) ** 2 + (y - centre[1]) ** 2 + (z - centre[2]) ** 2) / generator.uniform(0.36, 0.44)
    mask = np.select([reach < 0.5, reach < 0.72, reach < 1], [1, 4 if enhancing else 1, 2]).astype(np.uint8)
    for label, kind in ((1, 3), (2, 4), (4, 5)):
        tissue[mask == label] = kind
    volumes = {}
    for sequence, levels in _TISSUES.items():
        values = np.array(levels)[tissue]
        for label, drive in zip(_REGION_OF, activity, strict=True):
            values[mask == label] *= np.exp(0.04 * (drive + 0.6 * generator.standard_normal()))
        values += generator.standard_normal(SHAPE) * np.where(mask > 0, 0.13, 0.05)
        volumes[sequence] = (np.maximum(values * generator.uniform(300, 900), 1) * (radius < 1)).astype(np.int16)
    return volumes | {"mask": mask * (radius < 1)}
