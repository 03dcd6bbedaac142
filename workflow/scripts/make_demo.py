"""Writes the SYNTHETIC demo cohort as the files that a real study would have."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import deflate
import nibabel
import numpy as np

from radiosel.arrays import Array, stream
from radiosel.io.results import replacing, write_table, write_text
from radiosel.pipeline.job import Job, run
from radiosel.simulation import realistic
from radiosel.simulation.cohort import PLANTED, Cohort, make_cohort, make_head
from radiosel.study.demo import demo_scans
from radiosel.study.sample_sheet import Scans, write_sample_sheet
from radiosel.study.scan_folder import SEQUENCES


def _write_tables(cohort: Cohort, names: list[str], expression: str, clinical: str) -> None:
    distinct, places = np.unique(cohort.expression.round(3), return_inverse=True)  # each is formatted once
    cells = np.array(list(map(repr, distinct.tolist())), dtype=object)[places].tolist()
    rows = [["gene", *names], *([gene, *row] for gene, row in zip(cohort.genes, cells, strict=True))]
    write_text(expression, "".join("\t".join(row) + "\n" for row in rows))
    columns = (values.astype(int) for values in (cohort.days, cohort.died, cohort.age))
    write_table(clinical, ["subject", "os_days", "os_event", "age"], zip(names, *columns, strict=True))


def _write_scans(seed: int, scans: Scans, activity: Array, enhancing: bool) -> None:
    for role, volume in make_head(activity, stream(seed, "demo head", scans.subject), enhancing).items():
        image = nibabel.Nifti1Image(volume, np.diag([4.0, 4.0, 4.0, 1.0]))
        image.header["descrip"] = b"synthetic"
        with replacing(scans.files[role]) as scratch:
            scratch.write_bytes(deflate.gzip_compress(image.to_bytes(), 1))


def main(job: Job) -> None:
    seed, subjects, output = job.settings.seed, job.settings["demo"]["subjects"], job.output
    is_realistic, sheet = job.settings["demo"].get("kind") == "realistic", demo_scans(subjects)
    cohort = realistic.study(subjects, seed) if is_realistic else make_cohort(subjects, seed)
    enhancing = [not is_realistic or realistic.enhances(number) for number in range(subjects)]
    with ThreadPoolExecutor(job.threads) as pool:
        list(pool.map(partial(_write_scans, seed), sheet, cohort.activity, enhancing))
    write_sample_sheet(Path(output["samples"]), sheet, list(SEQUENCES))
    _write_tables(
        cohort, [scans.subject for scans in demo_scans(len(cohort.age))], output["expression"], output["clinical"]
    )
    other = realistic.further(subjects, seed)
    names = [f"synthetic-other-{k + 1:03d}" for k in range(len(other.age))]
    _write_tables(other, names, output["other_expression"], output["other_clinical"])
    lines = ("\t".join([name, "synthetic", *genes]) + "\n" for name, genes in cohort.gene_sets.items())
    write_text(output["gene_sets"], "".join(lines))
    if is_realistic:
        rows = ((name, -ratio / realistic.SHAPE, ratio) for name, ratio in realistic.LOG_HAZARD_RATIOS.items())
        write_table(output["truth"], ["pathway", "effect_on_log_survival", "log_hazard_ratio"], rows)
    else:
        write_table(output["truth"], ["pathway", "effect_on_log_survival"], PLANTED.items())


if __name__ == "__main__":
    run(main, snakemake)
