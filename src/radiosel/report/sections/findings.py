"""The consensus over randomizations, and each pathway by itself."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from radiosel.messages import counted, examples
from radiosel.records.descriptions import MOST_PROFILES, Described
from radiosel.report import thumbnails
from radiosel.report.numbers import effect, stated
from radiosel.report.results import Results
from radiosel.report.section import Answer, Section, capped
from radiosel.verdict.records import SIGNIFICANCE, Verdict

_BORDERLINE = (0.03, 0.08)  # p-values that another seed's draws can put on either side of 0.05


def finding(row: Verdict, results: Results) -> str:
    told, ends = results.told, f"{effect(row.lower, results.told)} to {effect(row.upper, results.told)}"
    direction = f"{'higher' if row.estimate > 0 else 'lower'} {told.name}"
    size = f"ratio of {effect(row.estimate, told)}" if told.ratio else f"change of {effect(row.estimate, told)}"
    return f"{direction}, with a {size} per SD (joint 95% interval {ends}; {stated('p', row.p_value)})"


def _answer(results: Results) -> Answer:
    findings, tested = results.selection.consensus.findings, counted(results.selection.pathways, "pathway")
    marks = sum(row["outcome_q"] < SIGNIFICANCE for row in results.rows("selection/evidence.tsv"))
    if findings:
        verdict = f"{len(findings)} of {tested}, in {counted(results.followed, 'patient')}."
        details = capped([f"{row.pathway}: {finding(row, results)}." for row in findings])
    else:
        verdict = f"None of {tested} is shown to, in {counted(results.followed, 'patient')}."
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
        for row in results.selection.consensus.rows
        if _BORDERLINE[0] < row.p_value < _BORDERLINE[1]
    ]:
        details.append(f"So near 0.05 that another seed could decide otherwise: {examples(close, 3)}.")
    return Answer("Which pathways carry the outcome?", verdict, details)


def _methods(results: Results) -> Iterator[str]:
    consensus = results.selection.consensus
    yield (
        f"The lasso was repeated for {consensus.draws} random draws. Each draw's selective maximum-likelihood tests "
        "were "
        "Bonferroni-corrected for its model's size, and twice their median over the draws gave family-wise p-values "
        "and "
        "joint 95% intervals (after Schultheiss et al. 2021); p < 0.05 was a finding."
    )
    if consensus.unfitted:
        yield f"{counted(consensus.unfitted, 'draw')} whose model could not be fitted counted as selecting nothing."
    yield f"Each pathway was also tested alone against the outcome, by {results.told.test}."
    yield "These p-values were adjusted to q-values (Benjamini and Hochberg 1995)."


def section(results: Results) -> Section:
    consensus, profiles = results.selection.consensus, Described.load(results.path("work/described.npz")).profiles
    names = [cohort["name"] for cohort in results.config.get("validation", [])]
    picture = Path(results.path("figures/findings.png")).read_bytes()
    shown = {
        "consensus": consensus,
        "profiles": profiles,
        "pictures": thumbnails.rows_of(picture, min(len(profiles), MOST_PROFILES)),
        "evidence": {row["pathway"]: row for row in results.rows("selection/evidence.tsv")},
        "validations": {name: results.rows(f"validation/{name}/effects.tsv") for name in names},
        "finding": partial(finding, results=results),
    }
    opening = ("consensus", "Joint intervals of the pathways that most draws select") if consensus.rows else None
    return Section("Findings", shown, [_answer(results)], list(_methods(results)), opening)
