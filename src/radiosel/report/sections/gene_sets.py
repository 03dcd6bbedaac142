"""The gene sets that were scored, and how well they were covered."""

from collections.abc import Iterator, Mapping
from typing import Any

from radiosel.records.descriptions import MOST_CLUSTERS
from radiosel.records.stages import Scored
from radiosel.report.results import Results
from radiosel.report.section import Section

_KERNELS = {"log": "Gaussian kernel", "counts": "Poisson kernel", "linear": "Gaussian kernel on log2(x + 1)"}


def _methods(genomics: Mapping[str, Any], genes: int) -> Iterator[str]:
    if "gene_map" in genomics:
        yield (
            "Gene names in the expression data and the gene sets were mapped to common symbols, except ambiguous ones."
        )
    yield (
        "Pathway scores were computed within this cohort by gene set variation analysis (GSVA; Hänzelmann et al. "
        f"2013), with a {_KERNELS[genomics['scale']]}. They used the {genes:,} genes that were measured in every "
        f"patient and were not constant, and the gene sets that had at least {genomics['min_size']} of those genes."
    )


def section(results: Results) -> Section:
    if not results.has("genomics/gene_sets.tsv"):
        return Section(methods=["Pathway scores were supplied as a table."])
    genes = Scored.load(results.path("work/genomics.npz")).genes
    named = [row["pathway"] for row in results.rows("inference/intervals.tsv")]
    named += [*(row.pathway for row in results.selection.consensus.rows), *results.selection.leads[:MOST_CLUSTERS]]
    shown = {"gene_sets": results.rows("genomics/gene_sets.tsv"), "genes": genes, "names": named}
    return Section("Gene sets", shown, methods=list(_methods(results.config["genomics"], genes)))
