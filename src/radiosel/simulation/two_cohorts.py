"""The scenarios of stage one: who takes part in it, and how its phenotypes are counted."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from radiosel.analysis import Data, Subjects, Table, prepare
from radiosel.outcomes.gaussian import Gaussian
from radiosel.simulation.replicate import Replicate, Row, numbered
from radiosel.verdict.review import prognostic_imaging

_IMAGED = 61  # as in the paper, where the study has no such count of its own
_PROGNOSTIC, _COPIES, _EFFECT = 12, 200, 6.0


def cohorts(replicate: Replicate) -> Iterator[Row]:
    """All phenotypes are correlated 0.5 with the outcome's noise, and only some subjects have them."""
    experiment, design, generator = replicate.experiment, replicate.design, replicate.stream("cohorts")
    count = len(design.columns)
    imaged = min(len(experiment.phenotypes.values) if experiment.phenotypes else _IMAGED, count // 2)
    order, outcome = generator.permutation(count), replicate.mean + replicate.noise

    def subjects(rows: slice) -> Subjects:
        return Subjects(np.sort(order[rows]), np.empty((len(order[rows]), 0)))

    first = subjects(slice(imaged))
    phenotypes = numbered(
        0.5 * replicate.noise[first.rows, None] + np.sqrt(0.75) * generator.standard_normal((imaged, _PROGNOSTIC))
    )
    variants = {"complete": first, "all": subjects(slice(None)), "separate": subjects(slice(imaged, None))}
    variants |= {
        f"all_{times}_times_the_imaged": subjects(slice(times * imaged))
        for times in (2, 4)
        if times * imaged < count - 1
    }
    for variant, second in variants.items():
        data = Data.of(Table(design.names, design.columns), second, first, phenotypes, design.seed)
        alarm = prognostic_imaging(
            prepare(data, Gaussian(outcome[second.rows]), replace(experiment.selection, sigma=1.0))
        )
        labels: Row = {"variant": variant, "n": len(second.rows), "warned": float(bool(alarm and alarm.raised))}
        yield from replicate.aware(outcome[second.rows].copy, replicate.mean[second.rows], data=data, **labels)


def redundant(replicate: Replicate) -> Iterator[Row]:
    """Near-copies of one phenotype follow a null pathway, and a single phenotype follows the one that matters."""
    design, generator = replicate.design, replicate.stream("redundant")
    subjects = len(design.columns)
    true = generator.integers(len(design.names))
    decoy = abs(design.columns[:, true] @ design.columns).argmin()
    bases = np.sqrt(subjects - 1) * design.columns[:, [decoy, true]] + 0.5 * generator.standard_normal((subjects, 2))
    phenotypes = np.repeat(bases, [_COPIES, 1], axis=1) + 0.05 * generator.standard_normal((subjects, _COPIES + 1))
    replicate.is_signal = np.arange(len(design.names)) == true
    mean, data = _EFFECT * design.columns[:, true], Data.complete(design, numbered(phenotypes))
    for kind in ("count", "effective"):
        yield from replicate.aware(
            (mean + replicate.noise).copy, mean, data=data, multiplicity=kind, variant=kind, signal=_EFFECT
        )
