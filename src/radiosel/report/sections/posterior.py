"""The primary randomization's posterior, and the sampler's diagnostics."""

from collections.abc import Iterator, Sequence

from radiosel.messages import counted
from radiosel.records.stages import Sampled
from radiosel.report.results import Results, Row
from radiosel.report.section import Section

_PRIORS = {"laplace": "a Laplace prior of scale σ", "gaussian": "a Gaussian prior of sd σ", "flat": "a flat prior"}


def _methods(rows: Sequence[Row], draws: int, results: Results) -> Iterator[str]:
    inference = results.config["inference"]
    yield (
        f"The primary randomization, fixed by seed {results.config['seed']}, selected "
        f"{counted(sum(row['selected_by_lasso'] for row in rows), 'pathway')}."
    )
    if rows:
        yield (
            "Effects per standard deviation of each score were drawn from the posterior conditional on that selection, "
            f"under {_PRIORS[inference['prior']]}, by Hamiltonian Monte Carlo ({inference['chains']} chains of "
            f"{draws:,} draws; largest R-hat {max(row['rhat'] for row in rows):.3f}, smallest "
            f"bulk effective sample size {min(row['ess_bulk'] for row in rows):,.0f}; Vehtari et al. 2021), and are "
            "given as medians with equal-tailed credible intervals."
        )
    if rows and results.selection.has_maximum and results.told.reviewing:
        yield results.told.reviewing
    if results.selection.screening and results.selection.screening.prognostic_p_value is not None:
        yield (
            "Post-selection inference assumes that imaging and outcome are independent given the pathways, which was "
            "tested by permutation."
        )


def section(results: Results) -> Section:
    rows, sampled = results.rows("inference/intervals.tsv"), Sampled.load(results.path("work/inference.npz"))
    frequency = {row["pathway"]: row["frequency"] for row in results.rows("selection/candidates.tsv")}
    shown = {"intervals": rows, "sampled": sampled, "frequency": frequency}
    return Section("Posterior", shown, methods=list(_methods(rows, sampled.draws, results)))
