"""The signature, the lead pathways and the selected model in the validation cohorts."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import isnan

from radiosel.messages import counted
from radiosel.outcomes.protocol import Description
from radiosel.records.validated import Validated
from radiosel.report.numbers import MEASURES, decimals, estimated, listed, spaced, stated
from radiosel.report.results import Results, Row
from radiosel.report.section import Answer, Section, capped
from radiosel.report.sections.signature import has_covariates, summary_of
from radiosel.verdict.records import SIGNIFICANCE


def replicates(pathway: Row) -> bool:
    return pathway["p_value"] < SIGNIFICANCE and pathway["same_sign"]


@dataclass(frozen=True)
class Validation:
    record: Validated
    signature: Mapping[str, Row]
    pathways: Sequence[Row]
    # Of the primary randomization's model.
    summary: Sequence[Row]
    effects: Sequence[Row]
    coverage: Sequence[Row]

    @property
    def tested(self) -> bool:
        return not isnan(self.signature["effect"]["p_value"])

    @property
    def replicates(self) -> bool:
        return self.signature["effect"]["p_value"] < SIGNIFICANCE and self.signature["effect"]["value"] > 0

    @property
    def is_weaker(self) -> bool:
        return self.signature["calibration_slope"]["upper_95"] < 1

    def tested_among(self, names: Collection[str]) -> list[Row]:
        return [row for row in self.pathways if row["pathway"] in names and not isnan(row["p_value"])]

    @property
    def has_covariates(self) -> bool:
        return has_covariates(self.signature)


def validations_of(results: Results) -> list[Validation]:
    return [
        Validation(
            Validated.load(results.path(f"work/validation/{name}.npz")),
            summary_of(results, f"validation/{name}/signature.tsv"),
            *(
                results.rows(f"validation/{name}/{table}.tsv")
                for table in ("pathways", "summary", "effects", "coverage")
            ),
        )
        for name in (cohort["name"] for cohort in results.config.get("validation", []))
    ]


def tested_alone(results: Results) -> dict[str, tuple[Description, dict[str, Row]]]:
    """Each cohort's effects of single pathways, with what they are called there: its unit may be another."""
    return {
        each.record.name: (each.record.other.told, {row["pathway"]: row for row in each.pathways})
        for each in validations_of(results)
    }


def replication_of(pathway: str, cohorts: Sequence[Validation]) -> str:
    """A sentence on one pathway, or nothing without a validation cohort."""
    found = {f"'{each.record.name}'": replicates(row) for each in cohorts for row in each.tested_among([pathway])}
    held, failed = ([name for name, own in found.items() if own == wanted] for wanted in (True, False))
    if not found:
        return "It could not be tested in a validation cohort." * bool(cohorts)
    if not held:
        return f"It did not replicate in {' or '.join(failed)}."
    return f"It replicated in {listed(held)}" + f", but not in {' or '.join(failed)}" * bool(failed) + "."


def _of_pathways(cohort: Validation, names: Collection[str], noun: str) -> str:
    """A pathway that could not be tested is not counted as one that failed."""
    tested = cohort.tested_among(names)
    held, untested = sum(map(replicates, tested)), len(names) - len(tested)
    if not tested:
        return f" The {counted(untested, noun)} could not be tested." if untested else ""
    rest = f", and {untested} more could not be tested" * bool(untested)
    return f" Tested singly, {held} of {counted(len(tested), noun)} replicated{rest}."


def _in_cohort(cohort: Validation, leads: Collection[str], others: Collection[str], adjusted: bool) -> str:
    """``adjusted`` is whether the study has covariates."""
    effect = cohort.signature["effect"]
    unadjusted = ", without covariates" * (adjusted and not cohort.record.covariates)
    text = f"In '{cohort.record.name}' ({counted(effect['subjects'], 'patient')}{unadjusted}), it "
    if cohort.tested:
        test, told = stated("p", effect["p_value"]), cohort.record.other.told
        size = estimated(effect["value"], effect["lower_95"], effect["upper_95"], told, test=test)
        text += f"has {size}{', which is in the opposite direction' * (effect['value'] < 0)}."
        both, alone = cohort.signature["both"], decimals(cohort.signature["covariates"]["value"])
        text += f" The {MEASURES[both['measure']]} is {decimals(both['value'])}"
        text += f" ({alone} without it)." if cohort.has_covariates else "."
    else:
        text += "could not be tested."
    return (
        text + _of_pathways(cohort, leads, "lead pathway") + _of_pathways(cohort, others, "other independent pathway")
    )


def _answer(cohorts: Sequence[Validation], leads: Collection[str], results: Results) -> Answer:
    question, tested = "Does it replicate?", [each for each in cohorts if each.tested]
    if not cohorts:
        return Answer(question, "This was not tested, because the config names no validation cohort.", [])
    held, failed = ([f"'{each.record.name}'" for each in tested if each.replicates == want] for want in (True, False))
    missed = f"no significant effect in the study's direction in {' or '.join(failed)}"
    if not tested:
        verdict = "The signature could not be tested in any validation cohort."
    elif not held:
        verdict = f"The signature has {missed}."
    elif failed:
        verdict = f"In part: the signature replicates in {listed(held)}, but has {missed}."
    else:
        verdict = f"Yes, the signature replicates in the validation cohort{'s' * (len(held) > 1)} {listed(held)}."
    if weaker := [f"'{each.record.name}'" for each in tested if each.replicates and each.is_weaker]:
        verdict += f" Its effect is weaker {'there' if weaker == held else f'in {listed(weaker)}'} than in the study."
    others = {row.pathway for row in results.selection.consensus.findings}.difference(leads)
    adjusted = bool(results.cohort.covariates)
    return Answer(question, verdict, capped([_in_cohort(each, leads, others, adjusted) for each in cohorts]))


def _methods(cohorts: Sequence[Validation]) -> Iterator[str]:
    if not cohorts:
        return
    sizes = [f"{each.record.name} ({counted(each.signature['effect']['subjects'], 'patient')})" for each in cohorts]
    yield f"Validation used the cohort{'s' * (len(sizes) > 1)} {listed(sizes)}."
    if cut := [each.record.name for each in cohorts if each.record.on_study_genes]:
        yield f"The pathway scores of {listed(cut)} were computed from the genes shared with the study."
    yield "Scores were standardized within each cohort."
    if tested := [each for each in cohorts if each.tested]:
        adjustments = [
            f"{listed(list(map(spaced, each.record.covariates))) if each.record.covariates else 'no covariate'} in "
            f"{each.record.name}"
            for each in tested
        ]
        yield (
            "The signature kept the study's weights, and was tested with adjustment for "
            f"{', and for '.join(adjustments)}. It was taken to replicate if its effect was in the study's direction "
            "with a two-sided p < 0.05. Its calibration slope is its coefficient there per unit of the study's linear "
            f"predictor. Its {MEASURES[tested[0].signature['both']['measure']]} was estimated with every coefficient "
            "fixed in the study."
        )
    if any(not isnan(each.record.log_rank_p) for each in cohorts):
        yield "Its tertiles within a cohort were compared by the log-rank test."
    if any(not isnan(row["p_value"]) for each in cohorts for row in each.pathways):
        yield (
            "Any lead pathway, and any pathway that most randomizations selected, was tested singly in the same way, "
            "without correction for multiple testing."
        )
    if any(not isnan(row["p_value"]) for each in cohorts for row in each.effects):
        yield "The model of the primary randomization was refitted without a penalty."


def section(results: Results) -> Section:
    cohorts, evidence = validations_of(results), {row["pathway"]: row for row in results.rows("selection/evidence.tsv")}
    leads = {name for name, row in evidence.items() if row["lead"] == name}
    shown = {"cohorts": cohorts, "measures": MEASURES, "evidence": evidence, "leads": leads, "replicates": replicates}
    return Section("Validation" if cohorts else "", shown, [_answer(cohorts, leads, results)], list(_methods(cohorts)))
