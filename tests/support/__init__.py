import os

import pandas as pd
import pytest


def need(available, what):
    if not available:
        (pytest.fail if os.environ.get("RADIOSEL_NO_SKIPS") else pytest.skip)(f"Needs {what}.")


def read(path, **options):
    return pd.read_csv(path, sep="\t", float_precision="round_trip", **{"index_col": 0} | options)
