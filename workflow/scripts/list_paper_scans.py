"""Writes the sample sheet of the paper's scans."""

from pathlib import Path

from radiosel.pipeline.job import Job, run
from radiosel.study.sample_sheet import write_sample_sheet
from radiosel.study.scan_folder import SEQUENCES, paper_scans


def main(job: Job) -> None:
    write_sample_sheet(Path(job.output["sheet"]), paper_scans(job.settings["folder"]), list(SEQUENCES))


if __name__ == "__main__":
    run(main, snakemake)
