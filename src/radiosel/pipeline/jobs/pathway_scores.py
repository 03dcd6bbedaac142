"""GSVA on the analysis cohort."""

from radiosel.genomics.scores import score_pathways
from radiosel.io.results import read_arrays, read_json, write_by_subject, write_json, write_table
from radiosel.messages import collected, located
from radiosel.study.config import Config


def run(
    genomics: Config, threads: int, *, checked: str, cohort: str, scores: str, gene_sets: str, genes: str, summary: str
) -> None:
    details, arrays = read_arrays(checked, prefix="genomics")
    members, names = read_json(cohort), details["columns"]["genomics"]
    expression = arrays.pop("genomics")[members["rows"]].T
    with located(genomics["expression"]):
        scored = score_pathways(
            expression, names, details["gene_sets"], genomics["min_size"], genomics["scale"], threads
        )
    write_by_subject(scores, members["subjects"], scored.pathways, scored.scores)
    rows = ((name, size, usable, not reason, reason) for name, size, usable, reason in scored.coverage)
    write_table(gene_sets, ["pathway", "genes", "usable_genes", "scored", "reason"], rows)
    write_table(genes, ["gene", "reason"], sorted(scored.dropped_genes.items()))
    write_json(summary, {"genes": len(names) - len(scored.dropped_genes), "messages": collected()})
