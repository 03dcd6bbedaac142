"""A small SYNTHETIC study whose tables a test changes one at a time."""

from types import SimpleNamespace

import numpy as np
import pandas as pd

from radiosel.study.config import resolve
from radiosel.study.inspection import inspect, review_cohort
from tests.support.spellings import rows_of, saved

_RANDOM = np.random.default_rng(7)
SUBJECTS = [f"R01-{k:03d}" for k in range(24)]
GENES = [f"GENE{k}" for k in range(40)]
SETS = {f"SET_{name}": GENES[8 * k : 8 * k + 6 + k % 2] for k, name in enumerate("ABCD")}
EXPRESSION = pd.DataFrame(_RANDOM.uniform(2, 12, (40, 24)).round(4), GENES, SUBJECTS)
CLINICAL = pd.DataFrame({"t": _RANDOM.permutation(24) * 97 + 60, "e": [1, 1, 0] * 8}, SUBJECTS)
FEATURES = pd.DataFrame(_RANDOM.normal(size=(24, 4)).round(4), SUBJECTS).add_prefix("original_f")
GMT = [[name, "na", *genes] for name, genes in SETS.items()]


def frame(matrix):
    return pd.DataFrame(matrix.values, matrix.rows, matrix.columns)


def study(folder, expression=EXPRESSION, clinical=CLINICAL, features=None, sets=GMT, **changes):
    """Each table is a frame, rows or a path. ``changes`` are keys such as outcome__event."""

    def file(name, table, corner="subject"):
        rows = rows_of(table, corner) if isinstance(table, pd.DataFrame) else table
        return saved(folder / name, rows) if isinstance(rows, list) else table

    config = {
        "genomics": {"expression": file("expression.tsv", expression, "gene"), "gene_sets": file("sets.txt", sets)},
        "clinical": {"table": file("clinical.tsv", clinical)},
        "outcome": {"model": "cox", "time": "t", "event": "e"},
    }
    if features is not None:
        config["imaging"] = {"phenotypes": file("features.tsv", features)}
    for key, value in changes.items():
        section, _, inner = key.partition("__")
        config[section] = config[section] | {inner: value} if inner else value
    found = inspect(config := resolve(config))
    inputs = found.inputs
    return SimpleNamespace(
        inputs=inputs,
        checks=found.checks,
        cohort=review_cohort(found, config),
        expression=frame(inputs.genomics).T,
        features=inputs.phenotypes and frame(inputs.phenotypes),
        sets={name: sorted(genes) for name, genes in inputs.gene_sets.items()},
        clinical=inputs.clinical,
    )
