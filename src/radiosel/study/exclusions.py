"""Asks whether the patients who are left out are many, or differ in their outcome from those who are kept."""

import math
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from radiosel.arrays import Array
from radiosel.messages import examples, warn
from radiosel.ranks import ranks
from radiosel.reasons import NOT_IMAGED, Cause, Reason, lost_to

_LEVEL = 0.001  # several reasons are tested, and a warning should be rare where nothing is wrong
_LEAST_DIFFERENCE = (
    0.15  # in the share of events, or twice that in the chance of ranking higher; below it, bias is small
)
_LARGE_SHARE, _FEWEST = 0.3, 5
# No patient is lost by these, or it is by design, or another warning says so.
_UNTESTED = (Cause.NOT_PRIMARY, Cause.SAME_PATIENT, Cause.SEPARATE, Cause.UNDATED_EVENT)
Reasons = Mapping[str, Sequence[Reason]]


def excludes_from_outcome(reason: Reason) -> bool:
    """Whether it keeps a patient out of the outcome's analysis even where imaging is not needed for that."""
    lacks = (
        Cause.ABSENT,
        Cause.NO_VALUE,
        Cause.NO_TIME,
        Cause.UNDATED_EVENT,
        Cause.MISSING_GENES,
        Cause.MISSING_SCORES,
    )
    return reason.cause in lacks and reason != NOT_IMAGED


def fisher_p(yes: int, size: int, all_yes: int, total: int) -> float:
    """Twice the smaller tail of the hypergeometric distribution. scipy.stats takes too long to import."""
    counts = np.arange(max(0, size + all_yes - total), min(size, all_yes) + 1)
    k = counts[:-1].astype(float)
    steps = np.log((all_yes - k) * (size - k)) - np.log((k + 1) * (total - all_yes - size + k + 1))
    logs = np.concatenate([[0], np.cumsum(steps)])
    chances = np.exp(logs - logs.max())
    return float(min(2 * min(chances[counts <= yes].sum(), chances[counts >= yes].sum()) / chances.sum(), 1))


def _shares_differ(lost: Array, kept: Array) -> bool:
    p_value = fisher_p(int(lost.sum()), len(lost), int(lost.sum() + kept.sum()), len(lost) + len(kept))
    return p_value < _LEVEL and abs(lost.mean() - kept.mean()) >= _LEAST_DIFFERENCE


def _shift(scores: Array, count: int) -> int:
    """By Wilcoxon's rank-sum test: 1 if the first ``count`` scores are higher than the rest, -1 if lower, else 0."""
    order, total = ranks(scores[:, None])[:, 0], len(scores)
    gap = order[:count].mean() - order[count:].mean()
    error = order.std(ddof=1) * math.sqrt(1 / count + 1 / (total - count))
    differ = (
        error > 0 and math.erfc(abs(gap) / error / math.sqrt(2)) < _LEVEL and 2 * abs(gap) / total >= _LEAST_DIFFERENCE
    )
    return int(np.sign(gap)) * differ


def _log_rank_scores(time: Array, event: Array) -> Array:
    times, place = np.unique(time, return_inverse=True)
    at_risk = len(time) - np.searchsorted(np.sort(time), times)
    return np.asarray(event - np.cumsum(np.bincount(place, event) / at_risk)[place])


def _difference(
    lost: Sequence[str], kept: Sequence[str], values: Mapping[str, float], events: Mapping[str, float]
) -> str:
    """How the outcome of those ``lost`` differs, as far as it is known. Empty if it does not."""
    if marks := events or (values if set(values.values()) <= {0, 1} else {}):
        out, within = (np.array([marks[name] for name in own if name in marks]) for own in (lost, kept))
        yes, no = ("had an event", "are censored") if events else ("are positive", "are negative")
        if len(out) and _shares_differ(out, within):
            code, word = (1, yes) if out.mean() > within.mean() else (0, no)
            return (
                f"{np.sum(out == code):,} of {len(out):,} {word}, compared with {np.sum(within == code):,} of "
                f"{len(within):,}"
            )
        if events and len(lost) - len(out) >= _FEWEST and np.ptp(within) == 0:
            return f"their status is not known, whereas all of the included patients {yes if within[0] else no}"
        if not events:
            return ""
    known = [name for name in lost if name in values and (not events or (name in events and values[name] > 0))]
    if not known:
        return ""
    scores = np.array([values[name] for name in (*known, *kept)])
    if events:
        scores = -_log_rank_scores(scores, np.array([events[name] for name in (*known, *kept)]))
    words = (
        ("", "they have longer survival", "they have shorter survival")
        if events
        else ("", "their values are higher", "their values are lower")
    )
    return words[_shift(scores, len(known))]


def _advice(reason: Reason, times: Sequence[str]) -> str:
    if reason == NOT_IMAGED:
        return "Set cohort: all to include them in the outcome analysis."
    if reason.cause == Cause.ABSENT:
        return (
            "Check that their IDs are spelt the same in all input files. If they are not part of the study, remove "
            "their rows."
        )
    if reason.cause == Cause.NO_VALUE and times and times[0] in reason.details[0]:
        return (
            "If their time is recorded in another column, such as the last follow-up, add that column to outcome.time. "
            "If it is in another table, such as the GDC's follow_up.tsv, add that table to clinical.table."
        )
    return (
        "Fill in the missing values, or remove that column from the analysis. If neither is possible, report this as a "
        "limitation."
    )


def warn_of_selective_loss(
    reasons: Reasons,
    kept: Sequence[str],
    values: Mapping[str, float],
    events: Mapping[str, float],
    times: Sequence[str],
) -> bool:
    """``values`` and ``events`` are those of everyone who has them, and ``times`` the titles of the time columns."""
    used, warned = set(kept), False
    lost = {name: [r for r in own if r.cause not in _UNTESTED] for name, own in reasons.items() if name not in used}
    groups = [(f"reason: {reason.label}", _advice(reason, times), names) for reason, names in lost_to(lost).items()]
    everyone = [name for name, own in lost.items() if own]
    groups += [
        ("for several reasons", "After a run, cohort/subjects.tsv gives the reason for each patient.", everyone)
    ] * (len(groups) > 1)
    for why, advice, names in groups:
        if not (warned and names is everyone) and (difference := _difference(names, kept, values, events)):
            warned = True
            warn(
                f"The {len(names):,} excluded patients ({why}) differ in their outcome from the included patients: "
                f"{difference}. This can bias every estimate. {advice}"
            )
    return warned


def warn_of_large_loss(reasons: Reasons, members: Collection[str], kept: Collection[str], having: str) -> bool:
    """``members`` are the patients of one input, who are ``having`` something."""
    lost = {name: list(filter(excludes_from_outcome, reasons[name])) for name in sorted(members)}
    lost = {name: own for name, own in lost.items() if own and name not in kept}
    if len(lost) < max(_FEWEST, _LARGE_SHARE * len(members)):
        return False
    reason, names = next(iter(lost_to(lost).items()))
    warn(
        f"Of the {len(members):,} patients {having}, {len(lost):,} are excluded. The most common reason, which applies "
        f"to {len(names):,} of them ({examples(names, 3)}), is: {reason.label}. {_advice(reason, ())}"
    )
    return True
