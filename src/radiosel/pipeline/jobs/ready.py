"""Ready phenotypes or pathway scores, cut to the cohort."""

from radiosel.io.results import read_arrays, read_json, write_by_subject


def run(source: str, *, checked: str, cohort: str, table: str) -> None:
    details, arrays = read_arrays(checked, prefix=source)
    members = read_json(cohort)
    write_by_subject(table, members["subjects"], details["columns"][source], arrays[source][members["rows"]])
