"""A Results paragraph for a manuscript, written from the tables."""

from collections.abc import Iterator
from math import isnan

from radiosel.messages import counted
from radiosel.report.leads import clusters_of
from radiosel.report.numbers import decimals, estimated, listed, spaced, stated
from radiosel.report.results import Results
from radiosel.report.section import Section
from radiosel.report.sections.pathways import dropped_by_screen
from radiosel.report.sections.signature import accuracy, adjusted_for, summary_of
from radiosel.report.sections.validation import Validation, validations_of
from radiosel.verdict.records import SIGNIFICANCE

_MOST_NAMED = 3


def _was(count: int) -> str:
    return "was" if count == 1 else "were"


def _patients(results: Results) -> Iterator[str]:
    events = results.cohort.recorded().event
    had = "" if events is None else f", of whom {int(events.sum()):,} had the event"
    patients = counted(results.followed, "synthetic patient" if results.synthetic else "patient")
    yield f"The outcome was analysed in {patients}{had}."
    if results.selection.screening:
        yield f"Imaging was analysed in {counted(results.imaged, 'patient')}."


def _together(results: Results) -> Iterator[str]:
    summary, adjusted = summary_of(results), adjusted_for(results)
    p_value, count = summary["gain"]["p_value"], results.selection.pathways
    opening = f"After adjustment for {listed(adjusted)}, the" if adjusted else "Without adjustment for covariates, the"
    verdict = "jointly associated" if p_value < SIGNIFICANCE else "not significantly associated"
    yield (
        f"{opening} {counted(count, 'pathway score')} {_was(count)} {verdict} with the outcome (global test, "
        f"{stated('p', p_value)})."
    )
    yield f"A signature that was built from all pathway scores {accuracy(summary, 'cross-validated', past=True)}."


def _alone(results: Results) -> Iterator[str]:
    clusters, level = clusters_of(results.rows("selection/evidence.tsv")), "at a family-wise error rate of 5%"
    if not (count := sum(map(len, clusters.values()))):
        yield f"No single pathway was associated with the outcome {level}."
        return
    grouped = f", forming {counted(len(clusters), 'cluster')} of correlated pathways" if count > 1 else ""
    significant = f"{counted(count, 'pathway')} {_was(count)} associated with the outcome"
    yield f"Tested one at a time, {significant} {level}{grouped}."
    for place, (lead, *_) in zip(("first", "second", "third"), clusters.values(), strict=False):
        size = estimated(lead["estimate"], lead["lower"], lead["upper"], results.told, simultaneous=True)
        opening = (
            f"The lead pathway of the {place} cluster"
            if len(clusters) > 1
            else "The strongest"
            if count > 1
            else "That pathway"
        )
        yield f"{opening}, {lead['pathway']}, had {size}."


def _independent(results: Results) -> Iterator[str]:
    findings, among = results.selection.consensus.findings, ""
    if results.selection.screening:
        if not (candidates := results.rows("selection/candidates.tsv")):
            yield "No pathway passed the imaging screen, so none was tested for an independent effect."
            return
        among = f" among the {counted(len(candidates), 'pathway')} that passed the imaging screen"
    count = counted(len(findings), "pathway") if findings else "no pathway"
    yield (
        f"In post-selection inference{among}, {count} had a significant independent effect, adjusted for the other "
        "selected pathways."
    )
    for row in findings[:_MOST_NAMED]:
        test = f"family-wise {stated('p', row.p_value)}"
        size = estimated(row.estimate, row.lower, row.upper, results.told, simultaneous=True, test=test)
        yield f"For {row.pathway}, this was {size}."
    if results.selection.screening and (dropped := dropped_by_screen(results)):
        which = "the pathway that was" if dropped[0] and sum(dropped) == 1 else "some of the pathways that were"
        yield f"However, the screen had removed {which} most strongly associated with the outcome."


def _imaging(results: Results) -> Iterator[str]:
    if not results.selection.screening:
        return
    if tested := [row for row in results.rows("signature/imaging.tsv") if not isnan(row["p_value"])]:
        best = min(tested, key=lambda row: row["p_value"])
        test = f"({counted(best['subjects'], 'patient')}, {stated('p', best['p_value'])})"
        if best["p_value"] < SIGNIFICANCE:
            strongest = f"{best['strongest_phenotype']} (r = {decimals(best['correlation'])})"
            yield f"The signature was associated with imaging {test}, most strongly with {strongest}."
        else:
            yield f"The signature was not significantly associated with imaging {test}."
    else:
        yield "The signature's association with imaging could not be tested."
    both = sum(row["both_q"] < SIGNIFICANCE for row in results.rows("selection/evidence.tsv"))
    count = f"{counted(both, 'pathway')} {_was(both)}" if both else "no single pathway was"
    yield f"At a false discovery rate of 5%, {count} associated with both imaging and the outcome."


def _validation(cohort: Validation) -> Iterator[str]:
    row, record = cohort.signature["effect"], cohort.record
    place = f"In the validation cohort '{record.name}' ({counted(row['subjects'], 'patient')})"
    if not cohort.tested:
        yield f"{place}, the signature could not be tested."
        return
    adjusted = (
        f"adjusted for {listed(list(map(spaced, record.covariates)))}" if record.covariates else "without covariates"
    )
    test, against = stated("p", row["p_value"]), ", which is in the opposite direction" * (row["value"] < 0)
    size = estimated(row["value"], row["lower_95"], row["upper_95"], record.other.told, test=test)
    verdict = "replicated" if cohort.replicates else "had no significant effect in the study's direction"
    yield f"{place}, the signature {verdict}: {adjusted}, it had {size}{against}."
    yield f"In that cohort, it {accuracy(cohort.signature, past=True)}."


def section(results: Results) -> Section:
    study = [*_patients(results), *_together(results), *_alone(results), *_independent(results), *_imaging(results)]
    others = [sentence for cohort in validations_of(results) for sentence in _validation(cohort)]
    return Section("Results text", {"paragraph": " ".join([*study, *others])})
