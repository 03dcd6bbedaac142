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


def _methods(consensus: Consensus) -> Iterator[str]:
    yield (
        f"For post-selection inference, the lasso was repeated for {counted(consensus.draws, 'randomization')}. The "
        "selective maximum-likelihood tests of each were Bonferroni-corrected for its model's size, and twice their "
        "median gave family-wise p-values and simultaneous 95% intervals (multicarving, after Schultheiss et al. "
        "2021). An independent effect was significant at p < 0.05."
    )
    if consensus.unfitted:
        unfitted = counted(consensus.unfitted, "randomization")
        yield f"{unfitted} whose model could not be fitted counted as selecting nothing."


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
    return Section("Independent effects", shown, methods=list(_methods(consensus)))
