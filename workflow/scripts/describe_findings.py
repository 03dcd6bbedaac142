"""Describes the findings and the patients. Nothing here is a test of a pathway."""

import numpy as np

from radiosel.arrays import Array
from radiosel.io.results import read_values, write_table
from radiosel.pipeline.job import Job, run
from radiosel.records.descriptions import MOST_CLUSTERS, Contrast, Described, PathwayProfile
from radiosel.records.inputs import Checked, Measured, Settled
from radiosel.records.stages import Components, Phenotyped, SelectionSummary
from radiosel.signature.summary import tertiles
from radiosel.study import characteristics as patients
from radiosel.study.cohort import Cohort
from radiosel.study.sites import adjusted_sites, review_sites
from radiosel.study.time_units import warn_of_unit
from radiosel.verdict.records import ImagingMap

_GENES = 8


def _ranks(values: Array) -> Array:
    ordered = np.sort(values)
    return np.searchsorted(ordered, values, "left") + np.searchsorted(ordered, values, "right")


def _leading_genes(measured: Measured, cohort: Cohort, pathway: str, scores: Array) -> dict[str, float]:
    """By Spearman's correlation with the score."""
    members = sorted(set(measured.gene_sets[pathway]).intersection(measured.matrix.columns))
    found = {
        gene: float(np.corrcoef(_ranks(values), _ranks(scores))[0, 1])
        for gene, values in zip(members, measured.matrix.take(cohort.subjects, members).T, strict=True)
        if np.isfinite(values).all() and np.ptp(values)
    }
    return dict(sorted(found.items(), key=lambda item: -item[1])[:_GENES])


def _contrast(groups: list[Components], phenotype: str, cohort: Cohort, scores: Array) -> Contrast:
    group = next(each for each in groups if f"{each.sequence}_{each.region}" == phenotype.rpartition("_")[0])
    thirds = tertiles(scores[np.isin(cohort.subjects, group.subjects)])
    low, high = (group.pca.densities[thirds == third].mean(axis=0) for third in (1, thirds.max()))
    return Contrast(f"{group.sequence} {group.region}", group.pca.grid, low, high)


def _features(phenotypes: str, names: list[str], scores: Array) -> dict[str, list[Array]]:
    values, thirds = read_values(phenotypes, names)[1], tertiles(scores)
    values = (values - np.nanmean(values, axis=0)) / np.maximum(np.nanstd(values, axis=0), 1e-300)
    return {
        name: [own[(thirds == third) & ~np.isnan(own)] for third in (1, 3)]
        for name, own in zip(names, values.T, strict=True)
    }


def _write_map(path: str, found: ImagingMap | None) -> None:
    rows = (
        [
            (pathway, part, found.correlations[row, column], part == found.strongest[row], found.imaging_q[row])
            for row, pathway in enumerate(found.pathways)
            for column, part in enumerate(found.parts)
        ]
        if found
        else []
    )
    write_table(path, ["pathway", "part", "correlation", "strongest", "imaging_q"], rows)


def _review_sites(job: Job, cohort: Cohort) -> list[str]:
    """Feature tables are tested by the input check, but the phenotypes of scans are known only now."""
    checks = Checked.load(job.input["checked"]).checks
    if not (job.input["imaging"] and checks and checks.sites):
        return []
    phenotypes, scores = (read_values(job.input[name])[1] for name in ("phenotypes", "scores"))
    imaged = np.isin(cohort.subjects, cohort.imaged.subjects)
    return review_sites(checks.sites, cohort.imaged, phenotypes, scores[imaged], adjusted_sites(cohort))


def main(job: Job) -> None:
    members, summary = Settled.load(job.input["cohort"]).cohort, SelectionSummary.load(job.input["selection"])
    scores, expression, phenotypes, imaging = (
        job.input[name] for name in ("scores", "expression", "phenotypes", "imaging")
    )
    time_unit = job.settings.get("outcome", {}).get("time_unit", "")
    warn_of_unit(members.outcome, job.settings.get("outcome", {}))
    findings, features = (
        [row.pathway for row in summary.consensus.findings],
        summary.imaging_map.features if summary.imaging_map else {},
    )
    leads = summary.leads[:MOST_CLUSTERS]
    named = dict(zip(wanted, read_values(scores, wanted)[1].T, strict=True)) if (wanted := findings + leads) else {}
    own_scores = {name: named[name] for name in findings}
    measured = Measured.load(expression) if expression and named else None
    genes = {name: _leading_genes(measured, members, name, own) for name, own in named.items() if measured}
    groups = Phenotyped.load(imaging).groups if imaging and findings else []
    imaged, followed = (np.isin(members.subjects, stage.subjects) for stage in (members.imaged, members.followed))
    profiles = [
        PathwayProfile(
            pathway,
            tertiles(own[followed]) - 1,
            genes.get(pathway, {}),
            _contrast(groups, features[pathway][0], members, own) if groups and pathway in features else None,
            _features(phenotypes, features[pathway], own[imaged]) if not groups and pathway in features else {},
        )
        for pathway, own in own_scores.items()
    ]
    described = Described(
        profiles,
        {name: list(genes[name]) for name in leads if measured},
        patients.flow(members),
        list(patients.characteristics(members, own_scores, time_unit)),
        _review_sites(job, members),
    )
    write_table(
        job.output["genes"],
        ["pathway", "gene", "correlation"],
        ((each.pathway, *gene) for each in profiles for gene in each.genes.items()),
    )
    _write_map(job.output["imaging_map"], summary.imaging_map)
    rows = (
        (stage.name, count, reason)
        for stage in described.flow
        for reason, count in [("", stage.subjects), *stage.lost.items()]
    )
    write_table(job.output["flow"], ["stage", "subjects", "left_out_because"], rows)
    write_table(
        job.output["characteristics"],
        ["characteristic", "imaged", "not_imaged", "standardized_difference"],
        (vars(row).values() for row in described.characteristics),
    )
    described.save(job.output["record"])


if __name__ == "__main__":
    run(main, snakemake)
