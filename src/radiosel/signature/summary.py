"""The accuracy of the covariates, of the signature and of both, as the rows of a table."""

import numpy as np

from radiosel.arrays import Array
from radiosel.outcomes.accuracy import gain
from radiosel.outcomes.protocol import OutcomeModel, Recorded
from radiosel.signature.folds import OutOfFold
from radiosel.signature.records import Measured


def accuracy_rows(model: OutcomeModel, outcome: Recorded, predicted: OutOfFold, p_value: float) -> list[Measured]:
    """``p_value`` goes in the row of the gain."""
    measured = {name: model.accuracy(outcome, predictor) for name, predictor in vars(predicted).items()}
    measured["gain"] = gain(measured["both"], measured["covariates"])
    return [
        Measured(
            name,
            each.measure,
            each.value,
            each.lower,
            each.upper,
            p_value if name == "gain" else np.nan,
            len(outcome.values),
        )
        for name, each in measured.items()
    ]


def tertiles(scores: Array) -> Array:
    """1 for the lowest third of the scores, to 3 for the highest."""
    return 1 + np.searchsorted(np.quantile(scores, [1 / 3, 2 / 3]), scores)
