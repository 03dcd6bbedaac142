"""Writes the sample sheet of the paper's scans."""

from pathlib import Path

from radiosel.pipeline.planning.plan import paper_scans
from radiosel.study.sample_sheet import write_sample_sheet
from radiosel.study.scan_folder import SEQUENCES


def run(folder: str, *, sheet: str) -> None:
    write_sample_sheet(Path(sheet), paper_scans(folder), list(SEQUENCES))
