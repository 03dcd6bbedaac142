"""All pathways together: whether they add to the covariates, and how well the signature predicts."""

from collections.abc import Iterator, Mapping

from radiosel.messages import counted
from radiosel.report.numbers import MEASURES, decimals, listed, stated
from radiosel.report.results import Results, Row
from radiosel.report.section import Answer, Section
from radiosel.signature.records import FOLDS, MOST_COMPONENTS
from radiosel.verdict.records import NULL_DRAWS, SIGNIFICANCE

_SHOWN_WEIGHTS = 10


def summary_of(results: Results, name: str = "signature/summary.tsv") -> dict[str, Row]:
    return {row["model"]: row for row in results.rows(name)}


def has_covariates(summary: Mapping[str, Row]) -> bool:
    return summary["covariates"]["upper_95"] > summary["covariates"]["lower_95"]


def accuracy(summary: Mapping[str, Row]) -> str:
    """It follows "The" or "The cross-validated"."""
    both, gain = summary["both"], summary["gain"]
    measure, value = MEASURES[both["measure"]], decimals(both["value"])
    if not has_covariates(summary):
        ends = f"{decimals(both['lower_95'])} to {decimals(both['upper_95'])}"
        return f"{measure} of the signature is {value} (95% interval {ends})"
    return (
        f"{measure} is {decimals(summary['covariates']['value'])} for the covariates and {value} with the signature "
        f"(gain {decimals(gain['value'])}, 95% interval {decimals(gain['lower_95'])} to {decimals(gain['upper_95'])})"
    )


def adjusted_for(results: Results) -> list[str]:
    adjusted = list(results.config["clinical"]["covariates"])
    if components := results.config["selection"]["imaging_components"]:
        adjusted.append(f"the phenotypes' {counted(components, 'leading principal component')}")
    return adjusted


def _answer(summary: Mapping[str, Row], results: Results) -> Answer:
    gain, details = summary["gain"], [f"The cross-validated {accuracy(summary)}."]
    sizes = f"{counted(results.selection.pathways, 'pathway')} together, {counted(results.followed, 'patient')}"
    test = f"({stated('p', gain['p_value'])}; {sizes})"
    if gain["p_value"] >= SIGNIFICANCE:
        verdict = f"No significant association was found {test}."
        details.append(
            "The strongest single pathway is only just significant, which is not enough for this stricter test."
            if results.selection.leads
            else "This does not show that there is none, as the study may be too small."
        )
    elif gain["lower_95"] > 0:
        verdict = f"Yes {test}."
    else:
        verdict = f"They are associated with it {test}, but a gain in prediction is not established."
    beyond = " beyond the covariates" if adjusted_for(results) else ""
    return Answer(f"Do the pathways predict the outcome{beyond}?", verdict, details)


def _methods(measure: str, results: Results) -> Iterator[str]:
    yield results.told.methods
    if adjusted := adjusted_for(results):
        yield f"The study's tests and models were adjusted for {listed(adjusted)}, without penalty."
    yield (
        f"The {counted(results.selection.pathways, 'distinct pathway')} were tested together by the sum of their "
        "squared score statistics (Goeman et al. 2004) and by their largest Wald statistic, each against "
        f"{NULL_DRAWS:,} draws from its null distribution; the smaller p-value was doubled."
    )
    yield (
        f"A signature was fitted by ridge regression on up to {MOST_COMPONENTS} principal components of the "
        "standardized pathway scores, averaged over its penalty by the marginal likelihood. A pathway with a "
        "Bonferroni-significant effect beyond that fit could receive a further coefficient (after Segura et al. 2012)."
    )
    yield (
        f"Its {measure} was estimated from the pooled predictions of {min(FOLDS, results.followed)}-fold "
        "cross-validation, with the whole fit repeated in each fold. The intervals condition on the fitted signatures."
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
    return Section("Signature", shown, [_answer(summary, results)], list(_methods(measure, results)), opening)
