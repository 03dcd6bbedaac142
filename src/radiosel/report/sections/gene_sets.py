"""The gene sets that were scored, and how well they were covered."""

from collections.abc import Iterator, Mapping
from typing import Any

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
        f"Gene sets with at least {genomics['min_size']} of the {genes:,} usable genes were scored within this cohort "
        f"by GSVA (Hänzelmann et al. 2013; {_KERNELS[genomics['scale']]})."
    )


def section(results: Results) -> Section:
    if not results.has("genomics/gene_sets.tsv"):
        return Section(methods=["Pathway scores were supplied as a table."])
    genes = Scored.load(results.path("work/genomics.npz")).genes
    with_interval = [row["pathway"] for row in results.rows("inference/intervals.tsv")]
    with_interval += [row.pathway for row in results.selection.consensus.rows]
    shown = {"gene_sets": results.rows("genomics/gene_sets.tsv"), "genes": genes, "names": with_interval}
    return Section("Gene sets", shown, methods=list(_methods(results.config["genomics"], genes)))
