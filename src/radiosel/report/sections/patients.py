"""The flow of patients, their characteristics, and what was understood of the inputs."""

from collections.abc import Iterator, Sequence

from radiosel.messages import counted
from radiosel.records.descriptions import Described
from radiosel.records.inputs import Checked, CheckedValidation, ValidationPatients
from radiosel.report.results import Results
from radiosel.report.section import Section
from radiosel.study.cohort_table import characteristic_rows, flow_rows
from radiosel.study.time_units import unit_of

_CHECKS = ("Checks", "Site")  # the overview's topics that stand under a heading of their own


def _methods(results: Results) -> Iterator[str]:
    cohort = results.config.get("cohort", "complete")
    patients = counted(len(results.cohort.subjects), "synthetic patient" if results.synthetic else "patient")
    yield (
        f"The data of {patients} were analysed with radiosel {results.provenance['versions']['radiosel']}, which "
        "implements and extends the post-selection inference of Panigrahi et al. 2023."
    )
    if results.imaged and cohort != "complete":
        who = "a known outcome and no imaging" if cohort == "separate" else "a known outcome"
        yield (
            f"Associations with imaging were analysed in the {results.imaged:,} patients with any imaging, and "
            f"associations with the outcome in the {results.followed:,} with {who}. An imaging phenotype was dropped "
            "if it was missing in more than half of the patients with imaging."
        )
    if share := results.selection.missing_share:
        yield (
            f"The {100 * share:.2g}% of the phenotypes' values that were missing were replaced by each phenotype's "
            "mean."
        )
    if results.cohort.left_out:
        yield "Patients without usable data for an analysis were excluded from it."
    if results.cohort.recorded().event is not None:
        yield "The median follow-up was estimated by the reverse Kaplan-Meier method."


def _beside_the_study(results: Results, others: Sequence[ValidationPatients]) -> dict[str, object]:
    cohorts = [results.cohort, *(other.cohort for other in others)]
    units = [unit_of(results.config["outcome"]), *(other.time_unit for other in others)]
    return {
        "names": ["Study", *(other.name for other in others)],
        "rows": [*flow_rows(cohorts), *characteristic_rows(cohorts, units)],
    }


def site_findings(results: Results) -> list[str]:
    overview = Checked.load(results.path("work/checked.npz")).overview
    of_scans = Described.load(results.path("work/described.npz")).sites
    return [text for topic, text in overview if topic == "Site"] + of_scans


def section(results: Results) -> Section:
    described = Described.load(results.path("work/described.npz"))
    overview = Checked.load(results.path("work/checked.npz")).overview
    others = [
        own for path in results.paths("work/checked_validation.npz") for own in CheckedValidation.load(path).cohorts
    ]
    findings = [text for topic, text in overview if topic in _CHECKS] + described.sites
    shown = {
        "flow": described.flow,
        "characteristics": described.characteristics,
        "time_unit": unit_of(results.config["outcome"]),
        "cohorts": _beside_the_study(results, others) if others else None,
        "checks": findings
        + [f"{own.name}: {text}" for own in others for topic, text in own.overview if topic in _CHECKS],
        "overview": [line for line in overview if line[0] not in _CHECKS],
    }
    return Section("Patients", shown, methods=list(_methods(results)))
