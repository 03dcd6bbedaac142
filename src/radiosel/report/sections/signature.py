"""All pathways together: whether they add to the covariates, and how well the signature predicts."""

from collections.abc import Iterator, Mapping

from radiosel.messages import counted
from radiosel.report.numbers import MEASURES, decimals, listed, spaced, stated
from radiosel.report.results import Results, Row
from radiosel.report.section import Answer, Section
from radiosel.signature.records import FOLDS, MOST_COMPONENTS
from radiosel.verdict.records import NULL_DRAWS, SIGNIFICANCE

_SHOWN_WEIGHTS = 10


def summary_of(results: Results, name: str = "signature/summary.tsv") -> dict[str, Row]:
    return {row["model"]: row for row in results.rows(name)}


def has_covariates(summary: Mapping[str, Row]) -> bool:
    return summary["covariates"]["upper_95"] > summary["covariates"]["lower_95"]


def accuracy(summary: Mapping[str, Row], kind: str = "", past: bool = False) -> str:
    """A clause about the signature, which is its subject. ``kind`` stands before the measure's name."""
    both, gain = summary["both"], summary["gain"]
    measure, value = f"{kind} {MEASURES[both['measure']]}".strip(), decimals(both["value"])
    if not has_covariates(summary):
        ends = f"{decimals(both['lower_95'])} to {decimals(both['upper_95'])}"
        return f"{'had' if past else 'has'} {'an' if measure[0] == 'A' else 'a'} {measure} of {value} (95% CI {ends})"
    verb = ("raise" if gain["lower_95"] > 0 else "change") + ("d" if past else "s")
    return (
        f"{verb} the {measure} from {decimals(summary['covariates']['value'])} for the covariates alone to {value} "
        f"(gain {decimals(gain['value'])}, 95% CI {decimals(gain['lower_95'])} to {decimals(gain['upper_95'])})"
    )


def adjusted_for(results: Results) -> list[str]:
    adjusted = list(map(spaced, results.config["clinical"]["covariates"]))
    if components := results.config["selection"]["imaging_components"]:
        adjusted.append(f"the phenotypes' {counted(components, 'leading principal component')}")
    return adjusted


def _introduction(results: Results) -> str:
    adjusted = adjusted_for(results)
    adjustment = f"adjusted only for {listed(adjusted)}" if adjusted else "not adjusted for any covariate"
    return (
        f"The outcome is {results.told.modelled}. The results are {adjustment}, and effects are per standard "
        "deviation (SD) of a score."
    )


def _answer(summary: Mapping[str, Row], results: Results) -> Answer:
    gain = summary["gain"]
    details = [f"The signature, a weighted sum of the pathway scores, {accuracy(summary, 'cross-validated')}."]
    sizes = f"{counted(results.selection.pathways, 'pathway')} in {counted(results.followed, 'patient')}"
    test = f"({stated('p', gain['p_value'])} in the global test of {sizes})"
    if gain["p_value"] >= SIGNIFICANCE:
        verdict = f"No significant association was found {test}."
        details.append(
            "The strongest single pathway is significant, but too narrowly for the global test, which is stricter."
            if results.selection.leads
            else "This does not show that there is no association, because the study may be too small to detect one."
        )
    elif gain["lower_95"] > 0:
        verdict = f"Yes {test}."
    else:
        verdict = f"They are associated with the outcome {test}, but the gain in prediction is uncertain."
    beyond = " beyond the covariates" if adjusted_for(results) else ""
    return Answer(f"Do the pathways predict the outcome{beyond}?", verdict, details)


def _methods(measure: str, results: Results) -> Iterator[str]:
    named = measure.replace("concordance", "concordance (Harrell's C)")
    yield results.told.methods
    if adjusted := adjusted_for(results):
        yield (
            f"The study's tests and models were adjusted for {listed(adjusted)}, without a penalty. A numeric "
            "covariate entered as a linear term."
        )
    yield (
        f"A global test of the {counted(results.selection.pathways, 'distinct pathway')} combined two statistics, the "
        "sum of the squared score statistics (Goeman et al. 2004) and the largest Wald statistic, by doubling the "
        f"smaller of their p-values. Their null distributions were simulated with {NULL_DRAWS:,} draws, and the "
        "p-value of the second was taken from Bonferroni's bound if that was smaller."
    )
    yield (
        "A signature (a weighted sum of the standardized pathway scores) was fitted by ridge regression on up to "
        f"{MOST_COMPONENTS} of their principal components, and averaged over penalties in proportion to their marginal "
        "likelihoods. A pathway with a significant effect beyond that fit, after Bonferroni correction, could receive "
        "an additional coefficient (after Segura et al. 2012)."
    )
    yield (
        f"The signature's {named} was estimated from the pooled "
        f"predictions of {min(FOLDS, results.followed)}-fold cross-validation. Every step that uses the outcome was "
        "repeated in each fold, whereas the pathway scores and their components were computed once. The gain's "
        "confidence interval (CI) is from the infinitesimal jackknife, and is conditional on the fitted signatures."
    )


def section(results: Results) -> Section:
    summary, weights = summary_of(results), results.rows("signature/weights.tsv")
    shown = {
        "summary": summary,
        "measure": (measure := MEASURES[summary["both"]["measure"]]),
        "has_covariates": has_covariates(summary),
        "terms": results.rows("signature/model.tsv"),
        "weights": weights,
        "closest": sorted(weights, key=lambda row: -abs(row["correlation"]))[:_SHOWN_WEIGHTS],
        "heaviest": sorted(weights, key=lambda row: -abs(row["weight"]))[:_SHOWN_WEIGHTS],
    }
    opening = ("signature", "The outcome by tertile of the signature, and its accuracy")
    answers, methods = [_answer(summary, results)], list(_methods(measure, results))
    return Section("Signature", shown, answers, methods, _introduction(results), opening)
