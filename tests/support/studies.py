"""Small SYNTHETIC studies on disk."""

import nibabel
import numpy as np
import pandas as pd

from radiosel.simulation.cohort import make_cohort, make_head
from tests.support.spellings import rows_of, saved

SEQUENCES = ["T1", "T1Gd", "T2", "FLAIR"]
AFFINE = np.array([[-4.0, 0, 0, 80], [0, 4, 0, -90], [0, 0, 4, -70], [0, 0, 0, 1]])
OUTCOME = {"model": "restricted_mean", "time": "os_days", "event": "os_event"}


def save_image(path, volume, affine=AFFINE):
    nibabel.save(nibabel.Nifti1Image(volume, affine), path)
    return path


def tables(count=24, names=None):
    """Expression, gene sets, clinical data and phenotypes."""
    cohort, names = make_cohort(count, 1), names or [f"synthetic-{k:02d}" for k in range(count)]
    sets = dict(list(cohort.gene_sets.items())[:8])
    expression = pd.DataFrame(cohort.expression.round(3), cohort.genes, names)
    clinical = pd.DataFrame(
        {"os_days": cohort.days + 0.5, "os_event": cohort.died.astype(int), "age": cohort.age}, names
    )
    noise = np.random.default_rng(1).standard_normal((count, 6))
    phenotypes = pd.DataFrame((np.tile(cohort.activity, 2) + 0.5 * noise).round(3), names).add_prefix("shape")
    return expression.loc[sorted(set().union(*sets.values()))], sets, clinical, phenotypes


def write_scans(folder, names):
    rows = [["subject", *SEQUENCES, "mask"]]
    for number, name in enumerate(names):
        generator = np.random.default_rng(number)
        head = make_head(generator.standard_normal(3), generator)
        rows.append([name, *(save_image(folder / f"{number}_{role}.nii.gz", head[role]).name for role in head)])
    return saved(folder / "samples.tsv", rows)


def write_study(folder, count=24, *, scans=False, names=None):
    """Returns its config, whose paths are relative to the folder."""
    expression, sets, clinical, phenotypes = tables(count, names)
    saved(folder / "expression.tsv", rows_of(expression, "gene"))
    saved(folder / "gene_sets.gmt", [[name, "synthetic", *genes] for name, genes in sets.items()])
    saved(folder / "clinical.tsv", rows_of(clinical))
    saved(folder / "phenotypes.tsv", rows_of(phenotypes))
    return {
        "imaging": {"samples": write_scans(folder, clinical.index).name} if scans else {"phenotypes": "phenotypes.tsv"},
        "genomics": {"expression": "expression.tsv", "gene_sets": ["gene_sets.gmt"]},
        "clinical": {"table": "clinical.tsv"},
        "outcome": dict(OUTCOME),
    }
