"""An exact active-set solver for many weighted lassos on one design.

It minimizes  b'(G'G + ridge I)b / 2 - score'b + sum(penalties * |b|),  where ``score`` is G'y plus any random term.
The posterior is built from the optimality equations, so they are solved to rounding rather than to a tolerance.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radiosel import cholesky
from radiosel.arrays import Array
from radiosel.cholesky import backward, factor_row, forward
from radiosel.compiled import kernel
from radiosel.messages import InputError

_CACHE_ENTRIES = 2**25  # 256 MB of Gram rows
_WIDE = 2500  # columns, beyond which many problems are faster on working sets than with all of G'G
_WORKING_SET, _NEAR = 200, 0.8
_SINGULAR = 1e-11
_VIOLATION = 1e-11


@kernel(reorder=True)
def _gram_row(rows: Array, index: int, out: Array) -> None:
    for j in range(rows.shape[0]):
        total = 0.0
        for i in range(rows.shape[1]):
            total += rows[j, i] * rows[index, i]
        out[j] = total


@kernel()
def _step_to_first_zero(values: Array, signs: Array, direction: Array, size: int, longest: float) -> int:
    """Move at most ``longest`` along the direction; returns the coefficient that reached zero, or -1."""
    blocker = -1
    for a in range(size):
        if direction[a] * signs[a] < 0 and -values[a] / direction[a] <= longest:
            longest, blocker = -values[a] / direction[a], a
    for a in range(size):
        values[a] += longest * direction[a]
    return blocker


@kernel(calls=(cholesky,))
def _solve_all(
    rows: Array, gram: Array, slots: Array, scores: Array, penalties: Array, ridge: float, most: int, out: Array
) -> bool:
    count = rows.shape[0]
    factor = np.empty((most, most))
    active = np.empty(most, np.int64)
    values, signs, direction = np.empty(most), np.empty(most), np.empty(most)
    excess = np.empty(count)
    for problem in range(scores.shape[0]):
        score = scores[problem]
        size = factored = steps = 0
        while True:
            for j in range(count):
                excess[j] = score[j]
            for a in range(size):
                gram_row, value = gram[slots[active[a]]], values[a]
                for j in range(count):
                    excess[j] -= gram_row[j] * value
            for a in range(size):
                excess[active[a]] = 0.0
            entering, worst = -1, 0.0
            for j in range(count):
                violation = abs(excess[j]) - penalties[j] * (1 + _VIOLATION)
                if violation > worst:
                    entering, worst = j, violation
            if entering < 0:
                break
            steps += 1
            if size == most or steps > 50 * most:
                return False
            active[size], values[size], signs[size] = entering, 0.0, np.sign(excess[entering])
            size += 1
            if slots[entering] < 0:
                if slots[count] == gram.shape[0]:
                    for j in range(count):
                        slots[j] = -1
                    slots[count] = 0
                for a in range(size):
                    if slots[active[a]] < 0:
                        slots[active[a]] = slots[count]
                        slots[count] += 1
                        _gram_row(rows, active[a], gram[slots[active[a]]])
            while True:
                pivot = 1.0
                while factored < size and pivot > _SINGULAR:
                    for a in range(factored + 1):
                        factor[factored, a] = gram[slots[active[factored]], active[a]]
                    factor[factored, factored] += ridge
                    pivot = factor_row(factor, factored)
                    factored += 1
                if pivot > _SINGULAR:
                    for a in range(size):
                        direction[a] = score[active[a]] - penalties[active[a]] * signs[a]
                    forward(factor, direction, size)
                    backward(factor, direction, size)
                    for a in range(size):
                        direction[a] -= values[a]
                    leaving = _step_to_first_zero(values, signs, direction, size, 1.0)
                    if leaving < 0:
                        break
                else:
                    # The newcomer lies in the span of the others: trade it for one of them at an unchanged fit.
                    last = factored - 1
                    for a in range(last):
                        direction[a] = -signs[last] * factor[last, a]
                    backward(factor, direction, last)
                    direction[last] = signs[last]
                    leaving = _step_to_first_zero(values, signs, direction, factored, np.inf)
                    if leaving < 0:
                        return False
                size -= 1
                for a in range(leaving, size):
                    active[a], values[a], signs[a] = active[a + 1], values[a + 1], signs[a + 1]
                factored = leaving
        for a in range(size):
            out[problem, active[a]] = values[a]
    return True


@kernel()
def _widen(slopes: Array, penalties: Array, members: Array) -> bool:
    """Adds the columns nearest to entering to a working set. False if none breaks the optimality equations."""
    worst, near = 0.0, 0
    for j in range(len(slopes)):
        slopes[j] = 0.0 if members[j] else abs(slopes[j]) / penalties[j]
        worst = max(worst, slopes[j])
        near += slopes[j] > _NEAR
    if worst <= 1 + _VIOLATION:
        return False
    least = _NEAR
    while near > _WORKING_SET and worst - least > 1e-3:
        least, near = least + (worst - least) / 8, 0
        for j in range(len(slopes)):
            near += slopes[j] > least
    for j in range(len(slopes)):
        members[j] |= slopes[j] > least
    return True


@kernel(calls=(cholesky,))
def _solve_within(
    rows: Array, score: Array, penalties: Array, members: Array, ridge: float, most: int, out: Array, fitted: Array
) -> bool:
    """The lasso on a working set alone. Fills in its coefficients and its fit."""
    chosen = np.flatnonzero(members)
    count, own = len(chosen), np.zeros((1, len(chosen)))
    slots = np.full(count + 1, -1)
    slots[count] = 0
    most = min(most, count)
    solved = _solve_all(
        rows[chosen],
        np.empty((most, count)),
        slots,
        score[chosen].reshape(1, count),
        penalties[chosen],
        ridge,
        most,
        own,
    )
    fitted[:] = 0.0
    for place, j in enumerate(chosen):
        if own[0, place] or out[j]:
            out[j] = own[0, place]
            for i in range(len(fitted)):
                fitted[i] += own[0, place] * rows[j, i]
    return solved


@dataclass(frozen=True)
class LassoSolution:
    coefficients: Array
    kkt_residual: float  # largest breach of the optimality equations, relative to the largest penalty


class Lasso:
    """The solver for one matrix of unit-norm columns. It keeps the rows of G'G that it has needed.

    One that will be ``reused`` for many problems takes all of G'G at once, if that fits.
    """

    def __init__(self, columns: Array, reused: bool = False) -> None:
        self.columns = columns
        self._rows = np.ascontiguousarray(columns.T)
        self._most, self._reused = min(len(self._rows), 2 * len(columns) + 200), reused

    @cached_property
    def _cache(self) -> tuple[Array, Array]:
        """Rows of G'G, and each column's row among them; last, the number in use."""
        count = len(self._rows)
        gram = np.empty((min(count, max(self._most, _CACHE_ENTRIES // max(count, 1))), count))
        if self._reused and len(gram) == count:
            return np.matmul(self._rows, self._rows.T.copy(), out=gram), np.arange(count + 1)
        return gram, np.append(np.full(count, -1), 0)

    def _by_working_sets(self, scores: Array, penalties: Array, ridge: float, out: Array) -> bool:
        """Each problem is solved on a few columns, then checked against all, in one product for all problems."""
        members, fitted = np.zeros(scores.shape, bool), np.zeros((len(scores), len(self.columns)))
        pending, slopes = list(range(len(scores))), scores.copy()
        while pending := [k for k, own in zip(pending, slopes, strict=True) if _widen(own, penalties, members[k])]:
            if not all(
                _solve_within(self._rows, scores[k], penalties, members[k], ridge, self._most, out[k], fitted[k])
                for k in pending
            ):
                return False
            slopes = fitted[pending] @ self.columns
            for k, own in zip(pending, slopes, strict=True):
                own -= scores[k]
        return True

    def solve_many(self, scores: Array, penalties: Array, ridge: float = 0.0) -> Array:
        """One row of coefficients for each row of scores."""
        scores = np.ascontiguousarray(scores, dtype=float)
        penalties = np.array(np.broadcast_to(penalties, len(self._rows)), dtype=float)
        out = np.zeros(scores.shape)
        if len(scores) > 1 and len(self._rows) > _WIDE:
            solved = self._by_working_sets(scores, penalties, float(ridge), out)
        else:
            solved = _solve_all(self._rows, *self._cache, scores, penalties, float(ridge), self._most, out)
        if not solved:
            raise InputError(
                "The lasso keeps far more pathways than can be estimated from this many patients. "
                "Raise selection.outcome_penalty or selection.imaging_penalty."
            )
        return out

    def solve(self, score: Array, penalties: Array, ridge: float = 0.0) -> LassoSolution:
        coefficients = self.solve_many(score[None], penalties, ridge)[0]
        slope = score - self._rows @ (self.columns @ coefficients) - ridge * coefficients
        breach = np.where(coefficients != 0, abs(slope - penalties * np.sign(coefficients)), abs(slope) - penalties)
        residual = float(breach.max(initial=0.0) / penalties.max(initial=np.finfo(float).tiny))
        if not residual < 1e-7:
            raise InputError(
                f"The lasso could not be solved accurately (residual {residual:.1e}), because the pathways are "
                "nearly collinear or the penalty is tiny. Raise selection.outcome_penalty, or a small selection.sigma."
            )
        return LassoSolution(coefficients, residual)
