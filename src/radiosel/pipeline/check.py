"""The first job of a run: checks every input, and keeps the tables in one parsed form for the later jobs."""

from pathlib import Path

import numpy as np

from radiosel.io.config import Config
from radiosel.io.results import write_arrays, write_text
from radiosel.io.text import checksum
from radiosel.messages import collected
from radiosel.pipeline.inspection import inspect
from radiosel.pipeline.plan import tables_of


def run(config: Config, *, checked: str, passed: str) -> None:
    study = inspect(config)
    arrays, columns = {}, {}
    for source, matrix in (("imaging", study.inputs.phenotypes), ("genomics", study.inputs.genomics)):
        if matrix:
            order = np.argsort(matrix.columns)
            arrays[source] = study.rows(source, matrix)[:, order]
            columns[source] = [matrix.columns[place] for place in order]
    details = {
        "reasons": study.reasons,
        "subjects": study.subjects,
        "columns": columns,
        "gene_sets": {name: sorted(members) for name, members in study.inputs.gene_sets.items()},
        "clinical": study.clinical_records(),
        "checksums": {path: checksum(Path(path)) for path in tables_of(config)},
        "messages": collected(),
    }
    write_arrays(checked, details, arrays)
    write_text(passed, "The inputs passed the check.\n")
