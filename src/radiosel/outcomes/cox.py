"""Censored survival under proportional hazards. Effects are log hazard ratios."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radiosel.arrays import Array
from radiosel.messages import counted, examples, note, warn
from radiosel.outcomes.accuracy import Accuracy, concordance
from radiosel.outcomes.expansion import Expansion
from radiosel.outcomes.protocol import Description, OutcomeModel, Recorded
from radiosel.outcomes.refitted import FIXED_OPTIONS, LikelihoodResponse, Linearization, review_events, selecting_by
from radiosel.outcomes.risk_sets import RiskSets
from radiosel.outcomes.survival_curves import kaplan_meier


@dataclass(frozen=True)
class Hazards(LikelihoodResponse):
    time: Array
    event: Array
    has_intercept = False

    @cached_property
    def _order(self) -> Array:
        return np.argsort(-self.time, kind="stable")

    @cached_property
    def _plain(self) -> tuple[Array, Array, Array]:
        return np.array(self.time, dtype=float), np.array(self.event, dtype=float), np.ones(len(self.time))

    @property
    def events(self) -> int:
        return int(self.event.sum())

    @property
    def strata(self) -> Array:
        return self.event

    @cached_property
    def _risk_sets(self) -> RiskSets:
        return RiskSets(self.time, self.event)

    def among(self, subjects: Array) -> "Hazards":
        return Hazards(self.time[subjects], self.event[subjects])

    def expand(self, predictor: Array) -> Expansion:
        return self._risk_sets.expand(predictor)

    def derivatives(self, columns: Array, predictor: Array, weights: Array | None = None) -> tuple[float, Array, Array]:
        from radiosel.outcomes.partial_likelihood import efron  # numba is slow to import

        time, event, ones = self._plain
        return efron(
            np.ascontiguousarray(columns), predictor, self._order, time, event, ones if weights is None else weights
        )

    def _cumulative_hazards(self, risk: Array) -> tuple[Array, Array]:
        """At each subject's time, by Efron's rule: for one who outlives it, and for the subject themselves."""
        times, at = np.unique(self.time, return_inverse=True)
        deaths, dying = np.bincount(at, self.event).astype(int), np.bincount(at, self.event * risk)
        exposed = np.cumsum(np.bincount(at, risk)[::-1])[::-1]
        when = np.repeat(np.arange(len(times)), deaths)
        gone = (np.arange(len(when)) - np.searchsorted(when, when)) / deaths[when]
        steps = 1 / (exposed[when] - gone * dying[when])
        whole = np.cumsum(np.bincount(when, steps, len(times)))[at]
        return whole, whole - self.event * np.bincount(when, gone * steps, len(times))[at]

    def linearize(self, predictor: Array) -> Linearization:
        """Risk sets are nested, so their covariances add up to a weighted sum of each subject's squared distance from
        the mean of those who outlive them. That gives R in one pass, with no n x n matrix.
        """
        risk, order = np.maximum(np.exp(predictor - predictor.max()), 1e-150), self._order
        whole, own = self._cumulative_hazards(risk)
        residuals, risk = self.event - risk * own, risk[order]
        total = np.cumsum(risk)
        before = np.append(0.0, total[:-1])
        factors = np.sqrt(risk * before / total * whole[order])

        def root(columns: Array) -> Array:
            ordered, distances = columns[order], np.zeros(columns.shape)
            distances[1:] = ordered[1:] - np.cumsum(risk[:, None] * ordered, axis=0)[:-1] / before[1:, None]
            return factors[:, None] * distances

        pushes = residuals[order] - risk * np.cumsum(residuals[order]) / total
        return Linearization(root, pushes / np.where(factors > 0, factors, np.inf), residuals)

    def proportionality(self, columns: Array, coefficients: Array, terms: list[list[int]]) -> list[float]:
        """Grambsch and Therneau's score test of each term's effect changing along the Kaplan-Meier curve."""
        from scipy.special import chdtrc

        times, surviving = kaplan_meier(self.time, self.event)
        clock = 1 - np.append(1.0, surviving)[np.searchsorted(times, self.time)]
        clock -= clock[self.event == 1].mean()
        (_, _, plain), (_, score, mixed), (_, _, squared) = (
            self.derivatives(columns, columns @ coefficients, clock**power) for power in range(3)
        )
        variance = squared - mixed @ np.linalg.pinv(plain, hermitian=True) @ mixed
        statistics = (
            score[term] @ np.linalg.pinv(variance[np.ix_(term, term)], 1e-6, hermitian=True) @ score[term]
            for term in terms
        )
        return [float(chdtrc(len(term), max(value, 0))) for term, value in zip(terms, statistics, strict=True)]

    def review(self, columns: Array, coefficients: Array, names: list[str]) -> None:
        first = columns.shape[1] - len(names)
        terms = {name: [first + place] for place, name in enumerate(names)}
        if first:
            terms["the covariates"] = list(range(first))
        p_values = dict(zip(terms, self.proportionality(columns, coefficients, list(terms.values())), strict=True))
        if changing := [f"{name} (p = {p:.1g})" for name, p in p_values.items() if p * len(terms) < 0.05]:
            warn(
                f"The hazards are not proportional: the effect of {examples(changing)} changes over time. A hazard "
                "ratio is then an average that depends on the length of follow-up. To avoid this assumption, set "
                "outcome.model to restricted_mean."
            )
        else:
            note(
                "The primary randomization's model shows no significant departure from proportional hazards, after "
                f"Bonferroni correction for {counted(len(terms), 'test')}. The smallest uncorrected p-value is "
                f"{min(p_values.values()):.2g}."
            )


class Cox(OutcomeModel):
    needs, allows, fixes = ("time", "event"), ("event_coding", "start", "time_unit"), FIXED_OPTIONS

    def response(self, recorded: Recorded) -> Hazards:
        review_events(recorded, recorded.events() == 1, "event")
        return Hazards(recorded.values, recorded.events())

    def describe(self, recorded: Recorded) -> Description:
        return Description(
            "hazard",
            "Hazard ratio per SD of pathway score",
            f"The time to event ({recorded.counts()}) was analysed by Cox regression, with Efron's method for ties.",
            "hazard ratio",
            modelled=f"the time to event ({recorded.counts()}), in a Cox model",
            test="a likelihood-ratio test",
            harmful=True,
            ratio=True,
            selecting=selecting_by("partial likelihood"),
            reviewing="Proportional hazards were tested in that model (Grambsch and Therneau 1994).",
        )

    def accuracy(self, recorded: Recorded, predictor: Array) -> Accuracy:
        return concordance(recorded.values, recorded.events(), predictor)
