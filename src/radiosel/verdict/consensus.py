"""Family-wise p-values and joint intervals that do not hang on one draw.

This is multicarving (Schultheiss, Renaux and Buehlmann 2021), with stage two's draws in place of splits: Bonferroni
within each draw's model, then the median over the draws, at the price of a factor of two.
"""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from scipy.special import ndtr, ndtri

from radiosel.analysis import Prepared
from radiosel.arrays import Array
from radiosel.inference.target import maximum_likelihood
from radiosel.messages import InputError, note, warn
from radiosel.selection.design import Design
from radiosel.selection.randomized import Selection
from radiosel.verdict.records import Consensus, Verdict

LEVEL = 0.95
COLUMNS = ("frequency", "estimate", "lower", "upper", "p_value", "stand_ins")
_STAND_INS, _LEAST_CORRELATION = 5, 0.5


def _stand_ins(design: Design, position: int) -> dict[str, float]:
    """The measured pathways most correlated with one, given the covariates. Its exact copies come first."""
    correlations = design.columns[:, position] @ design.columns
    correlations[position] = 0.0
    closest = np.argsort(-abs(correlations), kind="stable")[:_STAND_INS]
    copies = {alias: 1.0 for alias, name in design.aliases.items() if name == design.names[position]}
    return copies | {
        design.names[j]: float(correlations[j]) for j in closest if abs(correlations[j]) >= _LEAST_CORRELATION
    }


def _upper_median(values: Array) -> float:
    """Of two middle values the larger, so that over half of all lie at or below it."""
    return float(np.sort(values)[len(values) // 2])


def aggregate(estimates: Array, errors: Array, sizes: Array, level: float) -> tuple[float, float, float]:
    """One pathway's lower and upper bound and p-value, from each draw's estimate (NaN if absent) and model size."""
    absent, sizes = np.isnan(estimates), np.maximum(sizes, 1)
    half_width = -ndtri((1 - level) / (4 * sizes)) * errors
    lower, upper = (sign * _upper_median(np.where(absent, np.inf, sign * estimates + half_width)) for sign in (-1, 1))
    tails = (np.where(absent, 1.0, 2 * sizes * ndtr(sign * estimates / errors)) for sign in (-1, 1))
    return lower, upper, min(1.0, 2 * min(map(_upper_median, tails)))


def consensus(prepared: Prepared, selections: Sequence[Selection], level: float = LEVEL) -> Consensus:
    if not 0 < level < 1:
        raise InputError(f"The level is {level!r}. Give a share between 0 and 1, such as 0.95.")
    models, draws = [prepared.positions(selection).tolist() for selection in selections], len(selections)
    common = [j for j, count in Counter(j for model in models for j in model).items() if 2 * count > draws]
    estimates, errors = ({j: np.full(draws, np.nan) for j in common} for _ in range(2))
    unfitted = 0
    for draw, (selection, positions) in enumerate(zip(selections, models, strict=True)):
        if estimates.keys().isdisjoint(positions):
            continue  # its fit would change no row
        unfitted += 1
        with suppress(InputError, np.linalg.LinAlgError):
            model = (selected := prepared.after(selection)).model
            mle = maximum_likelihood(model.likelihood)
            if selected.has_maximum and np.isfinite(error := mle.standard_error * model.per_sd).all():
                unfitted -= 1
                for place, j in enumerate(positions):
                    if j in estimates:
                        estimates[j][draw], errors[j][draw] = mle.estimate[place] * model.per_sd[place], error[place]
    if unfitted:
        tell = warn if unfitted > 0.05 * draws else note
        tell(
            f"The model could not be fitted in {unfitted} of the consensus's {draws} randomizations. They count as "
            "selecting nothing."
        )
    rows, sizes, design = [], np.array(list(map(len, models))), prepared.data.design
    for j in common:
        if (frequency := float(np.mean(~np.isnan(estimates[j])))) > 0.5:
            estimate, bounds = float(np.nanmedian(estimates[j])), aggregate(estimates[j], errors[j], sizes, level)
            rows.append(Verdict(design.names[j], frequency, estimate, *bounds, _stand_ins(design, j)))
    return Consensus(sorted(rows, key=lambda row: (row.p_value, -row.frequency, row.pathway)), level, draws, unfitted)
