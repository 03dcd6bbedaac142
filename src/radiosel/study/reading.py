"""Reads every input that a config names, and gathers all their problems."""

from dataclasses import dataclass, field
from pathlib import Path

from radiosel.io.clinical import Clinical, outcome_columns, read_clinical
from radiosel.io.clinical_rows import Sites, sites_in
from radiosel.io.matrix import Matrix
from radiosel.io.tables import read_table
from radiosel.io.wildcards import label_of
from radiosel.messages import Problems, collect, examples, nearest, warn
from radiosel.outcomes import model_of
from radiosel.reasons import Reason
from radiosel.study.config import Config, is_partial
from radiosel.study.duplicates import Outcome, warn_of_twins
from radiosel.study.features import read_phenotypes, read_scores
from radiosel.study.genes import read_genes
from radiosel.study.sample_sheet import MASK, Scans, read_sample_sheet
from radiosel.study.scans import check_scans


@dataclass
class Inputs:
    sheet: list[Scans] = field(default_factory=list)
    unusable_scans: dict[str, list[Reason]] = field(default_factory=dict)
    volumes: dict[str, list[float]] = field(default_factory=dict)  # of each region in millilitres
    set_aside: list[str] = field(default_factory=list)  # columns of the phenotypes' table that were not taken
    phenotypes: Matrix | None = None  # subjects in rows, as in genomics
    families: dict[str, str] = field(default_factory=dict)  # phenotype -> the name of the table that it came from
    imaging_sites: dict[str, Sites] = field(default_factory=dict)  # by the table whose columns they are
    genomics: Matrix | None = None  # expression or pathway scores
    gene_sets: dict[str, frozenset[str]] = field(default_factory=dict)
    clinical: Clinical | None = None


def _outcome(config: Config, inputs: Inputs) -> Outcome:
    """Under every name by which a table may know the subjects."""
    if not (clinical := inputs.clinical) or "outcome" not in config:
        return Outcome([], [])
    aliases = {scans.subject: scans.genomic_id for scans in inputs.sheet if scans.genomic_id}
    values = [{aliases.get(s, s): value for s, value in own.items()} for own in (clinical.outcome, clinical.event)]
    return Outcome(outcome_columns(config["outcome"]), values)


def _warn_of_genes(phenotypes: list[str], genes: list[str], source: object) -> None:
    if 2 * len(shared := sorted(set(phenotypes).intersection(genes))) > len(phenotypes):
        warn(
            f"{source}: most of its columns also appear in the expression or pathway score table "
            f"({examples(shared, 3)}). Check that it is the table of imaging features."
        )


def _sites_of_sheet(path: Path) -> Sites:
    with collect():  # its repairs were noted when it was read as a sheet
        table = read_table(path, ["subject", MASK])
    return sites_in(table, [cells["subject"] for _, cells in table.records(["subject"])])


def read_inputs(config: Config, problems: Problems, voxels: bool) -> Inputs:
    inputs, imaging, genomics = Inputs(), config.get("imaging", {}), config.get("genomics", {})
    with problems.catch():
        if "samples" in imaging:
            inputs.sheet = read_sample_sheet(Path(imaging["samples"]), [each["name"] for each in imaging["sequences"]])
            checked = check_scans(inputs.sheet, imaging, is_partial(config), problems, voxels)
            inputs.unusable_scans, inputs.volumes = checked.unusable, checked.volumes
    if inputs.sheet:
        inputs.imaging_sites[imaging["samples"]] = _sites_of_sheet(Path(imaging["samples"]))
    with problems.catch():
        if "clinical" in config:
            inputs.clinical = read_clinical(
                config["clinical"],
                model_of(config["outcome"]).columns() if "outcome" in config else None,
                config.get("inherited"),
            )
    with problems.catch():
        if (clinical := inputs.clinical) and "outcome" in config:
            Outcome([], [clinical.outcome, clinical.event]).require_apart(
                clinical.covariates, label_of(config["clinical"]["table"])
            )
    known = [scans.genomic_id or scans.subject for scans in inputs.sheet]
    known += inputs.clinical.subjects if inputs.clinical else []
    outcome = _outcome(config, inputs)
    with problems.catch():
        if "expression" in genomics:
            inputs.genomics, inputs.gene_sets = read_genes(genomics, known, outcome, config.get("inherited", ()))
        elif "scores" in genomics:
            inputs.genomics = read_scores(Path(genomics["scores"]), known, outcome)
    with problems.catch():
        if "phenotypes" in imaging:
            known = known or (inputs.genomics.rows if inputs.genomics else [])
            found = read_phenotypes(imaging, known, outcome)
            inputs.phenotypes, inputs.set_aside = found.matrix, found.set_aside
            inputs.families, inputs.imaging_sites = found.families, found.sites
            warn_of_twins(inputs.phenotypes, label_of(imaging["phenotypes"]))
    if inputs.genomics and inputs.phenotypes:
        _warn_of_genes(inputs.phenotypes.columns, inputs.genomics.columns, label_of(imaging["phenotypes"]))
    if inputs.genomics:
        warn_of_twins(inputs.genomics, genomics.get("expression") or genomics["scores"])
        pathways = inputs.gene_sets or inputs.genomics.columns
        for name in config.get("selection", {}).get("always_include", []):
            if name not in pathways:
                problems.add(
                    f"selection.always_include names '{name}', which is not one of the pathways. "
                    f"{nearest(name, pathways)}"
                )
    return inputs
