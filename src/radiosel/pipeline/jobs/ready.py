"""Ready phenotypes or pathway scores, cut to the cohort."""

from radiosel.io.results import write_by_subject
from radiosel.records.inputs import Measured, Members


def run(*, given: str, members: str, table: str) -> None:
    matrix, wanted = Measured.load(given).matrix, Members.load(members)
    columns = wanted.parts or matrix.columns
    write_by_subject(table, wanted.subjects, columns, matrix.take(wanted.subjects, columns))
