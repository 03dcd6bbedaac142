"""Reads every input that a config names, and gathers all their problems."""

from dataclasses import dataclass, field
from pathlib import Path

from radiosel.genomics.checks import require_scale, require_shared_genes
from radiosel.io.clinical import Clinical, read_clinical
from radiosel.io.expression import read_expression
from radiosel.io.gene_sets import read_gene_sets
from radiosel.io.matrices import Matrix, read_by_subject
from radiosel.messages import Problems, located, nearest
from radiosel.outcomes import model_of
from radiosel.reasons import Reason
from radiosel.study.config import Config, is_partial
from radiosel.study.sample_sheet import Scans, read_sample_sheet
from radiosel.study.scans import check_scans


@dataclass
class Inputs:
    sheet: list[Scans] = field(default_factory=list)
    unusable_scans: dict[str, list[Reason]] = field(default_factory=dict)
    volumes: dict[str, list[float]] = field(
        default_factory=dict
    )  # of each region in millilitres, where it is not empty
    set_aside: list[str] = field(default_factory=list)  # columns of the phenotypes' table that were not taken
    phenotypes: Matrix | None = None  # subjects in rows, as in genomics
    genomics: Matrix | None = None  # expression or ready scores
    gene_sets: dict[str, frozenset[str]] = field(default_factory=dict)
    clinical: Clinical | None = None


def _read_expression(genomics: Config, inputs: Inputs, problems: Problems) -> None:
    with problems.catch():
        inputs.gene_sets = read_gene_sets([Path(path) for path in genomics["gene_sets"]])
    listed = set[str]().union(*inputs.gene_sets.values())
    matrix = read_expression(Path(genomics["expression"]), listed)
    with problems.catch(genomics["expression"]):
        require_scale(matrix.values, genomics["scale"])
    if inputs.gene_sets:
        with located(genomics["expression"]):
            require_shared_genes(matrix.rows, listed)
        inputs.genomics = matrix.transposed()


def read_inputs(config: Config, problems: Problems) -> Inputs:
    inputs, imaging, genomics = Inputs(), config.get("imaging", {}), config.get("genomics", {})
    with problems.catch():
        if "samples" in imaging:
            inputs.sheet = read_sample_sheet(Path(imaging["samples"]), [each["name"] for each in imaging["sequences"]])
            checked = check_scans(inputs.sheet, imaging, is_partial(config), problems)
            inputs.unusable_scans, inputs.volumes = checked.unusable, checked.volumes
    with problems.catch():
        if "clinical" in config:
            inputs.clinical = read_clinical(
                config["clinical"], model_of(config["outcome"]).columns() if "outcome" in config else None
            )
    known = [scans.genomic_id or scans.subject for scans in inputs.sheet]
    known += inputs.clinical.subjects if inputs.clinical else []
    with problems.catch():
        if "expression" in genomics:
            _read_expression(genomics, inputs, problems)
        elif "scores" in genomics:
            inputs.genomics = read_by_subject(Path(genomics["scores"]), "pathway", known)
    with problems.catch():
        if "phenotypes" in imaging:
            inputs.phenotypes = read_by_subject(Path(imaging["phenotypes"]), "phenotype", known)
    if inputs.genomics:
        pathways = inputs.gene_sets or inputs.genomics.columns
        for name in config.get("selection", {}).get("always_include", []):
            if name not in pathways:
                problems.add(f"selection.always_include names '{name}', which is no pathway. {nearest(name, pathways)}")
    return inputs
