"""The cohort that is analysed, with its outcome and covariates."""

from dataclasses import dataclass

import numpy as np

from radiosel.arrays import Array
from radiosel.cohort_size import FEWEST_SUBJECTS, require_cohort
from radiosel.outcomes.protocol import Recorded
from radiosel.reasons import Reason, losses
from radiosel.study.covariates import encode


@dataclass(frozen=True)
class Roster:
    """Everyone seen in any input, and the clinical values of those who can be used."""

    reasons: dict[str, list[Reason]]
    outcome: dict[str, float]
    event: dict[str, float]
    covariates: dict[str, dict[str, float | str]]


@dataclass(frozen=True)
class Cohort:
    subjects: list[str]
    outcome: Recorded | None
    covariates: Array

    def recorded(self) -> Recorded:
        if not self.outcome:
            raise ValueError("The study has no outcome.")
        return self.outcome


def settle(roster: Roster, has_outcome: bool) -> Cohort:
    subjects = sorted(subject for subject, reasons in roster.reasons.items() if not reasons)
    require_cohort(len(subjects), losses(roster.reasons), FEWEST_SUBJECTS if has_outcome else 3)
    if not has_outcome:
        return Cohort(subjects, None, np.empty((len(subjects), 0)))
    event = np.array([roster.event[subject] for subject in subjects]) if roster.event else None
    covariates = {name: [values[subject] for subject in subjects] for name, values in roster.covariates.items()}
    return Cohort(
        subjects, Recorded(np.array([roster.outcome[s] for s in subjects]), event), encode(covariates, len(subjects))
    )
