"""Reads expression and gene sets together, since each shows where the other's genes are, and gives them one naming."""

from collections.abc import Collection
from pathlib import Path

from radiosel.genomics.checks import require_scale, require_scorable_set, require_shared_genes
from radiosel.io.expression import read_expression, renamed_genes
from radiosel.io.gene_map import GeneMap, read_gene_map
from radiosel.io.gene_sets import Listing, gene_sets_of, read_listings
from radiosel.io.matrices import note_unused
from radiosel.io.matrix import Matrix
from radiosel.messages import Problems, counted, examples, note, warn
from radiosel.study.config import Config
from radiosel.study.duplicates import Outcome

GeneSets = dict[str, frozenset[str]]


def _mapped(matrix: Matrix, sets: GeneSets, gene_map: GeneMap, source: object) -> tuple[Matrix, GeneSets]:
    listed, measured = set[str]().union(*sets.values()), matrix.rows
    rows, names = gene_map.renaming(measured, listed)
    matrix = renamed_genes(matrix, rows, source)
    genes = set(matrix.rows)
    note(
        f"{source}: the gene map renamed {sum(map(rows.__contains__, measured)):,} of the {len(measured):,} genes in "
        f"the expression table, and {len(listed & names.keys()):,} of the {len(listed):,} genes in the gene sets. Of "
        f"the genes in the sets, {sum(names.get(gene, gene) in genes for gene in listed):,} are now measured, compared "
        f"with {len(listed.intersection(measured)):,} without the map."
    )
    if doubtful := sorted(filter(gene_map.is_ambiguous, listed.union(measured))):
        note(
            f"{source}: names that could refer to several genes were not translated ({len(doubtful):,} in all): "
            f"{examples(doubtful)}."
        )
    return matrix, {name: frozenset(map(names.get, members, members)) for name, members in sets.items()}


def _suggest_map(genes: list[str], listed: set[str], source: object) -> None:
    if dotted := [gene for gene in genes if "." in gene and gene not in listed and gene.replace(".", "-") in listed]:
        note(
            f"{source}: R seems to have replaced hyphens with dots, which prevents {counted(len(dotted), 'gene')} from "
            f"matching the gene sets: {examples(dotted, 3)}. To fix this, and outdated symbols too, set "
            "genomics.gene_map to hgnc_complete_set.txt from https://www.genenames.org/download."
        )


def read_genes(
    genomics: Config, known: Collection[str], outcome: Outcome, inherited: Collection[str] = ()
) -> tuple[Matrix, GeneSets]:
    """Subjects x genes, and the sets. ``known`` are the other inputs' subjects, and ``inherited`` the study's keys."""
    problems, path = Problems(), Path(genomics["expression"])
    listings: list[Listing] = []
    gene_map, matrix = None, None
    with problems.catch():
        listings = read_listings([Path(each) for each in genomics["gene_sets"]])
    names = set[str]().union(*(listing.names for listing in listings))
    with problems.catch():
        if "gene_map" in genomics:
            gene_map = read_gene_map(Path(genomics["gene_map"]), names)
            names = gene_map.names_for(names)
    with problems.catch():
        found = read_expression(path, names, known, genomics["scale"]).transposed()
        # An outcome may be named after a gene, as a stain is. Then its values decide.
        named = [name for name in found.columns if name in outcome.titles and name not in names]
        note_unused(dict.fromkeys(named, "the outcome"), path)
        matrix = outcome.removed_from(found.without(named), path)[0].transposed()
        with problems.catch(str(path)):
            require_scale(matrix.values, genomics["scale"], matrix.rows, matrix.columns)
    sets: GeneSets = {}
    with problems.catch():
        measured = set(matrix.rows if matrix else ())
        sets = gene_sets_of(listings, gene_map.names_for(measured) if gene_map else measured)
    if matrix and sets and (gene_map or "gene_map" not in genomics):
        if gene_map and "gene_map" in inherited and gene_map.takes_for_probes(matrix.rows):
            warn(
                f"{path}: the rows are identified by numbers, which were translated as probes of the study's platform. "
                "Probe numbers differ between platforms, so set this cohort's genomics.gene_map to the table of its "
                "own platform, even if that is the same file."
            )
        if gene_map:
            matrix, sets = _mapped(matrix, sets, gene_map, genomics["gene_map"])
        listed = set[str]().union(*sets.values())
        with problems.catch(str(path)):
            require_shared_genes(matrix.rows, listed)
            require_scorable_set(matrix.rows, sets.values(), genomics.get("min_size", 1))
        if not gene_map:
            _suggest_map(matrix.rows, listed, path)
    problems.stop_if_any()
    assert matrix
    return matrix.transposed(), sets
