"""What a further cohort's job leaves for its figures and the report."""

from dataclasses import dataclass

from radiosel.arrays import Array
from radiosel.outcomes.accuracy import Accuracy
from radiosel.outcomes.protocol import Description, Recorded
from radiosel.records.archive import Archived


@dataclass(frozen=True)
class Grouped:
    outcome: Recorded
    groups: Array  # each subject's third of the score, by the study's cut-points
    told: Description
    time_unit: str


@dataclass(frozen=True)
class Validated(Archived):
    name: str
    study: Grouped
    other: Grouped
    accuracies: dict[str, Accuracy]
    synthetic: bool
