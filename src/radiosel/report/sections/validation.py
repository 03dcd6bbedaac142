"""The study's model in the validation cohorts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from radiosel.messages import counted
from radiosel.outcomes.accuracy import Accuracy
from radiosel.outcomes.protocol import Description
from radiosel.records.validated import Validated
from radiosel.report.numbers import listed
from radiosel.report.results import Results, Row
from radiosel.report.section import Answer, Section, capped
from radiosel.verdict.records import SIGNIFICANCE

_CHANCE = {"concordance": 0.5, "auc": 0.5, "correlation": 0.0}
MEASURES = {"concordance": "concordance", "auc": "AUC", "correlation": "correlation with the outcome"}


@dataclass(frozen=True)
class Validation:
    name: str
    subjects: int
    told: Description
    accuracies: dict[str, Accuracy]
    effects: Sequence[Row]
    coverage: Sequence[Row]


def _confirmed(validation: Validation, results: Results) -> list[str]:
    signs = {row.pathway: row.estimate for row in results.selection.consensus.findings}
    return [
        row["pathway"]
        for row in validation.effects
        if row["p_value"] < SIGNIFICANCE and row["estimate"] * signs.get(row["pathway"], 0) > 0
    ]


def _in_cohort(validation: Validation, results: Results) -> str:
    score, covariates, both = (validation.accuracies[name] for name in ("pathways", "covariates", "both"))
    text = f"{validation.name} ({counted(validation.subjects, 'patient')}): "
    if not any(row["scored"] for row in validation.coverage):
        return text + "none of the model's pathways could be scored."
    ends = f"95% interval {score.lower:.2f} to {score.upper:.2f}"
    text += f"the score's {MEASURES[score.measure]} is {score.value:.2f} ({ends})"
    if covariates.error:
        text += f", against {covariates.value:.2f} for the covariates alone and {both.value:.2f} for both"
    if findings := results.selection.consensus.findings:
        confirmed = len(_confirmed(validation, results))
        text += f"; {confirmed} of {counted(len(findings), 'finding')} confirmed at p < {SIGNIFICANCE}"
    return text + "."


def _answer(cohorts: Sequence[Validation], results: Results) -> Answer:
    question = "Do they hold in other cohorts?"
    if not cohorts:
        return Answer(question, "Not tested: the config names no further cohort.", [])
    if not results.rows("inference/intervals.tsv"):
        return Answer(question, "There is no model to test: the seed's draw selected no pathway.", [])
    better = sum((score := each.accuracies["pathways"]).lower > _CHANCE[score.measure] for each in cohorts)
    where = f"the cohort {cohorts[0].name}" if len(cohorts) == 1 else f"{better or 'any'} of {len(cohorts)} cohorts"
    verdict = f"score of the seed's model {'predicts' if better else 'is not shown to predict'} the outcome in {where}."
    opening = "The" if results.selection.consensus.findings else "There is no finding to confirm. The"
    return Answer(question, f"{opening} {verdict}", capped([_in_cohort(each, results) for each in cohorts]))


def _methods(cohorts: Sequence[Validation]) -> Iterator[str]:
    if cohorts:
        yield (
            "That draw's model was validated in "
            f"{listed([f'{each.name} ({each.subjects} subjects)' for each in cohorts])}. "
            "Each cohort was scored and standardized by itself, and the model's pathways were refitted without "
            "penalty. A score with the study's estimates, frozen, was judged by its "
            f"{MEASURES[cohorts[0].accuracies['pathways'].measure]}, and cut into groups at the study's tertiles."
        )


def _load(name: str, results: Results) -> Validation:
    record = Validated.load(results.path(f"work/validation/{name}.npz"))
    effects, coverage = (results.rows(f"validation/{name}/{table}.tsv") for table in ("effects", "coverage"))
    return Validation(name, len(record.other.groups), record.other.told, record.accuracies, effects, coverage)


def section(results: Results) -> Section:
    cohorts = [_load(cohort["name"], results) for cohort in results.config.get("validation", [])]
    shown = {"cohorts": cohorts, "measures": MEASURES}
    return Section("Validation" if cohorts else "", shown, [_answer(cohorts, results)], list(_methods(cohorts)))
