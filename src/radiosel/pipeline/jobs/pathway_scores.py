"""GSVA on the analysis cohort."""

from radiosel.genomics.scores import score_pathways
from radiosel.io.results import write_by_subject, write_table
from radiosel.messages import collected, located
from radiosel.records.inputs import Measured, Members
from radiosel.records.stages import Scored


def run(
    min_size: int,
    scale: str,
    source: str,
    threads: int,
    *,
    given: str,
    members: str,
    scores: str,
    gene_sets: str,
    genes: str,
    summary: str,
) -> None:
    measured, subjects = Measured.load(given), Members.load(members).subjects
    names, sets, expression = measured.matrix.columns, measured.gene_sets, measured.matrix.take_rows(subjects).T
    del measured
    with located(source):
        scored = score_pathways(expression, names, sets, min_size, scale, threads)
    write_by_subject(scores, subjects, scored.pathways, scored.scores)
    rows = ((name, size, usable, not reason, reason) for name, size, usable, reason in scored.coverage)
    write_table(gene_sets, ["pathway", "genes", "usable_genes", "scored", "reason"], rows)
    write_table(genes, ["gene", "reason"], sorted(scored.dropped_genes.items()))
    Scored(len(names) - len(scored.dropped_genes), collected()).save(summary)
