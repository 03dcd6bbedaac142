"""Writes the SYNTHETIC demo cohort as the files that a real study would have."""

from pathlib import Path

import deflate
import nibabel
import numpy as np

from radiosel.arrays import stream
from radiosel.io.results import replacing, write_table, write_text
from radiosel.simulation.cohort import PLANTED, make_cohort, make_head
from radiosel.study.demo import demo_scans
from radiosel.study.sample_sheet import write_sample_sheet
from radiosel.study.scan_folder import SEQUENCES


def run(
    seed: int,
    subjects: int,
    *,
    samples: str,
    expression: str,
    gene_sets: str,
    clinical: str,
    truth: str,
    images: list[str],
) -> None:
    cohort, sheet = make_cohort(subjects, seed), demo_scans(subjects)
    names = [scans.subject for scans in sheet]
    for scans, activity in zip(sheet, cohort.activity, strict=True):
        for role, volume in make_head(activity, stream(seed, "demo head", scans.subject)).items():
            image = nibabel.Nifti1Image(volume, np.diag([4.0, 4.0, 4.0, 1.0]))
            image.header["descrip"] = b"synthetic"
            with replacing(scans.files[role]) as partial:
                partial.write_bytes(deflate.gzip_compress(image.to_bytes(), 1))
    write_sample_sheet(Path(samples), sheet, list(SEQUENCES))
    rows = zip(cohort.genes, cohort.expression.round(3).tolist(), strict=True)
    write_table(expression, ["gene", *names], ([gene, *values] for gene, values in rows))
    lines = ("\t".join([name, "synthetic", *genes]) + "\n" for name, genes in cohort.gene_sets.items())
    write_text(gene_sets, "".join(lines))
    columns = (values.astype(int) for values in (cohort.days, cohort.died, cohort.age))
    write_table(clinical, ["subject", "os_days", "os_event", "age"], zip(names, *columns, strict=True))
    write_table(truth, ["pathway", "effect_on_log_survival"], PLANTED.items())
