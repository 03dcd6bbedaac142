"""The ordinary regression on a score and the covariates, as a table that shows each covariate's effect too."""

from collections.abc import Mapping

import numpy as np

from radiosel.arrays import Array
from radiosel.messages import collect
from radiosel.outcomes.protocol import OutcomeModel, Recorded
from radiosel.signature.records import Term
from radiosel.verdict.replication import ordinary_effects


def terms(model: OutcomeModel, outcome: Recorded, score: Array, covariates: Mapping[str, Array]) -> list[Term]:
    """Each column is fitted with the others as covariates, so one without a finite estimate spoils no other."""
    columns = {"signature, per SD": score / (score.std(ddof=1) or 1), **covariates}
    values, rows = np.column_stack(list(columns.values())), []
    with collect():
        response = model.response(outcome)
    for place, name in enumerate(columns):
        with collect() as trouble:
            fit = ordinary_effects(response, values[:, [place]], np.delete(values, place, axis=1))
        rows.append(Term(name, *(np.nan if trouble else float(each[0]) for each in fit)))
    return rows
