"""The flow of patients, their characteristics, and what was understood of the inputs."""

from collections.abc import Iterator

from radiosel.records.descriptions import Described
from radiosel.records.inputs import Checked
from radiosel.report.results import Results
from radiosel.report.section import Section


def _methods(results: Results) -> Iterator[str]:
    cohort = results.config.get("cohort", "complete")
    yield (
        f"{len(results.cohort.subjects)} {'synthetic ' if results.synthetic else ''}subjects were analysed with "
        f"radiosel {results.provenance['versions']['radiosel']}, which implements and extends the selection-aware "
        "method of Panigrahi et al. 2023."
    )
    if results.imaged and cohort != "complete":
        who = "with an outcome and no imaging" if cohort == "separate" else "with an outcome"
        yield (
            f"Pathways were screened against imaging in the {results.imaged} who had any, and tested against the "
            f"outcome in the {results.followed} {who}. A missing phenotype took the mean of the others, and one that "
            "was missing in more than half of the imaged subjects was dropped."
        )


def section(results: Results) -> Section:
    described = Described.load(results.path("work/described.npz"))
    overview = Checked.load(results.path("work/checked.npz")).overview
    shown = {"flow": described.flow, "characteristics": described.characteristics, "overview": overview}
    return Section("Patients", shown, methods=list(_methods(results)))
