"""Joins the coverage study's chunks, and summarizes each cell."""

from collections.abc import Sequence

import pandas as pd

from radiosel.io.results import write_table
from radiosel.messages import counted, warn
from radiosel.records.stages import SimulationDesign
from radiosel.simulation.study import CELL, summarize


def read_replicates(paths: Sequence[str]) -> pd.DataFrame:
    frames = (pd.read_csv(path, sep="\t", float_precision="round_trip", dtype={"variant": str}) for path in paths)
    return pd.concat(frames).fillna({"variant": ""}).sort_values([*CELL, "replicate"])


def run(*, design: str, chunks: Sequence[str], replicates: str, summary: str) -> None:
    source = SimulationDesign.load(design).source
    frame = read_replicates(chunks).astype({"selected": float, "true_signals": float})
    cells = summarize(frame)
    for path, table in ((replicates, frame), (summary, cells)):
        write_table(path, [*table, "design"], ((*row, source) for row in table.itertuples(index=False, name=None)))
    if failed := int(cells.failed[~cells.method.str.startswith("split")].sum()):
        warn(f"{counted(failed, 'simulated analysis run')} gave no interval; see the summary's column 'failed'.")
