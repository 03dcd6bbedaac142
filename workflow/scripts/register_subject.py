"""Registers one subject's sequences to the one that the mask was drawn on."""

from radiosel.pipeline.job import Job, run
from radiosel.records.scans import Registered
from radiosel.study.placement import register_scans
from radiosel.study.scans import open_quietly


def main(job: Job) -> None:
    (files,) = job.settings["files"].values()
    Registered(register_scans(open_quietly(files, job.settings["imaging"]))).save(job.output["registered"])


if __name__ == "__main__":
    run(main, snakemake)
