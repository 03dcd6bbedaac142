"""The primary randomization's posterior, and the sampler's diagnostics."""

from collections.abc import Iterator, Sequence

from radiosel.messages import counted, examples
from radiosel.records.stages import Sampled
from radiosel.report.results import Results, Row
from radiosel.report.section import Section

_PRIORS = {"laplace": "a Laplace prior with scale σ", "gaussian": "a normal prior with SD σ", "flat": "a flat prior"}


def _methods(rows: Sequence[Row], draws: int, results: Results) -> Iterator[str]:
    if not results.rows("selection/candidates.tsv"):
        return
    inference, count = results.config["inference"], sum(row["selected_by_lasso"] for row in rows)
    yield (
        f"The primary randomization, which was fixed by seed {results.config['seed']}, selected "
        f"{counted(count, 'pathway') if count else 'no pathway'}."
    )
    if rows:
        yield (
            f"The effects in its model were sampled from their posterior, conditional on that selection and under "
            f"{_PRIORS[inference['prior']]}, by Hamiltonian Monte Carlo with {inference['chains']} chains of "
            f"{draws:,} draws. The largest R-hat was {max(row['rhat'] for row in rows):.3f}, and the smallest bulk "
            f"effective sample size was {min(row['ess_bulk'] for row in rows):,.0f} (Vehtari et al. 2021). These "
            "effects are given as posterior medians with equal-tailed credible intervals."
        )
    if rows and results.selection.has_maximum and results.told.reviewing:
        yield results.told.reviewing
    if results.selection.screening and results.selection.screening.prognostic_p_value is not None:
        yield (
            "Post-selection inference assumes that imaging and the outcome are independent given the pathways. This "
            "assumption was tested by permutation."
        )


def section(results: Results) -> Section:
    rows, sampled = results.rows("inference/intervals.tsv"), Sampled.load(results.path("work/inference.npz"))
    frequency = {row["pathway"]: row["frequency"] for row in results.rows("selection/candidates.tsv")}
    findings = {row.pathway for row in results.selection.consensus.findings}
    lower, upper = (f"{end}_{100 * max(results.config['inference']['levels']):g}" for end in ("lower", "upper"))
    unconfirmed = [row["pathway"] for row in rows if row[lower] * row[upper] > 0 and row["pathway"] not in findings]
    shown = {"intervals": rows, "sampled": sampled, "frequency": frequency, "unconfirmed": examples(unconfirmed)}
    return Section("Posterior", shown, methods=list(_methods(rows, sampled.draws, results)))
