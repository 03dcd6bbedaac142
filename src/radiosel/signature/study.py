"""The signature of one study. The workflow and the Python API both take this path."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from radiosel.analysis import Data, Table
from radiosel.arrays import Array
from radiosel.messages import collect, counted, note, warn
from radiosel.outcomes.protocol import OutcomeModel, Recorded
from radiosel.selection.families import families_of
from radiosel.signature.folds import cross_validate, scores_in_order
from radiosel.signature.imaging import imaging_links
from radiosel.signature.records import FEWEST_EVENTS, ImagingLink, Measured
from radiosel.signature.ridge import Predictors, train
from radiosel.signature.summary import accuracy_rows


@dataclass(frozen=True)
class Patients:
    """``scores`` has a row for each of ``subjects``, who are sorted by name, as are those of either stage."""

    subjects: Sequence[str]
    scores: Table
    followed: Sequence[str]
    imaged: Sequence[str]
    model: OutcomeModel
    outcome: Recorded

    def scores_of(self, subjects: Sequence[str], pathways: Sequence[str]) -> Array:
        place = {name: column for column, name in enumerate(self.scores.names)}
        rows = np.flatnonzero(np.isin(self.subjects, subjects))
        return self.scores.values[np.ix_(rows, np.array([place[name] for name in pathways], dtype=int))]


@dataclass(frozen=True)
class Fitted:
    weights: Array  # per standard deviation, for each of the design's pathways
    correlations: Array  # of each pathway's score with the signature
    scores: Array  # out-of-fold, of stage two's subjects
    summary: list[Measured]
    imaging: list[ImagingLink]


def _review(links: list[ImagingLink], imaged: int) -> None:
    for link in links:
        if np.isnan(link.p_value):
            warn(
                f"The signature's association with imaging ({link.family}) could not be tested: only {link.subjects} "
                f"of {counted(imaged, 'patient')} with imaging could be used. Each must be scored by a signature that "
                f"was fitted to at least {FEWEST_EVENTS} events in other patients."
            )
        elif link.subjects < imaged:
            note(
                f"The signature's association with imaging ({link.family}) was tested in {link.subjects} of "
                f"{counted(imaged, 'patient')} with imaging. The others lack these phenotypes, or are in the first "
                f"folds, for which fewer than {FEWEST_EVENTS} events in other patients were available to fit a "
                "signature."
            )


def fit_signature(data: Data, patients: Patients, p_value: float, families: Mapping[str, str] | None = None) -> Fitted:
    """``p_value`` is that of all pathways together. ``families`` gives the family of some or all phenotypes."""
    with collect():  # the outcome has had its warnings
        response = patients.model.response(patients.outcome)
    scores = patients.scores_of(patients.followed, data.design.names)
    predictors, spreads = Predictors.of(scores, data.design.adjustment), scores.std(axis=0, ddof=1)
    del scores
    weights = train(predictors, response, np.arange(len(patients.followed))).weights
    fitted, predicted, links = weights @ predictors.pathways, cross_validate(predictors, response), []
    correlations = predictors.pathways @ fitted / ((len(fitted) - 1) * fitted.std(ddof=1) or np.inf)
    if imaging := data.imaging:
        rows = np.full(len(patients.imaged), -1)
        rows[imaging.shared] = imaging.shared_in_second
        imaged = imaging.design.residualize(patients.scores_of(patients.imaged, data.design.names) / spreads)
        links = imaging_links(
            scores_in_order(predictors, response, imaged, rows, weights),
            imaging.design.adjustment,
            imaging.phenotypes,
            families_of(imaging.phenotypes.names, imaging.phenotypes.values, families),
        )
        _review(links, len(rows))
    summary = accuracy_rows(patients.model, patients.outcome, predicted, p_value)
    return Fitted(weights, correlations, predicted.signature, summary, links)
