"""What makes a validation cohort comparable with the study: other patients, and the same covariates."""

from collections.abc import Mapping, Sequence

import numpy as np

from radiosel.arrays import Array
from radiosel.io.name_lists import few_names
from radiosel.io.names import patient_key
from radiosel.io.tables import fold
from radiosel.messages import InputError, counted, examples, note, warn
from radiosel.study.cohort import Cohort
from radiosel.study.covariates import categories, is_categorical

Names = Mapping[str, Sequence[str]]  # subject -> what the inputs call them
_FAR = 4  # standard deviations between two cohorts' means


def require_other_patients(study: Cohort, study_names: Names, other: Cohort, other_names: Names) -> None:
    """Bare numbers name different patients in different tables, unless their outcomes are the same too."""

    def keys(cohort: Cohort, names: Names) -> dict[str, str]:
        return {patient_key(name): subject for subject in cohort.subjects for name in (subject, *names[subject])}

    def outcomes(cohort: Cohort) -> dict[str, float]:
        return dict(zip(cohort.followed.subjects, cohort.recorded().values.tolist(), strict=True))

    ours, theirs = keys(study, study_names), keys(other, other_names)
    shared = sorted(ours.keys() & theirs.keys())
    both = {theirs[key] for key in shared if not key.isdigit()}
    if not both and len(shared) >= 10:
        here, there = outcomes(study), outcomes(other)
        same = {theirs[key] for key in shared if here.get(ours[key]) == there[theirs[key]]}
        both = same if len(same) > 0.95 * len(shared) else both
    if both:
        raise InputError(
            f"{counted(len(both), 'patient')} of this cohort also took part in the study: {examples(sorted(both))}. "
            "This would make the validation too optimistic. Remove them from this cohort's clinical table or, if they "
            "are different patients with the same IDs, change their IDs."
        )


def paired_covariates(ours: Sequence[str], theirs: Sequence[str]) -> dict[str, str]:
    """By name, and the rest in the order of the config if there are equally many."""
    pairs = {name: match for name in ours for match in theirs if fold(name) == fold(match)}
    left, right = [name for name in ours if name not in pairs], [name for name in theirs if name not in pairs.values()]
    if left and len(left) == len(right):
        pairs |= dict(zip(left, right, strict=True))
        warn(
            "Some covariates have different names in this cohort and in the study, and were paired by their order in "
            f"the config: {examples(f'{pairs[name]} as {name}' for name in left)}. Check that the pairs are right."
        )
    elif left:
        note(
            f"This cohort lacks the covariates {examples(left)}, so the models that are validated in it were fitted in "
            "the study without them."
        )
    return pairs


def shared_covariates(study: Cohort, other: Cohort) -> tuple[Array, Array]:
    """Both cohorts' columns in the study's coding."""
    columns: list[tuple[Array, Array]] = []
    for name, match in paired_covariates(list(study.covariates), list(other.covariates)).items():
        ours = [study.covariates[name][subject] for subject in study.followed.subjects]
        theirs = [other.covariates[match][subject] for subject in other.followed.subjects]
        if is_categorical(ours) != is_categorical(theirs):
            raise InputError(
                f"The covariate '{match}' is categorical in one cohort and numeric in the other. Code it the same way "
                "in both."
            )
        if not is_categorical(ours):
            columns.append((here := np.array(ours), there := np.array(theirs)))
            if abs(there.mean() - here.mean()) > _FAR * here.std() > 0:
                warn(
                    f"The covariate '{match}' has a mean of {there.mean():.3g} in this cohort, but {here.mean():.3g} "
                    "in the study. Check that it has the same unit in both."
                )
            continue
        here, there = categories(ours), categories(theirs)
        if (unseen := ~np.isin(there, here)).any():
            warn(
                f"The covariate '{name}' has categories that do not occur in the study: "
                f"{few_names(np.unique(there[unseen]), f'Categories of {name} that do not occur in the study')}. For "
                f"{counted(int(unseen.sum()), 'patient')}, the predictions therefore use the study's average for this "
                f"covariate. Spell the categories as in the study: {examples(np.unique(here))}."
            )
        columns += [
            (here == level, np.where(unseen, np.mean(here == level), there == level)) for level in np.unique(here)[1:]
        ]
    ours_table, theirs_table = (
        np.array([pair[side] for pair in columns], dtype=float).reshape(len(columns), len(cohort.followed.subjects)).T
        for side, cohort in enumerate((study, other))
    )
    return ours_table, theirs_table
