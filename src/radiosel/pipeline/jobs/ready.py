"""Ready phenotypes or pathway scores, cut to the cohort."""

from radiosel.io.results import write_by_subject
from radiosel.pipeline.records.inputs import Measured, Members


def run(*, given: str, members: str, table: str) -> None:
    matrix, subjects = Measured.load(given).matrix, Members.load(members).subjects
    write_by_subject(table, subjects, matrix.columns, matrix.take_rows(subjects))
