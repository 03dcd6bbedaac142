"""What a validation cohort's job leaves for its figures and the report."""

from dataclasses import dataclass

from radiosel.arrays import Array
from radiosel.outcomes.protocol import Description, Recorded
from radiosel.records.archive import Archived


@dataclass(frozen=True)
class Grouped:
    outcome: Recorded
    groups: Array  # each subject's tertile of the selected model's score, by the study's cut-points
    told: Description
    time_unit: str


@dataclass(frozen=True)
class Validated(Archived):
    name: str
    study: Grouped
    other: Grouped
    tertiles: Array  # of the signature within this cohort, from 0
    log_rank_p: float  # of those; NaN without survival
    share_scored: float  # of the signature's absolute weight
    unscored: dict[str, str]  # why a lead or a selected pathway has no score
    unit: float  # turns an effect here into one in the study's unit; NaN if that is not known
    on_study_genes: bool
    covariates: list[str]  # its own, beside which its effects are fitted
    synthetic: bool
