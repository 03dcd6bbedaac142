"""The checks that no single file can show: who is lost, whether the samples are comparable, and a site's effect."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from radiosel.io.names import TCGA_SITE, is_primary, tcga_sites
from radiosel.study.check_results import CohortChecks, Components, Site
from radiosel.study.cohort import Cohort
from radiosel.study.components import components_of, sample_of, warn_of_depth, warn_of_split
from radiosel.study.config import Config
from radiosel.study.exclusions import excludes_from_outcome, warn_of_large_loss, warn_of_selective_loss
from radiosel.study.same_patients import scale_of
from radiosel.study.sites import adjusted_sites, distinct, review_sites

if TYPE_CHECKING:
    from radiosel.study.inspection import Study

_FEWEST_COMPARED = 5  # excluded patients; finding no difference in fewer would say nothing


def _sites(study: "Study", cohort: Cohort) -> list[Site]:
    inputs, found = study.inputs, []
    if inputs.clinical:
        found += [Site(name, "", study.renamed(own)) for name, own in inputs.clinical.sites.items()]
    for table, columns in inputs.imaging_sites.items():
        found += [Site(name, table, study.renamed(own, "imaging")) for name, own in columns.items()]
    barcodes = tcga_sites(inputs.clinical.subjects if inputs.clinical else cohort.subjects)
    found.append(Site(TCGA_SITE, "", study.renamed(barcodes) if inputs.clinical else barcodes))
    return distinct(found, cohort.subjects)


def _losses(study: "Study", cohort: Cohort, config: Config) -> Iterator[list[str]]:
    clinical, genomics, reasons = study.inputs.clinical, study.inputs.genomics, cohort.reasons
    warned, compared, followed = False, 0, cohort.followed.subjects
    if clinical and cohort.outcome:
        names = {subject: study.names["clinical"].get(subject, subject) for subject in reasons}
        values, events = (
            {s: own[n] for s, n in names.items() if n in own} for own in (clinical.outcome, clinical.event)
        )
        # Under `cohort: all`, imaging is not what keeps a patient out of the outcome's analysis.
        relevant = (
            reasons
            if study.cohort == "complete"
            else {s: list(filter(excludes_from_outcome, own)) for s, own in reasons.items()}
        )
        warned = warn_of_selective_loss(relevant, followed, values, events, config["outcome"].get("time", ()))
        compared = len((values.keys() | events.keys()) - set(followed))
    groups = {"with imaging": (set(study.names.get("imaging", ())), cohort.subjects)}
    if genomics:
        measured = {*study.names["genomics"], *filter(is_primary, reasons.keys() & genomics.rows)}
        groups["with expression"] = measured, followed if cohort.outcome else cohort.subjects
    elif clinical:
        groups["in the clinical table"] = set(study.names["clinical"]), cohort.subjects
    warned = warned or any(
        warn_of_large_loss(reasons, own, set(kept), having) for having, (own, kept) in groups.items()
    )
    if warned:
        yield [
            "Checks",
            "Many patients are excluded, or the excluded patients differ in their outcome (see the warnings)",
        ]
    elif compared >= _FEWEST_COMPARED:
        yield [
            "Checks",
            f"As far as it is known ({compared:,} of them), the outcome of the excluded patients does not clearly "
            "differ from that of the included patients",
        ]


def _comparability(study: "Study", cohort: Cohort, config: Config, sites: list[Site]) -> tuple[Components, str]:
    genomics, matrix = config["genomics"], study.inputs.genomics
    assert matrix
    source, scale = genomics.get("expression") or genomics["scores"], scale_of(genomics)
    stage = cohort.followed if cohort.outcome or not cohort.imaged.subjects else cohort.imaged
    values = sample_of(matrix, [study.names["genomics"][subject] for subject in cohort.subjects], scale)
    components, rows = components_of(values), np.isin(cohort.subjects, stage.subjects)
    columns = {site.name: site.of for site in sites} | cohort.described
    if "expression" in genomics and warn_of_depth(values, matrix.values, scale, source):
        return components, "The samples differ in their sequencing depth"
    if warn_of_split(values[rows], stage.covariates, stage.subjects, columns, source):
        return components, "The principal components of the expression data show separate groups of samples"
    return components, "The principal components of the expression data show no separate groups of samples"


def check_cohort(study: "Study", cohort: Cohort, config: Config) -> CohortChecks:
    lines, sites, components = list(_losses(study, cohort, config)), _sites(study, cohort), None
    if genomics := study.inputs.genomics:
        components, found = _comparability(study, cohort, config, sites)
        lines.append(["Checks", found])
        if sites and (phenotypes := study.inputs.phenotypes):  # those of scans are tested once they are computed
            imaging, genes = (
                matrix.take_rows([study.names[kind][subject] for subject in cohort.imaged.subjects])
                for kind, matrix in (("imaging", phenotypes), ("genomics", genomics))
            )
            sentences = review_sites(
                sites,
                cohort.imaged,
                imaging[:, np.isin(phenotypes.columns, cohort.parts)],
                genes,
                adjusted_sites(cohort),
            )
            lines += [["Site", sentence] for sentence in sentences]
    return CohortChecks(lines, cohort.subjects, components, sites)
