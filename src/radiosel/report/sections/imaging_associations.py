"""Whether the signature, and single pathways, are associated with imaging."""

from collections.abc import Iterator, Sequence
from math import isnan

from radiosel.messages import counted
from radiosel.report.numbers import decimals, stated
from radiosel.report.results import Results, Row
from radiosel.report.section import Answer, Section
from radiosel.report.sections.signature import summary_of
from radiosel.signature.records import FEWEST_EVENTS, IMAGING_FOLDS, SHUFFLES
from radiosel.verdict.records import SIGNIFICANCE


def _passing(evidence: Sequence[Row], column: str) -> list[Row]:
    passing = (row for row in evidence if row[column] < SIGNIFICANCE)
    return sorted(passing, key=lambda row: (row[column], row["imaging_p"], row["outcome_p"]))


def _of_signature(tested: Sequence[Row], results: Results) -> tuple[str, list[str]]:
    if not tested:
        return "The signature could not be tested, as there are too few patients or events.", []
    best = min(tested, key=lambda row: row["p_value"])
    test = f"({stated('p', best['p_value'])}; {counted(best['subjects'], 'imaged patient')})"
    if best["p_value"] >= SIGNIFICANCE:
        return f"The signature has no significant association with imaging {test}.", []
    details = [
        (f"In the family '{row['family']}', its" if len(tested) > 1 else "Its")
        + f" strongest correlation is with {row['strongest_phenotype']} (r = {decimals(row['correlation'])})."
        for row in sorted(tested, key=lambda row: row["p_value"])[:2]
        if row["p_value"] < SIGNIFICANCE
    ]
    if summary_of(results)["gain"]["p_value"] >= SIGNIFICANCE:
        return f"The signature is associated with imaging {test}, but is not shown to predict the outcome.", details
    return f"Yes, the signature is {test}.", details


def _of_pathways(evidence: Sequence[Row]) -> str:
    both, imaging = _passing(evidence, "both_q"), _passing(evidence, "imaging_q")
    if not (rows := both or imaging):
        return f"No single pathway is associated with imaging at q < {SIGNIFICANCE}."
    subject = f"{counted(len(rows), 'pathway')} {'is' if len(rows) == 1 else 'are'} associated with"
    first = f"{rows[0]['pathway']}, most strongly with {rows[0]['strongest_phenotype']}"
    first = f": {first}" if len(rows) == 1 else f". The clearest is {first}"
    if both:
        return f"{subject} both the outcome and imaging (q < {SIGNIFICANCE}){first}."
    return f"{subject} imaging (q < {SIGNIFICANCE}){first}. None is significant for both imaging and the outcome."


def _methods(tested: Sequence[Row], results: Results) -> Iterator[str]:
    yield (
        "Each pathway's association with imaging was tested by the largest and by the summed squared correlation of "
        "its normal scores with the phenotypes', taking the smaller p-value and calibrating it by "
        f"{max(results.config['selection']['permutations'], 999):,} permutations of the subjects' residuals. These "
        "p-values were adjusted to q-values too, as was the larger of each pathway's imaging and outcome p-values."
    )
    if not tested:
        return
    families = f" in each of {len(tested)} families of phenotypes, with Bonferroni's correction" * (len(tested) > 1)
    yield f"The signature was tested in the same way ({SHUFFLES:,} permutations){families}."
    if set(results.cohort.imaged.subjects).isdisjoint(results.cohort.followed.subjects):
        yield "It had been fitted without the imaged patients' outcomes."
    else:
        yield (
            f"To keep that test valid if imaging is itself prognostic, the imaged patients were put in {IMAGING_FOLDS} "
            "folds, and each was scored by a signature fitted only to the earlier folds and any patients without "
            f"imaging. A fold with fewer than {FEWEST_EVENTS} outcomes or events to learn from was left out."
        )


def section(results: Results) -> Section:
    question = "Is that associated with imaging?"
    if not results.selection.imaging_map:
        return Section(answers=[Answer(question, "This study has no imaging.", [])])
    links, evidence = results.rows("signature/imaging.tsv"), results.rows("selection/evidence.tsv")
    verdict, details = _of_signature(tested := [row for row in links if not isnan(row["p_value"])], results)
    shown = {"links": links, "evidence": evidence, "both": _passing(evidence, "both_q")}
    answer = Answer(question, verdict, [*details, _of_pathways(evidence)])
    return Section("Imaging", shown, [answer], list(_methods(tested, results)))
