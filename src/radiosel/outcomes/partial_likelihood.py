"""Cox's partial likelihood with Efron's ties. Subjects are taken from the latest time to the earliest."""

import numpy as np

from radiosel.arrays import Array
from radiosel.compiled import kernel


@kernel(reorder=True)
def efron(
    columns: Array, predictor: Array, order: Array, time: Array, event: Array, weights: Array
) -> tuple[float, Array, Array]:
    """The log likelihood, score and information. In the last two, each death's term has its subject's weight."""
    size, top = columns.shape[1], predictor.max()
    value, score, information = 0.0, np.zeros(size), np.zeros((size, size))
    # Sums of risk, of risk x and of risk x x', over those who outlive this time and those who die at it.
    total, first, second = np.zeros(2), np.zeros((2, size)), np.zeros((2, size, size))
    mean, deaths = np.empty(size), 0
    for place, subject in enumerate(order):
        risk, died, row = np.exp(predictor[subject] - top), int(event[subject]), columns[subject]
        total[died] += risk
        for a in range(size):
            first[died, a] += risk * row[a]
            for b in range(a + 1):
                second[died, a, b] += risk * row[a] * row[b]
        if died:
            deaths += 1
            value += predictor[subject] - top
            for a in range(size):
                score[a] += weights[subject] * row[a]
        if deaths and (place + 1 == len(order) or time[order[place + 1]] != time[subject]):
            weight = weights[subject]
            for gone in range(deaths):
                left = 1 - gone / deaths
                exposure = total[0] + left * total[1]
                value -= np.log(exposure) if exposure > 0 else np.inf
                for a in range(size):
                    mean[a] = (first[0, a] + left * first[1, a]) / exposure
                    score[a] -= weight * mean[a]
                    for b in range(a + 1):
                        information[a, b] += weight * (
                            (second[0, a, b] + left * second[1, a, b]) / exposure - mean[a] * mean[b]
                        )
            total[0], total[1], deaths = total[0] + total[1], 0.0, 0
            for a in range(size):
                first[0, a], first[1, a] = first[0, a] + first[1, a], 0.0
                for b in range(a + 1):
                    second[0, a, b], second[1, a, b] = second[0, a, b] + second[1, a, b], 0.0
    for a in range(size):
        for b in range(a):
            information[b, a] = information[a, b]
    return value, score, information
