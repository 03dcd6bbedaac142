"""The gene sets that were scored, and how well they were covered."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from statistics import median
from typing import Any

from radiosel.messages import counted
from radiosel.records.descriptions import MOST_CLUSTERS
from radiosel.records.stages import Scored
from radiosel.report.numbers import listed
from radiosel.report.results import Results, Row
from radiosel.report.section import Section

_KERNELS = {"log": "Gaussian kernel", "counts": "Poisson kernel", "linear": "Gaussian kernel on log2(x + 1)"}


def _methods(genomics: Mapping[str, Any], genes: int, sets: Sequence[Row]) -> Iterator[str]:
    if "gene_map" in genomics:
        yield (
            "Gene names in the expression data and the gene sets were mapped to common symbols, except ambiguous ones."
        )
    yield (
        "Pathway scores were computed within this cohort by gene set variation analysis (GSVA; Hänzelmann et al. "
        f"2013), with a {_KERNELS[genomics['scale']]}. They used the {genes:,} genes that were measured in every "
        f"patient and were not constant, and the gene sets that had at least {genomics['min_size']} of those genes."
    )
    scored, files = [row for row in sets if row["scored"]], listed([Path(path).name for path in genomics["gene_sets"]])
    yield (
        f"Of the {counted(len(sets), 'gene set')} in {files}, {len(scored):,} could be scored, from a median of "
        f"{median(row['usable_genes'] / row['genes'] for row in scored):.0%} of their genes."
    )


def section(results: Results) -> Section:
    if not results.has("genomics/gene_sets.tsv"):
        return Section(methods=["Pathway scores were supplied as a table."])
    genes = Scored.load(results.path("work/genomics.npz")).genes
    named = [row["pathway"] for row in results.rows("inference/intervals.tsv")]
    named += [*(row.pathway for row in results.selection.consensus.rows), *results.selection.leads[:MOST_CLUSTERS]]
    shown = {"gene_sets": (sets := results.rows("genomics/gene_sets.tsv")), "genes": genes, "names": named}
    return Section("Gene sets", shown, methods=list(_methods(results.config["genomics"], genes, sets)))
