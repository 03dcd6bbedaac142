"""From a settled cohort and its tables to what ``analysis`` takes."""

import numpy as np

from radiosel.analysis import Data, Subjects, Table
from radiosel.study.cohort import Cohort


def data_of(
    cohort: Cohort,
    scores: Table,
    phenotypes: Table | None,
    seed: int,
    imaging_components: int,
    penalty_seed: int | None,
) -> Data:
    """``scores`` has a row for everyone in the cohort, and ``phenotypes`` for those of stage one."""
    row_of = {subject: row for row, subject in enumerate(cohort.subjects)}
    second, first = (
        Subjects(np.array([row_of[subject] for subject in stage.subjects], dtype=int), stage.covariates)
        for stage in (cohort.followed, cohort.imaged)
    )
    return Data.of(scores, second, first, phenotypes, seed, imaging_components, penalty_seed)
