"""Which pathways: each by itself, in clusters around lead pathways, and then those with an independent effect."""

from collections.abc import Iterator, Mapping, Sequence

from radiosel.messages import counted, examples
from radiosel.records.descriptions import MOST_CLUSTERS, Described
from radiosel.report.leads import clusters_of, significant, strength
from radiosel.report.numbers import estimated, stated
from radiosel.report.results import Results, Row
from radiosel.report.section import Answer, Section
from radiosel.report.sections.validation import Validation, replication_of, tested_alone, validations_of
from radiosel.verdict.records import CLUSTER_CORRELATION, SIGNIFICANCE

_OPENING_LEADS, _STRONGEST = 3, 10
_SETS = "genomics/gene_sets.tsv"
_BORDERLINE = (0.03, 0.08)  # p-values that another seed's randomizations can put on either side of 0.05


def coverage_of(results: Results) -> dict[str, Row]:
    return {row["pathway"]: row for row in results.rows(_SETS)} if results.has(_SETS) else {}


def in_clusters(clusters: Mapping[str, Sequence[Row]]) -> str:
    single = sum(len(members) == 1 for members in clusters.values())
    return f"{counted(len(clusters), 'cluster')} of correlated pathways" + f" ({single:,} with one member)" * bool(
        single
    )


def _lead(members: Sequence[Row], cohorts: Sequence[Validation], results: Results) -> str:
    row, place = members[0], f", and leads a cluster of {len(members):,}" * (len(members) > 1)
    size = estimated(row["estimate"], row["lower"], row["upper"], results.told, simultaneous=True)
    return f"{row['pathway']} has {size}{place}. {replication_of(row['pathway'], cohorts)}".strip()


def _independent(results: Results) -> Iterator[str]:
    consensus, adjusted = results.selection.consensus, "(adjusted for the other selected pathways)"
    if names := [row.pathway for row in consensus.findings]:
        verb = "has" if len(names) == 1 else "have"
        count = counted(len(names), "pathway")
        yield f"{count} {verb} a significant independent effect {adjusted}: {examples(names, 3)}."
    else:
        common = (
            " That is common when pathways are correlated."
            if sum(bool(row["lead"]) for row in results.rows("selection/evidence.tsv")) > 1
            else ""
        )
        yield f"No single pathway has a significant independent effect {adjusted}.{common}"
    close = (row for row in consensus.rows if _BORDERLINE[0] < row.p_value < _BORDERLINE[1])
    if names := [f"{row.pathway} ({stated('p', row.p_value)})" for row in close]:
        yield f"Independent effects this close to p = 0.05 can depend on the seed: {examples(names, 3)}."


def dropped_by_screen(results: Results) -> list[bool]:
    """For each of the strongest pathways. It is empty unless the strongest one, or half of them, were dropped."""
    kept = {row["pathway"] for row in results.rows("selection/candidates.tsv")}
    dropped = [row["pathway"] not in kept for row in significant(results.rows("selection/evidence.tsv"))[:_STRONGEST]]
    return dropped if dropped and (dropped[0] or 2 * sum(dropped) >= len(dropped)) else []


def screen_review(results: Results) -> str:
    """Empty if stage one did better than chance and kept the strongest pathways."""
    if not (screening := results.selection.screening):
        return ""
    if not (kept := results.rows("selection/candidates.tsv")):
        return "No pathway passed the imaging screen, so none could be tested for an independent effect."
    faults = []
    if screening.p_value >= SIGNIFICANCE:
        faults.append(f"did not keep significantly more than it would by chance ({stated('p', screening.p_value)})")
    if dropped := dropped_by_screen(results):
        share = f"{sum(dropped)} of the {len(dropped)} strongest pathways"
        faults.append("dropped " + ("the strongest pathway" if dropped[0] and sum(dropped) == 1 else share))
    if not faults:
        return ""
    return (
        f"Independent effects were sought only among the {counted(len(kept), 'pathway')} that passed the imaging "
        f"screen. That screen {', and '.join(faults)}."
    )


def _answer(clusters: Mapping[str, Sequence[Row]], results: Results) -> Answer:
    count, level = sum(map(len, clusters.values())), f"(family-wise p < {SIGNIFICANCE})"
    cohorts = validations_of(results)
    details = [_lead(members, cohorts, results) for members in list(clusters.values())[:_OPENING_LEADS]]
    if count > 1:
        grouped = f"They form {in_clusters(clusters)}."
        verdict = f"{count:,} pathways are each associated with the outcome {level}. {grouped}"
    elif count:
        verdict = f"One pathway is associated with the outcome {level}."
    else:
        verdict = "No pathway is significantly associated with the outcome, at a family-wise error rate of 5%."
        if passing := sum(row["outcome_q"] < SIGNIFICANCE for row in results.rows("selection/evidence.tsv")):
            verb = "is" if passing == 1 else "are"
            details.append(f"At a false discovery rate of 5%, which is less strict, {passing:,} {verb} significant.")
    return Answer(
        "Which pathways?", verdict, [*details, *_independent(results), *filter(None, [screen_review(results)])]
    )


def _methods(clustered: bool, results: Results) -> Iterator[str]:
    yield (
        "Each pathway was also fitted in a model of its own, and its effect is given per standard deviation (SD) of "
        "its score. Family-wise p-values and simultaneous 95% CIs came from the null distribution of the largest Wald "
        "statistic, or from Bonferroni correction where that gave a smaller p-value."
    )
    if clustered:
        yield (
            "The significant pathways were grouped into clusters. The strongest became a lead, its cluster took those "
            f"whose scores had an absolute correlation of at least {CLUSTER_CORRELATION} with its own, and this was "
            "repeated among the rest."
        )
    yield (
        f"To control the false discovery rate, each pathway's p-value from {results.told.test} was also adjusted to a "
        "q-value (Benjamini and Hochberg 1995)."
    )


def section(results: Results) -> Section:
    clusters = clusters_of(evidence := results.rows("selection/evidence.tsv"))
    shown = {
        "clusters": list(clusters.values()),
        "most_cards": MOST_CLUSTERS,
        "genes": Described.load(results.path("work/described.npz")).lead_genes,
        "coverage": coverage_of(results),
        "strongest": sorted(evidence, key=strength, reverse=True),
        "candidates": {row["pathway"] for row in results.rows("selection/candidates.tsv")},
        "validations": tested_alone(results),
    }
    return Section("Pathways", shown, [_answer(clusters, results)], list(_methods(bool(clusters), results)))
