"""A Results paragraph for a manuscript, written from the tables."""

from collections.abc import Iterator, Sequence
from math import isnan

from radiosel.messages import counted
from radiosel.outcomes.protocol import Recorded
from radiosel.outcomes.survival_curves import median_time
from radiosel.report.leads import clusters_of
from radiosel.report.numbers import decimals, estimated, listed, number, spaced, stated
from radiosel.report.results import Results, Row
from radiosel.report.section import Section
from radiosel.report.sections.imaging_associations import passing
from radiosel.report.sections.pathways import coverage_of, dropped_by_screen, in_clusters
from radiosel.report.sections.signature import accuracy, adjusted_for, summary_of
from radiosel.report.sections.validation import Validation, replicates, replication_of, validations_of
from radiosel.study.time_units import unit_of
from radiosel.verdict.records import SIGNIFICANCE

_MOST_NAMED = 3


def _was(count: int) -> str:
    return "was" if count == 1 else "were"


def _events(outcome: Recorded) -> str:
    return "" if outcome.event is None else f", {counted(int(outcome.event.sum()), 'event')}"


def _named(pathway: str, results: Results) -> str:
    """A name can mislead if its score rests on few of its genes."""
    if (row := coverage_of(results).get(pathway)) and 2 * row["usable_genes"] < row["genes"]:
        return f"{pathway} (scored from {row['usable_genes']:,} of its {row['genes']:,} genes)"
    return pathway


def _effect_alone(row: Row, results: Results) -> str:
    return estimated(row["estimate"], row["lower"], row["upper"], results.told, simultaneous=True)


def _patients(results: Results) -> Iterator[str]:
    outcome, everyone = results.cohort.recorded(), len(results.cohort.reasons)
    had = "" if outcome.event is None else f", and {int(outcome.event.sum()):,} had the event"
    patients = counted(everyone, "synthetic patient" if results.synthetic else "patient")
    some = f"{results.followed:,} of " * (results.followed < everyone)
    yield f"The outcome was analysed in {some}{patients}{had}."
    if outcome.event is not None and not isnan(follow_up := median_time(outcome.values, 1 - outcome.event)):
        unit = unit_of(results.config["outcome"]) or "in the clinical table's unit of time"
        yield f"The median follow-up was {number(follow_up)} {unit}."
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
    if not isnan((term := results.rows("signature/model.tsv")[0])["estimate"]):
        size = estimated(term["estimate"], term["lower_95"], term["upper_95"], results.told)
        yield f"Its cross-validated score had {size.replace('95% CI', 'approximate 95% CI')}."


def _alone(results: Results, cohorts: Sequence[Validation]) -> Iterator[str]:
    clusters, level = clusters_of(results.rows("selection/evidence.tsv")), "at a family-wise error rate of 5%"
    if not (count := sum(map(len, clusters.values()))):
        yield f"No single pathway was associated with the outcome {level}."
        return
    grouped = f", forming {in_clusters(clusters)}" * (count > 1)
    yield (
        f"Tested one at a time, {counted(count, 'pathway')} {_was(count)} associated with the outcome {level}{grouped}."
    )
    for place, (lead, *_) in zip(("first", "second", "third"), clusters.values(), strict=False):
        opening = "The strongest" if count > 1 else "That pathway"
        opening = f"The lead pathway of the {place} cluster" if len(clusters) > 1 else opening
        yield f"{opening}, {_named(lead['pathway'], results)}, had {_effect_alone(lead, results)}."
        yield from filter(None, [replication_of(lead["pathway"], cohorts)])


def _independent(results: Results) -> Iterator[str]:
    consensus = results.selection.consensus
    if results.selection.screening:
        if not (candidates := results.rows("selection/candidates.tsv")):
            yield "No pathway passed the imaging screen, so none was tested for an independent effect."
            return
        yield (
            "The imaging screen (a lasso of each phenotype on the pathways) kept "
            f"{counted(len(candidates), 'pathway')}."
        )
        if dropped := dropped_by_screen(results):
            which = "the pathway that was" if dropped[0] and sum(dropped) == 1 else "some of the pathways that were"
            yield f"It dropped {which} most strongly associated with the outcome."
    often = counted(len(consensus.rows), "pathway") if consensus.rows else "no pathway"
    yield (
        f"In post-selection inference, {often} {_was(len(consensus.rows) or 1)} selected by most runs of the "
        f"randomized lasso, and {len(consensus.findings) or 'none'} had a significant independent effect, adjusted for "
        "the other selected pathways."
    )
    for row in consensus.findings[:_MOST_NAMED]:
        test = f"family-wise {stated('p', row.p_value)}"
        size = estimated(row.estimate, row.lower, row.upper, results.told, simultaneous=True, test=test)
        yield f"For {_named(row.pathway, results)}, this was {size}."


def _imaging(results: Results) -> Iterator[str]:
    if not results.selection.screening:
        return
    if tested := [row for row in results.rows("signature/imaging.tsv") if not isnan(row["p_value"])]:
        best = min(tested, key=lambda row: row["p_value"])
        test = f"(permutation test in {counted(best['subjects'], 'patient')}, {stated('p', best['p_value'])})"
        if best["p_value"] < SIGNIFICANCE:
            yield f"The signature was associated with the imaging phenotypes as a whole {test}."
            yield (
                f"Its largest correlation was with {best['strongest_phenotype']} (r = {decimals(best['correlation'])}, "
                "not corrected for being the largest)."
            )
        else:
            yield f"The signature was not significantly associated with imaging {test}."
    else:
        yield "The signature's association with imaging could not be tested."
    both = passing(results.rows("selection/evidence.tsv"), "both_q")
    count = f"{counted(len(both), 'pathway')} {_was(len(both))}" if both else "no single pathway was"
    yield f"At a false discovery rate of 5%, {count} associated with both imaging and the outcome."
    for row in both[:1]:
        yield (
            f"{'The clearest' if len(both) > 1 else 'That pathway'}, {_named(row['pathway'], results)}, had "
            f"{_effect_alone(row, results)}, and was most correlated with {row['strongest_phenotype']}."
        )


def _validation(cohort: Validation, leads: Sequence[str]) -> Iterator[str]:
    row, slope, record = cohort.signature["effect"], cohort.signature["calibration_slope"], cohort.record
    size = counted(row["subjects"], "patient") + _events(record.other.outcome)
    place = f"In the validation cohort '{record.name}' ({size})"
    if not cohort.tested:
        yield f"{place}, the signature could not be tested."
        return
    names = list(map(spaced, record.covariates))
    adjusted = f"adjusted for {listed(names)}" if names else "without covariates"
    test, against = stated("p", row["p_value"]), ", which is in the opposite direction" * (row["value"] < 0)
    size = estimated(row["value"], row["lower_95"], row["upper_95"], record.other.told, test=test)
    verdict = "replicated" if cohort.replicates else "had no significant effect in the study's direction"
    yield f"{place}, the signature {verdict}: {adjusted}, it had {size}{against}."
    yield f"In that cohort, it {accuracy(cohort.signature, past=True)}."
    if not isnan(slope["value"]):
        value, lower, upper = (decimals(slope[key]) for key in ("value", "lower_95", "upper_95"))
        yield f"Its calibration slope was {value} (95% CI {lower} to {upper})."
    if len(leads) > 1 and (tested := cohort.tested_among(leads)):  # a sole lead has had its own sentence
        held = sum(map(replicates, tested))
        yield f"Of the lead pathways, {len(tested):,} could be tested and {held or 'none'} replicated."


def section(results: Results) -> Section:
    cohorts = validations_of(results)
    parts = [_patients(results), _together(results), _alone(results, cohorts), _independent(results), _imaging(results)]
    parts += [_validation(cohort, results.selection.leads) for cohort in cohorts]
    return Section("Results text", {"paragraph": " ".join(sentence for part in parts for sentence in part)})
