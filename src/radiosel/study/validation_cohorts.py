"""Reads and checks the validation cohorts with the study, for `radiosel check` and for a run alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from radiosel.io.name_lists import few_names
from radiosel.messages import InputError, Problems, about, counted, examples, located, note, warn
from radiosel.outcomes import model_of
from radiosel.study.cohort import Cohort
from radiosel.study.comparability import require_other_patients, shared_covariates
from radiosel.study.config import Config, validation_config
from radiosel.study.inspection import Study, inspect, review_cohort
from radiosel.study.same_patients import Profiles, same_outcomes, same_samples, scale_of
from radiosel.study.time_units import conversion, unit_of, warn_of_unit

_FAR_FOLLOW_UP = 6  # times; the units differ by 7 or more, but for weeks and months


@dataclass(frozen=True)
class Reference:
    """What another cohort is compared with."""

    cohort: Cohort
    spellings: Mapping[str, Sequence[str]]
    outcome: Config
    profiles: Profiles

    @classmethod
    def of(cls, study: Study, cohort: Cohort, config: Config) -> "Reference":
        assert study.inputs.genomics
        names = [study.names["genomics"][subject] for subject in cohort.subjects]
        return cls(
            cohort,
            study.spellings(),
            config["outcome"],
            Profiles(study.inputs.genomics, names, scale_of(config["genomics"])),
        )


@dataclass(frozen=True)
class ValidationCohort:
    name: str
    config: Config  # its own sections, with the horizon that applies to it
    study: Study
    cohort: Cohort


def with_horizon(own: Config, outcome: Config, study: Cohort) -> Config:
    """A cohort's sections with the horizon of the ``study``, whose ``outcome`` this is, unless it has its own."""
    horizon = model_of(outcome).describe(study.recorded()).horizon
    if not horizon or not (factor := own["inherited"].get("horizon_factor")):
        return own
    if factor != 1:
        note(
            f"The study's horizon, {horizon:,g} {unit_of(outcome)}, was converted to {horizon * factor:,g} "
            f"{unit_of(own['outcome'])}."
        )
    return own | {"outcome": own["outcome"] | {"horizon": horizon * factor}}


def _pairs(found: Mapping[str, str]) -> str:
    return few_names((f"{theirs} as {ours}" for theirs, ours in found.items()), "Patients who appear in two cohorts")


def _require_other_samples(study: Reference, other: Reference) -> None:
    require_other_patients(study.cohort, study.spellings, other.cohort, other.spellings)
    copies, alike = same_samples(study.profiles, other.profiles)
    fix = "This would make the validation too optimistic. Remove them from this cohort's clinical table."
    if copies:
        listed = examples((f"{theirs} as {ours}" for theirs, ours in copies.items()), 10)
        raise InputError(
            "This cohort has the same expression values or pathway scores as the study for "
            f"{counted(len(copies), 'patient')}: {listed}. {fix}"
        )
    if alike:
        warn(
            f"The expression of {counted(len(alike), 'patient')} matches that of patients in the study so closely that "
            f"they are probably the same tumours: {_pairs(alike)}. {fix}"
        )
    elif shared := same_outcomes(study.cohort, other.cohort):
        warn(
            f"{shared:,} of this cohort's outcomes are identical to outcomes in the study, so these may be the same "
            f"patients under different IDs. {fix}"
        )


def _warn_of_other_unit(study: Reference, other: Reference) -> None:
    """Only where the cohort's unit is taken to be the study's."""
    factor = conversion(unit_of(study.outcome), unit_of(other.outcome)) or 1
    here, there = (np.quantile(each.cohort.recorded().values, 0.9) for each in (study, other))
    if not 1 / _FAR_FOLLOW_UP < there / (factor * here) < _FAR_FOLLOW_UP:
        warn(
            f"The 90th percentile of the follow-up times is {there:,.4g} in this cohort and {here:,.4g} in the study, "
            "so they seem to be in different units. Set outcome.time_unit for both."
        )


def _read(name: str, own: Config, study: Reference | None) -> ValidationCohort:
    """``own`` is from ``validation_config``. Without the ``study``, whose inputs have problems, it is checked alone."""
    with located(f"validation {name}"), about(f"Validation in {name}"):
        own = with_horizon(own, study.outcome, study.cohort) if study else own
        cohort = review_cohort(inputs := inspect(own), own)
        warn_of_unit(cohort.outcome, own["outcome"])
        if study:
            other, problems = Reference.of(inputs, cohort, own), Problems()
            with problems.catch():
                _require_other_samples(study, other)
            with problems.catch():
                shared_covariates(study.cohort, cohort)
            problems.stop_if_any()
            if "time" in own["outcome"] and own["inherited"]["time_unit"]:
                _warn_of_other_unit(study, other)
    return ValidationCohort(name, own, inputs, cohort)


def _warn_of_overlap(first: ValidationCohort, second: ValidationCohort) -> None:
    one, other = (Reference.of(each.study, each.cohort, each.config).profiles for each in (first, second))
    copies, alike = same_samples(one, other)
    if found := copies | alike:
        warn(
            f"The validation cohorts {second.name} and {first.name} seem to share {counted(len(found), 'patient')}, "
            f"judging by their expression: {_pairs(found)}. If so, they are not independent validations. Keep each "
            "patient in only one cohort."
        )


def read_validations(config: Config, study: Reference | None, problems: Problems) -> list[ValidationCohort]:
    cohorts: list[ValidationCohort] = []
    for entry in config.get("validation", ()):
        with problems.catch():
            cohorts.append(_read(entry["name"], validation_config(config, entry), study))
            for earlier in cohorts[:-1]:
                _warn_of_overlap(earlier, cohorts[-1])
    return cohorts


def inspect_study(config: Config, voxels: bool = True) -> Study:
    """If the study's inputs have problems, those of the validation cohorts are reported with them."""
    problems = Problems()
    with problems.catch():
        return inspect(config, voxels)
    read_validations(config, None, problems)
    raise InputError(*problems.found)


def inspect_all(config: Config) -> tuple[Study, Cohort, list[ValidationCohort]]:
    """All that a run checks before it computes anything, and the images' voxels."""
    study, problems = inspect_study(config), Problems()
    cohort = review_cohort(study, config)
    warn_of_unit(cohort.outcome, config.get("outcome", {}))
    others = read_validations(config, Reference.of(study, cohort, config), problems) if config.get("validation") else []
    problems.stop_if_any()
    return study, cohort, others
