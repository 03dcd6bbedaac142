"""A SYNTHETIC study that is large enough for the checks of a whole cohort."""

from contextlib import chdir
from types import SimpleNamespace

import numpy as np
import pandas as pd

from radiosel.messages import collect
from radiosel.study.config import resolve
from radiosel.study.validation_cohorts import inspect_all

SIZE = 80
GENES = [f"GENE{k}" for k in range(200)]


def tables(seed=1, prefix="P"):
    """Expression, the clinical table and imaging features, none related to another."""
    random, names = np.random.default_rng(seed), pd.Index([f"{prefix}{k:03}" for k in range(SIZE)], name="subject")
    clinical = {"t": random.integers(50, 3000, SIZE), "e": random.permutation([1, 1, 1, 0, 0] * (SIZE // 5))}
    return (
        pd.DataFrame(random.normal(8, 1, (len(GENES), SIZE)).round(3), pd.Index(GENES, name="gene"), names),
        pd.DataFrame(clinical | {"age": random.integers(30, 80, SIZE)}, names),
        pd.DataFrame(random.normal(size=(SIZE, 12)).round(3), names).add_prefix("texture"),
    )


EXPRESSION, CLINICAL, FEATURES = tables()


def write(folder, **files):
    (folder / "sets.gmt").write_text("".join(f"SET{k}\tna\t" + "\t".join(GENES[k::9]) + "\n" for k in range(9)))
    for name, table in ({"expression": EXPRESSION, "clinical": CLINICAL} | files).items():
        (folder / f"{name}.tsv").write_text(table if isinstance(table, str) else table.to_csv(sep="\t"))


def checked(folder, changes=None, **files):
    """``files`` are written as NAME.tsv. ``changes`` are merged into the config's sections."""
    write(folder, **files)
    config = {
        "cohort": "all",
        "genomics": {"expression": "expression.tsv", "gene_sets": ["sets.gmt"]},
        "clinical": {"table": "clinical.tsv"},
        "outcome": {"model": "cox", "time": "t", "event": "e"},
    } | ({"imaging": {"phenotypes": "features.tsv"}} if "features" in files else {})
    for key, value in (changes or {}).items():
        config[key] = config.get(key, {}) | value if isinstance(value, dict) else value
    with chdir(folder), collect() as messages:
        study, cohort, others = inspect_all(resolve(config))
    warnings = [message["text"] for message in messages if message["level"] == "warning"]
    return SimpleNamespace(study=study, inputs=study.inputs, cohort=cohort, others=others, warnings=warnings)
