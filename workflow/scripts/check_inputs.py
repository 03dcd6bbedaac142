"""The first job of a run: checks every input, and keeps the tables in one parsed form for the later jobs."""

from radiosel.messages import collect
from radiosel.pipeline.job import Job, run
from radiosel.records.inputs import Checked, Measured
from radiosel.study.cohort import settle
from radiosel.study.overview import overview
from radiosel.study.validation_cohorts import inspect_study


def main(job: Job) -> None:
    """The settings bear on what is written. The rest of the config is checked too, to fail early."""
    config = job.params.config
    study = inspect_study(config, voxels=False)
    if matrix := study.inputs.phenotypes:
        Measured(study.cut("imaging", matrix)).save(job.output["phenotypes"])
    if matrix := study.inputs.genomics:
        sets = {name: sorted(members) for name, members in sorted(study.inputs.gene_sets.items())}
        Measured(study.cut("genomics", matrix), sets).save(job.output["genomics"])
    roster = study.roster("outcome" in config)
    with collect():  # the cohort's job warns of the final cohort
        understood = overview(study, settle(roster), job.settings)
    Checked(roster, study.spellings(), understood, study.checks).save(job.output["checked"])


if __name__ == "__main__":
    run(main, snakemake)
