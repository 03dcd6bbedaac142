"""Joins the coverage study's chunks, and summarizes each cell."""

from radiosel.io.results import write_table
from radiosel.messages import counted, warn
from radiosel.pipeline.job import Job, run
from radiosel.pipeline.replicates import read_replicates
from radiosel.records.stages import SimulationDesign
from radiosel.simulation.study import summarize


def main(job: Job) -> None:
    source = SimulationDesign.load(job.input["design"]).source
    frame = read_replicates(job.input.all("chunks")).astype({"selected": float, "true_signals": float})
    cells = summarize(frame)
    for path, table in ((job.output["replicates"], frame), (job.output["summary"], cells)):
        write_table(path, [*table, "design"], ((*row, source) for row in table.itertuples(index=False, name=None)))
    if failed := int(cells.failed[~cells.method.str.startswith("split")].sum()):
        warn(f"{counted(failed, 'simulated analysis run')} gave no interval; see the summary's column 'failed'.")


if __name__ == "__main__":
    run(main, snakemake)
