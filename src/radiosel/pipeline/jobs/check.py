"""The first job of a run: checks every input, and keeps the tables in one parsed form for the later jobs."""

from radiosel.messages import collect, collected
from radiosel.pipeline.records.steps import Schedule
from radiosel.records.inputs import Checked, Measured
from radiosel.study.cohort import settle
from radiosel.study.config import Config
from radiosel.study.inspection import inspect
from radiosel.study.overview import overview


def run(schedule: Schedule, read: Config, *, checked: str, imaging: str = "", genomics: str = "") -> None:
    """``read`` holds the settings that bear on what is written. The rest are checked too, to fail early."""
    study = inspect(schedule.config, voxels=False)
    if matrix := study.inputs.phenotypes:
        Measured(study.cut("imaging", matrix)).save(imaging)
    if matrix := study.inputs.genomics:
        sets = {name: sorted(members) for name, members in sorted(study.inputs.gene_sets.items())}
        Measured(study.cut("genomics", matrix), sets).save(genomics)
    roster = study.roster("outcome" in schedule.config)
    with collect():  # the cohort's job warns of the final cohort
        understood = overview(study, settle(roster), read)
    Checked(roster, study.spellings(), collected(), understood).save(checked)
