"""The patients of several cohorts side by side, as the first table of a paper shows them."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from radiosel.messages import collect
from radiosel.outcomes.survival_curves import median_time
from radiosel.reasons import lost_to
from radiosel.study.cohort import Cohort
from radiosel.study.comparability import paired_covariates
from radiosel.study.covariates import as_spelt, is_categorical
from radiosel.study.exclusions import excludes_from_outcome
from radiosel.study.time_units import conversion

Row = list[str]  # a label, and a cell for each cohort
_NONE = "–"


def readable(name: str) -> str:
    words = name.replace("_", " ")
    return words[:1].upper() + words[1:]


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"


def _share(count: float, total: int) -> str:
    return f"{count:,.0f} ({count / total:.0%})"


def _quartiles(values: Sequence[float | str]) -> str:
    low, middle, high = map(_number, np.quantile(np.array(values, float), [0.25, 0.5, 0.75]))
    return f"{middle} ({low} to {high})"


def _time(value: float, unit: str, wanted: str) -> str:
    if np.isnan(value):
        return "not reached"
    factor = conversion(unit, wanted)
    return (f"{_number(value * factor)} {wanted}" if factor else f"{_number(value)} {unit}").strip()


def flow_rows(cohorts: Sequence[Cohort]) -> Iterator[Row]:
    """A patient who is left out for several reasons counts under the first."""
    lost = []
    for cohort in cohorts:
        kept = set(cohort.followed.subjects)
        reasons = {name: list(filter(excludes_from_outcome, own)) or own for name, own in cohort.reasons.items()}
        lost.append(lost_to({name: own[:1] for name, own in reasons.items() if name not in kept}))
    yield ["Patients in any input file", *(f"{len(cohort.reasons):,}" for cohort in cohorts)]
    for reason in dict.fromkeys(reason for own in lost for reason in own):
        yield [f"Excluded: {reason.label}", *(f"{len(own.get(reason, ())):,}" for own in lost)]
    yield ["Included in the outcome analysis", *(f"{len(cohort.followed.subjects):,}" for cohort in cohorts)]


def _spelt_out(texts: list[str]) -> list[str]:
    """One cohort's F and M are another's female and male."""
    words = {word[0].casefold(): word for word in texts if word.casefold() in ("female", "male", "yes", "no")}
    return [words.get(text.casefold(), text) for text in texts]


def _column_rows(name: str, cohorts: Sequence[Cohort]) -> Iterator[Row]:
    columns = []
    for cohort in cohorts:
        known = {title.casefold(): own for title, own in (cohort.described | cohort.covariates).items()}
        with collect():  # the input check has warned of any that are paired by their order
            title = paired_covariates(list(cohorts[0].covariates), list(cohort.covariates)).get(name, name)
        own = known.get(title.casefold(), {})
        columns.append([own[subject] for subject in cohort.followed.subjects if subject in own])
    if any(map(is_categorical, columns)):
        texts = [[value if isinstance(value, str) else f"{value:g}" for value in own] for own in columns]
        spelt = iter(_spelt_out(as_spelt([text for own in texts for text in own])))
        counts = [Counter(next(spelt) for _ in own) for own in texts]
        for level in sorted(set().union(*counts), key=str.casefold):
            cells = (_share(own[level], own.total()) if own[level] else _NONE for own in counts)
            yield [f"{readable(name)}: {level}, n (%)", *cells]
    else:
        yield [f"{readable(name)}, median (IQR)", *(_quartiles(own) if own else _NONE for own in columns)]
    missing = [len(cohort.followed.subjects) - len(own) for cohort, own in zip(cohorts, columns, strict=True)]
    if any(missing):
        yield [f"{readable(name)}: missing, n", *(f"{count:,}" for count in missing)]


def characteristic_rows(cohorts: Sequence[Cohort], units: Sequence[str]) -> Iterator[Row]:
    """Of the patients who are analysed for the outcome. The first cohort's columns are shown."""
    for name in cohorts[0].covariates | cohorts[0].described:
        yield from _column_rows(name, cohorts)
    outcomes = [cohort.recorded() for cohort in cohorts]
    if outcomes[0].event is not None:
        yield ["Events, n (%)", *(_share(own.events().sum(), len(own.values)) for own in outcomes)]
        for label, flip in (("Median follow-up", 1), ("Median time to the event", 0)):
            times = (median_time(own.values, abs(own.events() - flip)) for own in outcomes)
            yield [label, *(_time(time, unit, units[0]) for time, unit in zip(times, units, strict=True))]
    elif set(outcomes[0].values.tolist()) <= {0, 1}:
        yield ["Positive outcome, n (%)", *(_share(own.values.sum(), len(own.values)) for own in outcomes)]
    else:
        yield ["Outcome, median (IQR)", *(_quartiles(own.values.tolist()) for own in outcomes)]
