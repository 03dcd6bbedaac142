"""Checks every validation cohort against the study, before anything is computed."""

from radiosel.messages import Problems, collect
from radiosel.pipeline.job import Job, run
from radiosel.records.inputs import Checked, CheckedValidation, Measured, ValidationPatients
from radiosel.study.cohort import settle
from radiosel.study.overview import overview
from radiosel.study.same_patients import Profiles, scale_of
from radiosel.study.time_units import unit_of
from radiosel.study.validation_cohorts import Reference, read_validations


def main(job: Job) -> None:
    checked, config, problems = Checked.load(job.input["checked"]), job.settings, Problems()
    with collect():  # the cohort's job warns of the final cohort
        cohort = settle(checked.roster)
    profiles = Profiles(Measured.matrix_in(job.input["genomics"]), cohort.subjects, scale_of(config["genomics"]))
    others = read_validations(config, Reference(cohort, checked.spellings, config["outcome"], profiles), problems)
    problems.stop_if_any()
    patients = [
        ValidationPatients(
            own.name, own.cohort, unit_of(own.config["outcome"]), overview(own.study, own.cohort, own.config)
        )
        for own in others
    ]
    CheckedValidation(patients).save(job.output["checked"])


if __name__ == "__main__":
    run(main, snakemake)
