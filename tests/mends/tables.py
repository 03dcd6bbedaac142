"""The sound study of tables."""

import numpy as np

from tests.inputs import small_study
from tests.inputs.small_study import EXPRESSION, FEATURES, GMT, SUBJECTS
from tests.support.spellings import rows_of

CLINICAL = small_study.CLINICAL.assign(age=np.arange(24) * 7 % 31 + 40, sex=["f", "m"] * 12)
ROWS = rows_of(EXPRESSION, "gene")
FIRST, *OTHERS = SUBJECTS
SOUND = {
    "expression.tsv": ROWS,
    "sets.gmt": GMT,
    "clinical.tsv": CLINICAL,
    "features.tsv": FEATURES,
    "cohort": "complete",
    "imaging": {"phenotypes": "features.tsv"},
    "genomics": {"expression": "expression.tsv", "gene_sets": ["sets.gmt"]},
    "clinical": {"table": "clinical.tsv", "covariates": ["age", "sex"]},
    "outcome": {"model": "cox", "time": "t", "event": "e"},
}
WITHOUT_FIRST = {"clinical.tsv": CLINICAL[1:]}
