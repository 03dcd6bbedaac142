"""The coverage study's jobs: its design, one chunk of replicates, and their summary."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from radiosel.analysis import first_stage
from radiosel.arrays import stream
from radiosel.io.matrices import read_by_subject
from radiosel.io.results import read_arrays, read_details, read_json, write_arrays, write_table
from radiosel.messages import InputError, counted, warn
from radiosel.pipeline.jobs.selection import load, settings_of
from radiosel.selection.design import standardize
from radiosel.simulation.designs import SYNTHETIC_SHAPE, Censoring, autoregressive
from radiosel.simulation.scenarios import Experiment
from radiosel.simulation.study import CELL, run_replicates, summarize
from radiosel.study.config import Config


def write_design(
    seed: int,
    imaging_penalty: float,
    *,
    table: str | None = None,
    cohort: str | None = None,
    scores: str | None = None,
    phenotypes: str | None = None,
    design: str,
) -> None:
    members = read_json(cohort) if cohort else {}
    columns, source = autoregressive(*SYNTHETIC_SHAPE, stream(seed, "synthetic design")), "synthetic"
    if table:
        matrix = read_by_subject(Path(table), "pathway")
        if np.isnan(matrix.values).any():
            raise InputError(f"{table}: has missing values. A design needs a score for every subject and pathway.")
        ordered = matrix.values[np.ix_(np.argsort(matrix.rows), np.argsort(matrix.columns))]
        columns, source = standardize(ordered, sorted(matrix.columns), seed).columns, "table"
    elif cohort and scores:
        data = load(seed, cohort, scores, phenotypes)
        keep = first_stage(data, imaging_penalty).candidates
        if data.design.columns[:, keep].size:
            columns, source = data.design.columns[:, keep], "synthetic" if members["synthetic"] else "study"
        else:
            warn("The study has no candidate pathway, so the simulation uses a synthetic design.")
    outcome = members.get("outcome") or {}
    survival = {key: outcome[key] for key in ("time", "event", "horizon") if key in outcome}
    write_arrays(design, {"source": source, "survival": survival}, {"columns": columns})


def run_chunk(
    seed: int, selection: Config, simulation: Config, first: int, last: int, *, design: str, rows: str
) -> None:
    details, arrays = read_arrays(design)
    censoring, subjects = Censoring.synthetic(), len(arrays["columns"])
    if survival := details["survival"]:
        censoring = Censoring.of(np.array(survival["time"]), np.array(survival["event"]), survival["horizon"])
    options = {key: simulation[key] for key in ("scenarios", "signals", "randomizations", "sigmas", "priors", "splits")}
    experiment = Experiment(
        seed,
        replace(settings_of(selection), always_include=(), outcome_penalty=simulation["outcome_penalty"]),
        censoring,
        sample_sizes=sorted({subjects if size == "study" else size for size in simulation["sample_sizes"]}),
        level=simulation["level"],
        imaging_components=selection["imaging_components"] or Experiment.imaging_components,
        **options,
    )
    frame = run_replicates(experiment, arrays["columns"], range(first, last + 1))
    write_table(rows, list(frame), frame.itertuples(index=False, name=None))


def read_replicates(paths: Sequence[str]) -> pd.DataFrame:
    frames = (pd.read_csv(path, sep="\t", float_precision="round_trip", dtype={"variant": str}) for path in paths)
    return pd.concat(frames).fillna({"variant": ""}).sort_values([*CELL, "replicate"])


def write_summary(*, design: str, chunks: Sequence[str], replicates: str, summary: str) -> None:
    source = read_details(design)["source"]
    frame = read_replicates(chunks).astype({"selected": float, "true_signals": float})
    cells = summarize(frame)
    for path, table in ((replicates, frame), (summary, cells)):
        write_table(path, [*table, "design"], ((*row, source) for row in table.itertuples(index=False, name=None)))
    if failed := int(cells.failed[~cells.method.str.startswith("split")].sum()):
        warn(f"{counted(failed, 'simulated analysis run')} gave no interval; see the summary's column 'failed'.")
