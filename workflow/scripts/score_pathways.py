"""GSVA on the analysis cohort."""

from radiosel.genomics.scores import score_pathways
from radiosel.io.results import write_by_subject, write_table
from radiosel.messages import located
from radiosel.pipeline.job import Job, run
from radiosel.records.inputs import Measured, Members
from radiosel.records.stages import Scored


def main(job: Job) -> None:
    measured, subjects = Measured.load(job.input["given"]), Members.load(job.input["members"]).subjects
    names, sets, expression = measured.matrix.columns, measured.gene_sets, measured.matrix.take_rows(subjects).T
    del measured
    genomics = job.settings["genomics"]
    with located(genomics["expression"]):
        scored = score_pathways(expression, names, sets, genomics["min_size"], genomics["scale"], job.threads)
    write_by_subject(job.output["scores"], subjects, scored.pathways, scored.scores)
    rows = ((name, size, usable, not reason, reason) for name, size, usable, reason in scored.coverage)
    write_table(job.output["gene_sets"], ["pathway", "genes", "usable_genes", "scored", "reason"], rows)
    write_table(job.output["dropped"], ["gene", "reason"], sorted(scored.dropped_genes.items()))
    Scored(sorted(set(names) - scored.dropped_genes.keys())).save(job.output["summary"])


if __name__ == "__main__":
    run(main, snakemake)
