"""Turns the authors' R data file into a table."""

import warnings

from radiosel.io.results import write_by_subject
from radiosel.messages import InputError
from radiosel.pipeline.job import Job, run


def convert(scores: str, table: str) -> None:
    import rdata

    try:
        with warnings.catch_warnings(action="ignore"):
            matrix = rdata.read_rda(scores)["pc_scores"]
        frame = matrix.to_pandas() if hasattr(matrix, "to_pandas") else matrix
    except Exception as error:  # rdata raises whatever its parser meets
        raise InputError(
            f"{scores}: is not the authors' file of scores ({error!r}). Delete it, and run again."
        ) from None
    write_by_subject(table, list(map(str, frame.index)), list(map(str, frame.columns)), frame.to_numpy(dtype=float))


def main(job: Job) -> None:
    convert(job.input["scores"], job.output["table"])


if __name__ == "__main__":
    run(main, snakemake)
