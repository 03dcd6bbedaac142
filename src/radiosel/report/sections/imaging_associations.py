"""Whether the signature, and single pathways, are associated with imaging."""

from collections.abc import Iterator, Sequence
from math import isnan

from radiosel.messages import counted
from radiosel.report.numbers import decimals, stated
from radiosel.report.results import Results, Row
from radiosel.report.section import Answer, Section
from radiosel.report.sections.patients import site_findings
from radiosel.report.sections.signature import summary_of
from radiosel.signature.records import FEWEST_EVENTS, IMAGING_FOLDS, SHUFFLES
from radiosel.verdict.records import SIGNIFICANCE


def passing(evidence: Sequence[Row], column: str) -> list[Row]:
    passing = (row for row in evidence if row[column] < SIGNIFICANCE)
    return sorted(passing, key=lambda row: (row[column], row["imaging_p"], row["outcome_p"]))


def _of_signature(tested: Sequence[Row], results: Results) -> tuple[str, list[str]]:
    if not tested:
        return "The signature could not be tested, because there are too few patients or events.", []
    best = min(tested, key=lambda row: row["p_value"])
    test = f"({stated('p', best['p_value'])} in {counted(best['subjects'], 'patient')})"
    if best["p_value"] >= SIGNIFICANCE:
        return f"The signature has no significant association with imaging {test}.", []
    details = [
        (f"In the family '{row['family']}', it" if len(tested) > 1 else "It")
        + f" is most strongly correlated with the phenotype {row['strongest_phenotype']}"
        + f" (r = {decimals(row['correlation'])})."
        for row in sorted(tested, key=lambda row: row["p_value"])[:2]
        if row["p_value"] < SIGNIFICANCE
    ]
    if summary_of(results)["gain"]["p_value"] >= SIGNIFICANCE:
        return f"The signature is associated with imaging {test}, although it may not predict the outcome.", details
    return f"Yes, the signature is associated with imaging {test}.", details


def _of_pathways(evidence: Sequence[Row]) -> str:
    both, imaging = passing(evidence, "both_q"), passing(evidence, "imaging_q")
    if not (rows := both or imaging):
        return "No single pathway is associated with imaging, at a false discovery rate of 5%."
    subject = "one pathway is" if len(rows) == 1 else f"{len(rows):,} pathways are"
    lenient = ", which is less strict" * (len(both) > sum(bool(row["lead"]) for row in evidence))
    opening = f"At a false discovery rate of 5%{lenient}, {subject} associated with"
    first = f": {rows[0]['pathway']}" if len(rows) == 1 else f". The clearest is {rows[0]['pathway']}"
    if both:
        return f"{opening} both imaging and the outcome{first}."
    return f"{opening} imaging{first}. None is associated with both imaging and the outcome."


def _methods(tested: Sequence[Row], results: Results) -> Iterator[str]:
    yield (
        "Each pathway's association with imaging was tested with two statistics of the correlations between its normal "
        "scores and those of the phenotypes: the largest absolute correlation, and the sum of the squared ones. The "
        f"smaller of their p-values was calibrated by {max(results.config['selection']['permutations'], 999):,} "
        "permutations of the patients' residuals, with the null distribution pooled over all pathways, and was "
        "adjusted to a q-value. For an association with both imaging and the outcome, the larger of a pathway's two "
        "p-values was adjusted."
    )
    if not tested:
        return
    families = f", separately for each of {len(tested)} families of phenotypes and with Bonferroni correction"
    yield (
        f"The signature was tested against imaging in the same way as a pathway, with {SHUFFLES:,} "
        f"permutations{families * (len(tested) > 1)}."
    )
    imaged, followed = set(results.cohort.imaged.subjects), set(results.cohort.followed.subjects)
    if imaged.isdisjoint(followed):
        yield "It had been fitted without the outcomes of the patients with imaging."
    else:
        others = " and to the patients without imaging" * bool(followed - imaged)
        unit = "events" if results.told.ratio or results.told.horizon else "patients"
        yield (
            "To keep that test valid if imaging is itself prognostic, the patients with imaging were divided into "
            f"{IMAGING_FOLDS} folds, and each fold was scored by a signature fitted only to the earlier folds{others}."
        )
        if any(row["subjects"] < results.imaged for row in tested):
            yield (
                f"Patients were left out if that fit had fewer than {FEWEST_EVENTS} {unit}, or if they lacked the "
                "phenotypes."
            )


def section(results: Results) -> Section:
    question = "Is that associated with imaging?"
    if not (drawn := results.selection.imaging_map):
        return Section(answers=[Answer(question, "This study has no imaging.", [])])
    links, evidence = results.rows("signature/imaging.tsv"), results.rows("selection/evidence.tsv")
    verdict, details = _of_signature(tested := [row for row in links if not isnan(row["p_value"])], results)
    peaks = dict(zip(drawn.pathways, drawn.correlations.max(axis=1), strict=True))
    strongest = sorted(evidence, key=lambda row: (row["imaging_p"], -peaks.get(row["pathway"], 0)))
    shown = {
        "links": links,
        "strongest": strongest,
        "sites": site_findings(results),
        "both": passing(evidence, "both_q"),
    }
    answer = Answer(question, verdict, [*details, _of_pathways(evidence)])
    return Section("Imaging", shown, [answer], list(_methods(tested, results)))
