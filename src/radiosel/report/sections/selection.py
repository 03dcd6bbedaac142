"""Both lasso stages, and how stable their selection is."""

from collections.abc import Iterator

from radiosel.messages import counted
from radiosel.report.numbers import listed, number
from radiosel.report.results import Results
from radiosel.report.section import Section

_SIGMAS = {
    "scaled_lasso": "estimated by a scaled lasso (after Sun and Zhang 2012)",
    "refitted_lasso": "estimated by least squares on the support of an iterated lasso",
    "sd": "taken as the outcome's standard deviation",
    "residual": "estimated by least squares on all candidates",
}


def _methods(count: int, results: Results) -> Iterator[str]:
    settings, candidates, weighted = results.config["selection"], counted(count, "candidate"), ""
    if results.selection.screening:
        kind = "effective number of independent" if settings["multiplicity"] == "effective" else "number of"
        weighted = f", divided by the {kind} phenotypes that chose each"
        yield (
            f"A lasso of each phenotype on the {results.selection.pathways:,} distinct pathway scores (penalty "
            f"{settings['imaging_penalty']:g} times the expected maximum under noise) gave {candidates}."
        )
    yield (
        f"The outcome was regressed on the {candidates} by a randomized lasso ({settings['randomization']} "
        f"randomization of scale {settings['randomization_scale']:g}σ; penalty {settings['outcome_penalty']:g} times "
        f"the expected maximum under noise{weighted})."
    )
    if results.told.selecting:
        yield results.told.selecting
    if settings["always_include"]:
        yield f"Named in advance: {listed(settings['always_include'])}."
    if results.told.ratio:
        yield "On the scale of the likelihood, σ is 1."
    else:
        yield (
            f"The noise sd σ, {number(results.provenance['selection']['sigma'])}, was "
            f"{_SIGMAS.get(settings['sigma'], 'fixed beforehand')}."
        )


def section(results: Results) -> Section:
    candidates = results.rows("selection/candidates.tsv")
    shown = {"candidates": candidates, "screening": results.selection.screening}
    return Section("Selection", shown, methods=list(_methods(len(candidates), results)))
