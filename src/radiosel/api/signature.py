"""The signature as data frames."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from radiosel.api.frames import as_frame, as_matrix
from radiosel.cohort_size import require_cohort
from radiosel.io.matrices import require_unique
from radiosel.messages import InputError, examples
from radiosel.selection.design import standardized
from radiosel.signature.records import ImagingLink, Measured
from radiosel.signature.study import Fitted
from radiosel.signature.validation import share_scored


@dataclass(frozen=True, repr=False, eq=False)
class Signature:
    """A linear predictor of all standardized pathway scores, fitted together with the covariates.

    It does not depend on the seed.

    Attributes
    ----------
    weights : Series
        Each distinct pathway's weight per standard deviation. Correlated pathways share their weight, so a weight is
        not a pathway's effect.
    scores : Series
        The out-of-fold score of each subject with an outcome. It is a log hazard ratio, a log odds ratio, or a change
        in the outcome.
    p_value : float
        The global test of whether all pathways together add to the covariates.
    summary : DataFrame
        The cross-validated accuracy of the ``covariates``, the ``signature`` and ``both``, and the ``gain`` of both
        over the covariates, with 95% intervals.
    imaging : DataFrame
        The test of the signature's association with each family of phenotypes. It has no rows without imaging.
    """

    weights: pd.Series
    scores: pd.Series
    p_value: float
    summary: pd.DataFrame
    imaging: pd.DataFrame

    def __repr__(self) -> str:
        gain = self.summary.loc["gain"]
        return (
            f"Signature(pathways={len(self.weights)}, {gain.measure}_gain={gain.value:.3f}, p_value={self.p_value:.2g})"
        )

    def predict(self, other_scores: Any) -> pd.Series:
        """Score another cohort, whose pathway scores are standardized within that cohort.

        A score therefore ranks a subject within that cohort, and gives no absolute risk. Pathways that are missing or
        constant there count as zero, with a warning if they hold more than a fifth of the absolute weight.

        Parameters
        ----------
        other_scores : DataFrame of shape (subjects, pathways)
            Pathway scores, matched by column name. Compute them from the same genes as the study's.

        Returns
        -------
        Series
            Each subject's score, with the index of ``other_scores``.
        """
        frame = as_frame(other_scores, "other_scores")
        require_unique(frame.columns.tolist(), "column", "other_scores")
        require_cohort(len(frame), "The scores are standardized within the other cohort. ", fewest=3)
        matrix = as_matrix(frame[[name for name in self.weights.index if name in frame]], "other_scores")
        if (gaps := np.isnan(matrix.values).any(axis=0)).any():
            raise InputError(
                f"other_scores: has missing values in {examples(np.array(matrix.columns)[gaps])}. Drop those subjects "
                "or those pathways."
            )
        if not (varying := np.ptp(matrix.values, axis=0) > 0).any():
            raise InputError(
                f"other_scores: has no varying column named like the signature's {examples(self.weights.index, 3)}. "
                "Give a data frame with subjects in rows and those pathways in columns."
            )
        names = np.array(matrix.columns)[varying].tolist()
        share_scored(self.weights.to_dict(), set(names))
        scores = standardized(matrix.values[:, varying]) @ self.weights[names].to_numpy()
        return pd.Series(scores, pd.DataFrame(other_scores).index, name="score")


def as_frames(fitted: Fitted, pathways: Sequence[str], subjects: Sequence[str], p_value: float) -> Signature:
    return Signature(
        pd.Series(fitted.weights, pd.Index(pathways, name="pathway"), name="weight"),
        pd.Series(fitted.scores, pd.Index(subjects, name="subject"), name="score"),
        p_value,
        pd.DataFrame(fitted.summary, columns=Measured._fields).set_index("model"),
        pd.DataFrame(fitted.imaging, columns=ImagingLink._fields).set_index("family"),
    )
