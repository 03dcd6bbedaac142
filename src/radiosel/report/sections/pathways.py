"""Which pathways: each by itself, in clusters around lead pathways, and then those with an independent effect."""

from collections.abc import Iterator, Mapping, Sequence

from radiosel.messages import counted, examples
from radiosel.records.descriptions import MOST_CLUSTERS, Described
from radiosel.report.leads import clusters_of, significant, strength
from radiosel.report.numbers import estimated, stated
from radiosel.report.results import Results, Row
from radiosel.report.section import Answer, Section
from radiosel.report.sections.validation import tested_alone
from radiosel.verdict.records import CLUSTER_CORRELATION, SIGNIFICANCE

_OPENING_LEADS, _STRONGEST = 3, 10
_BORDERLINE = (0.03, 0.08)  # p-values that another seed's randomizations can put on either side of 0.05


def _lead(members: Sequence[Row], results: Results) -> str:
    row, size = members[0], f"cluster of {len(members):,}" if len(members) > 1 else "cluster of one"
    told = estimated(row["estimate"], row["lower"], row["upper"], results.told, "simultaneous 95% interval")
    return f"{row['pathway']} ({size}): {told}."


def _independent(results: Results) -> Iterator[str]:
    consensus = results.selection.consensus
    if names := [row.pathway for row in consensus.findings]:
        verb = "has" if len(names) == 1 else "have"
        yield f"{counted(len(names), 'pathway')} {verb} a significant independent effect: {examples(names, 3)}."
    else:
        yield "No single pathway has a significant independent effect, adjusted for the other selected pathways."
    close = (row for row in consensus.rows if _BORDERLINE[0] < row.p_value < _BORDERLINE[1])
    if names := [f"{row.pathway} ({stated('p', row.p_value)})" for row in close]:
        yield f"Another seed could decide otherwise on the independent effect of {examples(names, 3)}."


def screen_review(results: Results) -> str:
    """Empty if stage one did better than chance and kept the strongest pathways."""
    if not (screening := results.selection.screening):
        return ""
    kept, faults = {row["pathway"] for row in results.rows("selection/candidates.tsv")}, []
    if screening.p_value >= SIGNIFICANCE:
        faults.append(f"did no better than chance at finding pathways ({stated('p', screening.p_value)})")
    dropped = [row["pathway"] not in kept for row in significant(results.rows("selection/evidence.tsv"))[:_STRONGEST]]
    if dropped and (dropped[0] or 2 * sum(dropped) >= len(dropped)):
        share = f"{sum(dropped)} of the {len(dropped)} strongest pathways"
        faults.append("dropped " + ("the strongest pathway" if dropped[0] and sum(dropped) == 1 else share))
    if not faults:
        return ""
    return (
        f"Independent effects were sought only among the {counted(len(kept), 'pathway')} that passed the imaging "
        f"screen (stage one). That screen {', and '.join(faults)}."
    )


def _answer(clusters: Mapping[str, Sequence[Row]], results: Results) -> Answer:
    count, level = sum(map(len, clusters.values())), f"family-wise p < {SIGNIFICANCE}"
    details = [_lead(members, results) for members in list(clusters.values())[:_OPENING_LEADS]]
    if count > 1:
        verdict = (
            f"{count:,} pathways in {counted(len(clusters), 'cluster')} are associated with the outcome ({level})."
        )
    elif count:
        verdict = f"One pathway is associated with the outcome ({level})."
    else:
        verdict = f"No pathway is associated with the outcome by itself at a {level}."
        if passing := sum(row["outcome_q"] < SIGNIFICANCE for row in results.rows("selection/evidence.tsv")):
            details.append(f"The less strict false discovery rate of 5% is met by {counted(passing, 'pathway')}.")
    return Answer(
        "Which pathways?", verdict, [*details, *_independent(results), *filter(None, [screen_review(results)])]
    )


def _methods(clustered: bool, results: Results) -> Iterator[str]:
    yield (
        "Each pathway was also fitted alone, for its effect per standard deviation. Family-wise p-values and "
        "simultaneous 95% intervals came from the null distribution of the largest Wald statistic, or from "
        "Bonferroni's correction where that was smaller."
    )
    if clustered:
        yield (
            "The strongest significant pathway led a cluster of the significant pathways whose scores correlated with "
            f"its own by at least {CLUSTER_CORRELATION} in absolute value, and so on among the rest."
        )
    yield f"The p-values of {results.told.test} were adjusted to q-values (Benjamini and Hochberg 1995)."


def section(results: Results) -> Section:
    clusters = clusters_of(evidence := results.rows("selection/evidence.tsv"))
    shown = {
        "clusters": list(clusters.values()),
        "most_cards": MOST_CLUSTERS,
        "genes": Described.load(results.path("work/described.npz")).lead_genes,
        "strongest": sorted(evidence, key=strength, reverse=True),
        "candidates": {row["pathway"] for row in results.rows("selection/candidates.tsv")},
        "validations": tested_alone(results),
    }
    return Section("Pathways", shown, [_answer(clusters, results)], list(_methods(bool(clusters), results)))
