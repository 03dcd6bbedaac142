"""Normalizes the images of a batch of subjects. The cohort's job reports each subject's warnings."""

from radiosel.messages import Problems, collect
from radiosel.pipeline.job import Job, run
from radiosel.pipeline.subject import measure_subject
from radiosel.records.scans import Extracted, Registered, ScanBatch


def main(job: Job) -> None:
    subjects, problems = {}, Problems()
    # With either of these, a batch is one subject.
    transforms = Registered.load(job.input["registered"]).transforms if job.input["registered"] else None
    brain = Extracted.load(job.input["brain"]) if job.input["brain"] else None
    for subject, files in job.settings["files"].items():
        with problems.catch(), collect():
            subjects[subject] = measure_subject(subject, job.settings["imaging"], files, transforms, brain)
    problems.stop_if_any()
    ScanBatch.of(subjects).save(job.output["scans"])


if __name__ == "__main__":
    run(main, snakemake)
