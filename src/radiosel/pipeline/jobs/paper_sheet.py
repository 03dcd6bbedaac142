"""Writes the sample sheet of the paper's scans."""

from pathlib import Path

from radiosel.study.sample_sheet import write_sample_sheet
from radiosel.study.scan_folder import SEQUENCES, paper_scans


def run(folder: str, found: object, *, sheet: str) -> None:
    """``found`` is what the planner saw in the folder, so that a new scan runs this again."""
    write_sample_sheet(Path(sheet), paper_scans(folder), list(SEQUENCES))
