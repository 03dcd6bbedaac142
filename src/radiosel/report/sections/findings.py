"""Independent effects, by the consensus over randomizations."""

from collections.abc import Iterator
from pathlib import Path

from radiosel.messages import counted
from radiosel.records.descriptions import MOST_PROFILES, Described
from radiosel.report import thumbnails
from radiosel.report.results import Results
from radiosel.report.section import Section
from radiosel.report.sections.pathways import screen_review
from radiosel.report.sections.validation import tested_alone
from radiosel.verdict.records import Consensus


def _methods(consensus: Consensus, results: Results) -> Iterator[str]:
    if not results.rows("selection/candidates.tsv"):
        return
    yield (
        "Independent effects, adjusted for the other selected pathways, were tested by post-selection inference. The "
        f"randomized lasso was repeated with {counted(consensus.draws, 'randomization')}. In each, the selected "
        "pathways were tested by selective maximum likelihood, with Bonferroni correction for their number. Twice the "
        "median over the randomizations gave family-wise p-values, which were inverted for simultaneous 95% CIs "
        "(multicarving, after Schultheiss et al. 2021)."
    )
    if consensus.unfitted:
        unfitted = counted(consensus.unfitted, "randomization")
        yield f"The model could not be fitted in {unfitted}, which counted as selecting nothing."


def section(results: Results) -> Section:
    consensus, profiles = results.selection.consensus, Described.load(results.path("work/described.npz")).profiles
    picture = Path(results.path("figures/findings.png")).read_bytes()
    shown = {
        "consensus": consensus,
        "profiles": profiles,
        "pictures": thumbnails.rows_of(picture, min(len(profiles), MOST_PROFILES)),
        "evidence": {row["pathway"]: row for row in results.rows("selection/evidence.tsv")},
        "validations": tested_alone(results),
        "screen": screen_review(results),
    }
    return Section("Independent effects", shown, methods=list(_methods(consensus, results)))
