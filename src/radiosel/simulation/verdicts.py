"""The scenarios that judge the consensus and the evidence table, at an error rate of 0.05."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from radiosel.analysis import Data, Prepared, prepare
from radiosel.arrays import Array
from radiosel.messages import InputError
from radiosel.outcomes.gaussian import Gaussian
from radiosel.selection.design import standardize
from radiosel.selection.normal_scores import component_groups
from radiosel.selection.ties import ties_to_imaging
from radiosel.simulation.designs import draw_effects
from radiosel.simulation.replicate import Replicate, Row, numbered
from radiosel.verdict.consensus import consensus as find_consensus
from radiosel.verdict.evidence import q_values

_ALPHA = 0.05
_SHUFFLES, _PHENOTYPES = 199, 143
_SITE_SHIFT = 1.5


def judge_consensus(prepared: Prepared, effects: Array, is_signal: Array, draws: int) -> tuple[Row, set[str]]:
    """``effects`` are every pathway's true one per standard deviation. Also returns the findings."""
    found = find_consensus(prepared, prepared.problem.further(draws), 1 - _ALPHA)
    place = {name: column for column, name in enumerate(prepared.data.design.names)}
    true = sum(bool(is_signal[place[row.pathway]]) for row in found.findings)
    covered = all(row.lower <= effects[place[row.pathway]] <= row.upper for row in found.rows)
    verdict = {
        "false_finding": float(true < len(found.findings)),
        "true_findings": true,
        "joint_coverage": float(covered),
    }
    return verdict, {row.pathway for row in found.findings}


def consensus(replicate: Replicate) -> Iterator[Row]:
    """Where its condition holds, and where it fails: dense effects, or a pathway that stage one missed."""
    experiment, design, generator = replicate.experiment, replicate.design, replicate.stream("consensus")
    count, labels = len(design.names), replicate.labels | {"method": "consensus", "sigma": "study", "prior": "none"}
    nothing, sparse = np.zeros(count), np.zeros(count)
    sparse[generator.choice(count, min(3, count), replace=False)] = generator.choice((-1, 1), min(3, count))
    dense, wide = draw_effects(count, 2.0, generator)
    cells = [
        ("no_effect", 0, nothing),
        ("sparse", 5, 5 * sparse),
        ("sparse", 8, 8 * sparse),
        ("dense", 2, dense),
        ("missed", 8, 8 * sparse),
    ]
    if experiment.outcome is not None:
        cells.append(("shuffled_outcome", 0, nothing))
    for variant, signal, effects in cells:
        outcome = design.columns @ effects + replicate.noise
        if variant == "shuffled_outcome" and experiment.outcome is not None:
            outcome = generator.permutation(experiment.outcome)
        kept = np.delete(np.arange(count), abs(effects).argmax()) if variant == "missed" else np.arange(count)
        is_signal, row = (
            (wide if variant == "dense" else effects != 0)[kept],
            labels | {"variant": variant, "signal": signal},
        )
        runs = []
        try:
            for each in replicate.two_seeds[: 2 if variant == "sparse" else 1]:
                prepared = prepare(
                    Data(each.subset(kept) if len(kept) < count else each), Gaussian(outcome), experiment.selection
                )
                runs.append(judge_consensus(prepared, (effects * design.per_sd)[kept], is_signal, experiment.draws))
        except InputError:
            yield row | {"failed": 1.0}
            continue
        findings = [found for _, found in runs]
        if len(runs) > 1 and (either := set.union(*findings)):
            row["overlap"] = len(set.intersection(*findings)) / len(either)
        yield row | runs[0][0] | {"failed": 0.0}


def evidence(replicate: Replicate) -> Iterator[Row]:
    """The phenotypes go to the wrong subjects, so that no pathway is tied to them but the first, which is planted."""
    experiment, generator = replicate.experiment, replicate.stream("evidence")
    columns = replicate.design.columns if experiment.screened is None else experiment.screened
    subjects, names = len(columns), [str(j) for j in range(columns.shape[1])]
    table = experiment.phenotypes or numbered(generator.standard_normal((subjects, _PHENOTYPES)))
    groups = list(component_groups(table.names, table.values).values())
    phenotypes = generator.permutation(table.values)
    spreads, planted = np.nanstd(phenotypes, axis=0), generator.standard_normal(subjects)
    scores = np.column_stack([planted, columns[:, 1:] * np.sqrt(subjects - 1)])

    def linked(which: list[int], correlation: float) -> Array:
        values = phenotypes.copy()
        values[:, which] = np.sqrt(1 - correlation**2) * values[:, which] + correlation * np.outer(
            planted, spreads[which]
        )
        return values

    sharp = linked([int(generator.integers(len(spreads)))], 0.6)
    diffuse = linked([group[0] for group in groups][:12] or list(range(min(12, len(spreads)))), 0.35)
    site = (np.arange(subjects) % 3 == 0).astype(float)[:, None]
    moved = scores + _SITE_SHIFT * site * generator.standard_normal(len(names))
    shifted = sharp + _SITE_SHIFT * site * spreads * generator.standard_normal(len(spreads))
    # As where tumours do not enhance: a third of the phenotypes, in subjects who differ in their pathways.
    lacking = np.outer(
        scores[:, -1] + generator.standard_normal(subjects) > 0.6, np.arange(len(spreads)) >= 2 * len(spreads) // 3
    )
    for variant, (values, images, covariates) in {
        "no_link": (scores, phenotypes, None),
        "sharp_link": (scores, sharp, None),
        "diffuse_link": (scores, diffuse, None),
        "site": (moved, shifted, site),
        "missing": (scores, np.where(lacking, np.nan, sharp), None),
    }.items():
        design = replace(standardize(values, names, 0, covariates), seed=int(generator.integers(2**31)))
        ties, first = ties_to_imaging(design, images, groups, _SHUFFLES), int(variant != "no_link")
        row = replicate.labels | {"variant": variant, "n": subjects, "sigma": "none", "prior": "none", "failed": 0.0}
        discoveries = q_values(ties.p_values) <= _ALPHA
        share = {"false_share": discoveries[first:].sum() / max(discoveries.sum(), 1)}
        for method, p_values in zip(
            ("combined", "peak", "spread"), (ties.familywise, *ties.familywise_by_statistic), strict=True
        ):
            found = p_values <= _ALPHA
            verdict = {"false_finding": float(found[first:].any()), "true_findings": int(found[:first].sum())}
            yield row | {"method": method} | verdict | (share if method == "combined" else {})
