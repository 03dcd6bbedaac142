"""Chooses the coverage study's design: a table, the study's own candidates, or a synthetic one."""

from pathlib import Path

import numpy as np

from radiosel.analysis import first_stage
from radiosel.arrays import Array, stream
from radiosel.io.matrices import read_by_subject
from radiosel.messages import InputError, collect, warn
from radiosel.pipeline.job import Job, run
from radiosel.pipeline.loading import load_data
from radiosel.records.inputs import Settled
from radiosel.records.stages import SimulationDesign
from radiosel.selection.design import standardize
from radiosel.simulation.designs import SYNTHETIC_SHAPE, autoregressive


def _from_table(table: str, seed: int) -> Array:
    matrix = read_by_subject(Path(table), "pathway")
    if np.isnan(matrix.values).any():
        raise InputError(f"{table}: has missing values. A design needs a score for every subject and pathway.")
    ordered = matrix.values[np.ix_(np.argsort(matrix.rows), np.argsort(matrix.columns))]
    return standardize(ordered, sorted(matrix.columns), seed).columns


def main(job: Job) -> None:
    settings, seed, table = job.settings, job.settings.seed, job.settings["table"]
    settled = Settled.load(job.input["cohort"]) if job.input["cohort"] else None
    columns, source = autoregressive(*SYNTHETIC_SHAPE, stream(seed, "synthetic design")), "synthetic"
    imaging = None
    if table:
        columns, source = _from_table(table, seed), "table"
    elif settled and job.input["scores"]:
        data = load_data(settled.cohort, job.input["scores"], job.input["phenotypes"], settings)
        imaging = data.imaging
        if len(candidates := first_stage(data, settings["selection"]["imaging_penalty"]).candidates):
            columns, source = data.design.columns[:, candidates], "synthetic" if settled.synthetic else "study"
        else:
            warn("The study has no candidate pathway, so the simulation uses a synthetic design.")
    recorded, own = settled.cohort.outcome if settled else None, None
    if settled and recorded and len(recorded.values) == len(columns):
        with collect():  # the study's own selection warns of its outcome
            design = standardize(columns, list(map(str, range(columns.shape[1]))), seed)
            own = settings.outcome.response(recorded).on(design).residuals
    survival = recorded if recorded and recorded.event is not None else None
    screened, images = (imaging.design.columns, imaging.phenotypes) if imaging else (None, None)
    horizon = settings.get("outcome", {}).get("horizon")
    SimulationDesign(columns, source, survival, horizon, own, screened, images).save(job.output["design"])


if __name__ == "__main__":
    run(main, snakemake)
