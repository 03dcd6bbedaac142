"""The report's sections. Each is a module here with a function ``section``, and a template of the same name."""

from radiosel.report.results import Results
from radiosel.report.section import Section
from radiosel.report.sections import (
    all_pathways,
    findings,
    gene_sets,
    imaging_associations,
    pathways,
    patients,
    posterior,
    results_text,
    scans,
    selection,
    signature,
    validation,
)

# In the order of the page, and of the answers.
SECTIONS = (
    signature,
    pathways,
    findings,
    imaging_associations,
    validation,
    results_text,
    all_pathways,
    patients,
    selection,
    posterior,
    gene_sets,
    scans,
)


def sections_of(results: Results) -> dict[str, Section]:
    return {module.__name__.rpartition(".")[2]: module.section(results) for module in SECTIONS}
