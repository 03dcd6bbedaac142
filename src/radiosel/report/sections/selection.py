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
    settings, candidates, weighted = results.config["selection"], counted(count, "pathway"), ""
    if results.selection.screening:
        kind = "effective number of independent" if settings["multiplicity"] == "effective" else "number of"
        weighted = f", divided for each pathway by the {kind} phenotypes that had selected it"
        yield (
            "Selection had two stages. First, as an imaging screen, each phenotype was regressed on all pathway scores "
            f"by the lasso, with a penalty of {settings['imaging_penalty']:g} times the expected largest score "
            f"statistic under noise alone. {f'In all, {candidates}' if count else 'No pathway'} passed this screen by "
            f"being selected for at least one phenotype, a number that was compared with {settings['permutations']:,} "
            "permutations of the patients."
        )
        if not count:
            return
    opening = "Second, pathways were selected from those" if weighted else "Pathways were selected"
    yield (
        f"{opening} by a randomized lasso for the outcome, which adds normal noise ({settings['randomization']} "
        f"randomization) with {settings['randomization_scale']:g} times the outcome's noise SD σ. The penalty was "
        f"{settings['outcome_penalty']:g} times the expected largest score statistic under noise alone{weighted}."
    )
    if results.told.selecting:
        yield results.told.selecting
    if settings["always_include"]:
        yield f"Every model also included {listed(settings['always_include'])}, as specified in advance."
    if results.told.ratio:
        yield "On the scale of the likelihood, σ is 1."
    else:
        yield (
            f"The value of σ was {number(results.provenance['selection']['sigma'])}, and was "
            f"{_SIGMAS.get(settings['sigma'], 'fixed in advance')}."
        )


def section(results: Results) -> Section:
    candidates = results.rows("selection/candidates.tsv")
    shown = {"candidates": candidates, "screening": results.selection.screening}
    return Section("Selection", shown, methods=list(_methods(len(candidates), results)))
