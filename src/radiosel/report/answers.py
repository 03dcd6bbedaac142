"""The three answers that open the report and close a run, in words that stay true when the answer is none."""

from dataclasses import dataclass

from radiosel.messages import counted, examples
from radiosel.report.facts import Facts, Validation
from radiosel.report.numbers import effect, stated
from radiosel.verdict.records import SIGNIFICANCE, Verdict

_MOST_LINES = 5
_BORDERLINE = (0.03, 0.08)  # p-values that another seed's draws can put on either side of 0.05
_CHANCE = {"concordance": 0.5, "auc": 0.5, "correlation": 0.0}
MEASURES = {"concordance": "concordance", "auc": "AUC", "correlation": "correlation with the outcome"}


@dataclass(frozen=True)
class Answer:
    question: str
    verdict: str
    details: list[str]


def _count(facts: Facts, column: str) -> int:
    return sum(row[column] < SIGNIFICANCE for row in facts.evidence)


def _capped(lines: list[str]) -> list[str]:
    return (
        lines
        if len(lines) <= _MOST_LINES
        else [*lines[: _MOST_LINES - 1], f"{len(lines) - _MOST_LINES + 1} more are in the report's table."]
    )


def finding(row: Verdict, facts: Facts) -> str:
    told, ends = facts.told, f"{effect(row.lower, facts.told)} to {effect(row.upper, facts.told)}"
    direction = f"{'higher' if row.estimate > 0 else 'lower'} {told.name}"
    size = f"ratio of {effect(row.estimate, told)}" if told.ratio else f"change of {effect(row.estimate, told)}"
    return f"{direction}, with a {size} per SD (joint 95% interval {ends}; {stated('p', row.p_value)})"


def _outcome(facts: Facts) -> Answer:
    counts, findings, marks = facts.counts, facts.consensus.findings, _count(facts, "outcome_q")
    if findings:
        verdict = f"{len(findings)} of {counted(counts.pathways, 'pathway')}, in {counted(counts.followed, 'patient')}."
        details = _capped([f"{row.pathway}: {finding(row, facts)}." for row in findings])
    else:
        verdict = (
            f"None of {counted(counts.pathways, 'pathway')} is shown to, in {counted(counts.followed, 'patient')}."
        )
        if marks:
            details = [
                f"{counted(marks, 'pathway')} "
                f"{'marks the outcome by itself' if marks == 1 else 'each mark the outcome by themselves'} "
                f"(q < {SIGNIFICANCE}), but none is shown to be needed, once the others and the selection are allowed "
                "for."
            ]
        else:
            details = [
                "Nor is any shown to mark the outcome by itself. That does not show that no pathway matters: the "
                "study may be too small."
            ]
    if close := [
        f"{row.pathway} ({stated('p', row.p_value)})"
        for row in facts.consensus.rows
        if _BORDERLINE[0] < row.p_value < _BORDERLINE[1]
    ]:
        details.append(f"So near 0.05 that another seed could decide otherwise: {examples(close, 3)}.")
    return Answer("Which pathways carry the outcome?", verdict, details)


def _imaging(facts: Facts) -> Answer:
    question = "Are they tied to imaging, and where?"
    if not facts.screening:
        return Answer(question, "Not asked: this study has no imaging.", [])
    findings, patients = (
        [row.pathway for row in facts.consensus.findings],
        counted(facts.counts.imaged, "imaged patient"),
    )
    tied = sorted((row for row in facts.evidence if row["imaging_q"] < SIGNIFICANCE), key=lambda row: row["imaging_p"])
    own, others = ([row for row in tied if (row["pathway"] in findings) == wanted] for wanted in (True, False))
    details = _capped(
        [
            f"{row['pathway']}: most strongly to {row['strongest_phenotype']} ({stated('q', row['imaging_q'])})."
            for row in own
        ]
    )
    if own:
        verdict = (
            f"{'Yes' if len(own) == len(findings) else 'In part'}: {len(own)} of {counted(len(findings), 'finding')}, "
            f"in {patients}."
        )
    elif findings:
        verdict = f"No finding is shown to be, in {patients}."
        details.append("Passing stage one's screen is no evidence of a tie: pathways also pass it by chance.")
    else:
        verdict = (
            "There is no finding to tie, and "
            f"{'no pathway is shown to be tied to imaging' if not others else 'the ties are to other pathways'}, in "
            f"{patients}."
        )
    if others:
        best, count = others[0], counted(len(others), "other pathway" if findings else "pathway")
        opening = (
            f"{count} is tied to imaging:" if len(others) == 1 else f"{count} are tied to imaging; the clearest is"
        )
        details.append(
            f"{opening} {best['pathway']}, most strongly to {best['strongest_phenotype']} "
            f"({stated('q', best['imaging_q'])})."
        )
    return Answer(question, verdict, details)


def _confirmed(validation: Validation, facts: Facts) -> list[str]:
    signs = {row.pathway: row.estimate for row in facts.consensus.findings}
    return [
        row["pathway"]
        for row in validation.effects
        if row["p_value"] < SIGNIFICANCE and row["estimate"] * signs.get(row["pathway"], 0) > 0
    ]


def _in_cohort(validation: Validation, facts: Facts) -> str:
    score, covariates, both = (validation.accuracies[name] for name in ("pathways", "covariates", "both"))
    text = f"{validation.name} ({counted(validation.subjects, 'patient')}): "
    if not any(row["scored"] for row in validation.coverage):
        return text + "none of the model's pathways could be scored."
    ends = f"95% interval {score.lower:.2f} to {score.upper:.2f}"
    text += f"the score's {MEASURES[score.measure]} is {score.value:.2f} ({ends})"
    if covariates.error:
        text += f", against {covariates.value:.2f} for the covariates alone and {both.value:.2f} for both"
    if findings := facts.consensus.findings:
        confirmed = len(_confirmed(validation, facts))
        text += f"; {confirmed} of {counted(len(findings), 'finding')} confirmed at p < {SIGNIFICANCE}"
    return text + "."


def _validation(facts: Facts) -> Answer:
    question, cohorts = "Do they hold in other cohorts?", facts.validations
    if not cohorts:
        return Answer(question, "Not tested: the config names no further cohort.", [])
    if not facts.intervals:
        return Answer(question, "There is no model to test: the seed's draw selected no pathway.", [])
    better = sum((score := each.accuracies["pathways"]).lower > _CHANCE[score.measure] for each in cohorts)
    where = f"the cohort {cohorts[0].name}" if len(cohorts) == 1 else f"{better or 'any'} of {len(cohorts)} cohorts"
    verdict = f"score of the seed's model {'predicts' if better else 'is not shown to predict'} the outcome in {where}."
    opening = "The" if facts.consensus.findings else "There is no finding to confirm. The"
    return Answer(question, f"{opening} {verdict}", _capped([_in_cohort(each, facts) for each in cohorts]))


def answers(facts: Facts) -> list[Answer]:
    return [_outcome(facts), _imaging(facts), _validation(facts)]


def as_text(facts: Facts) -> str:
    lines = ["SYNTHETIC DATA: nothing here is a finding about patients.", ""] if facts.synthetic else []
    for answer in answers(facts):
        lines += [f"{answer.question} {answer.verdict}", *(f"  - {detail}" for detail in answer.details)]
    if warnings := facts.said("warning"):
        lines += ["", *(f"Warning: {text}" for text in warnings)]
    return "\n".join(lines) + "\n"
