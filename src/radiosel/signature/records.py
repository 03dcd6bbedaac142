"""The signature's results as plain values, which the report can hold without importing the numerics."""

from typing import NamedTuple

MOST_COMPONENTS = 150
FOLDS, IMAGING_FOLDS = 10, 5
FEWEST_EVENTS = 10  # that a signature must learn from, before its scores are compared with imaging
SHUFFLES = 9999


class Measured(NamedTuple):
    """A row of a summary table."""

    model: str
    measure: str
    value: float
    lower_95: float
    upper_95: float
    p_value: float
    subjects: int


class Term(NamedTuple):
    """A row of the model with the signature and the covariates. Its numbers are NaN if it cannot be estimated."""

    term: str
    estimate: float
    lower_95: float
    upper_95: float
    p_value: float


class ImagingLink(NamedTuple):
    """The signature's association with one family of phenotypes."""

    family: str
    p_value: float  # corrected for the number of families; NaN if too few subjects could be scored
    strongest_phenotype: str
    correlation: float
    subjects: int
