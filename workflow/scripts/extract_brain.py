"""Finds one subject's brain with deepbet, unless the sample sheet gives its mask."""

import numpy as np

from radiosel.pipeline.job import Job, run
from radiosel.records.scans import Extracted
from radiosel.study.brain_extraction import extract_brain, sequence_to_strip
from radiosel.study.sample_sheet import BRAIN_MASK
from radiosel.study.scans import open_quietly


def main(job: Job) -> None:
    (files,) = job.settings["files"].values()
    found = Extracted("", np.empty(0, np.uint8))
    if BRAIN_MASK not in files:
        scans = open_quietly(files, job.settings["imaging"])
        sequence = sequence_to_strip(scans.sequences)
        found = Extracted.of(sequence, extract_brain(scans.images[sequence]))
    found.save(job.output["brain"])


if __name__ == "__main__":
    run(main, snakemake)
