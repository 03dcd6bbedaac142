"""Reads the simulation's replicates back, to the last digit."""

from collections.abc import Sequence

import pandas as pd

from radiosel.simulation.study import CELL


def read_replicates(paths: Sequence[str]) -> pd.DataFrame:
    frames = (pd.read_csv(path, sep="\t", float_precision="round_trip", dtype={"variant": str}) for path in paths)
    return pd.concat(frames).fillna({"variant": ""}).sort_values([*CELL, "replicate"])
