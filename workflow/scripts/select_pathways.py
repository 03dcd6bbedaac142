"""Runs both selection stages, finds the consensus and the evidence, and stores what the posterior needs."""

from collections import defaultdict

import numpy as np

from radiosel.analysis import Prepared, Selected, prepare
from radiosel.io.results import write_table
from radiosel.pipeline.job import Job, run
from radiosel.pipeline.loading import load_data
from radiosel.records.inputs import Settled
from radiosel.records.stages import SelectedModel, SelectionSummary
from radiosel.selection.randomized import Selection
from radiosel.selection.screening import monte_carlo_p_value, shuffled_counts
from radiosel.verdict import consensus as agreement
from radiosel.verdict.evidence import SHUFFLES, imaging_map
from radiosel.verdict.evidence import evidence as weigh
from radiosel.verdict.records import Screening
from radiosel.verdict.review import review


def _write_candidates(path: str, prepared: Prepared, selected: Selected, further: list[Selection]) -> None:
    problem, multiplicity = prepared.problem, prepared.first.multiplicity[prepared.first.candidates]
    chosen = np.isin(np.arange(len(multiplicity)), selected.selection.active)
    rows = zip(
        problem.candidates.names, multiplicity, chosen, problem.frequencies(further), problem.penalties, strict=True
    )
    write_table(path, ["pathway", "multiplicity", "selected", "frequency", "penalty"], rows)


def _write_pathways(path: str, prepared: Prepared) -> None:
    design = prepared.data.design
    fates = dict.fromkeys(design.constant, ("constant", ""))
    fates |= {alias: ("merged", name) for alias, name in design.aliases.items()}
    for name, multiplicity in zip(design.names, prepared.first.multiplicity, strict=True):
        fates[name] = ("candidate" if multiplicity else "not_tied_to_imaging", "")
    write_table(path, ["pathway", "status", "same_as"], ((name, *fates[name]) for name in sorted(fates)))


def _write_links(path: str, prepared: Prepared) -> None:
    rows = []
    if (imaging := prepared.data.imaging) and (links := prepared.first.links):
        names, standing = prepared.data.design.names, defaultdict(list)
        for name, position in zip(names, imaging.design.positions_of(names).tolist(), strict=True):
            standing[position].append(name)
        for phenotype, pathway, value in zip(links.phenotypes, links.pathways, links.coefficients, strict=True):
            rows += [(name, imaging.phenotypes.names[phenotype], value) for name in standing[pathway]]
    write_table(path, ["pathway", "phenotype", "coefficient"], sorted(rows))


def _write_screening(path: str, count: int, screening: Screening | None, synthetic: bool) -> None:
    header = ["candidates", "permutations", "shuffled_median", "p_value", "prognostic_imaging_p_value", "synthetic"]
    rows = []
    if screening:
        null = screening.shuffled
        rows.append((count, len(null), np.median(null), screening.p_value, screening.prognostic_p_value, synthetic))
    write_table(path, header, rows)


def main(job: Job) -> None:
    settings, selection, output = job.settings, job.settings["selection"], job.output
    settled = Settled.load(job.input["cohort"])
    data = load_data(settled.cohort, job.input["scores"], job.input["phenotypes"], settings)
    prepared = prepare(data, settings.outcome.response(settled.cohort.recorded()), settings.selection)
    association = review(prepared, selected := prepared.select())
    problem, count, screened = prepared.problem, len(prepared.first.candidates), None
    if (imaging := data.imaging) and (found := prepared.first.links):
        null = shuffled_counts(imaging.design, imaging.filled, selection["imaging_penalty"], selection["permutations"])
        p_value = monte_carlo_p_value(len(np.unique(found.pathways)), null)
        screened = Screening(null.tolist(), p_value, association.p_value if association else None)
    further = problem.further(selection["stability_draws"])
    verdict = agreement.consensus(prepared, further)
    write_table(
        output["consensus"], ["pathway", *agreement.COLUMNS], ((row.pathway, *row.cells()) for row in verdict.rows)
    )
    columns = weigh(prepared, max(selection["permutations"], SHUFFLES))
    write_table(
        output["evidence"],
        ["pathway", *columns],
        zip(data.design.names, *(each.tolist() for each in columns.values()), strict=True),
    )
    _write_links(output["links"], prepared)
    _write_candidates(output["candidates"], prepared, selected, further)
    _write_pathways(output["pathways"], prepared)
    _write_screening(output["screening"], count, screened, settled.synthetic)
    told = settings.outcome.describe(settled.cohort.recorded())
    effect = f"log ratio of the {told.name}" if told.ratio else "change in the outcome"
    effect += " per standard deviation of the pathway score"
    SelectedModel(selected.model, effect, settled.synthetic).save(output["model"])
    SelectionSummary(
        pathways=len(data.design.names),
        phenotypes=len(imaging.phenotypes.names) if imaging else 0,
        aliases=data.design.aliases,
        sigma=problem.sigma,
        imaging_penalty=selection["imaging_penalty"] * imaging.design.noise_level if imaging else None,
        penalties=dict(zip(problem.candidates.names, problem.penalties.tolist(), strict=True)),
        noise_scale=problem.noise_scale,
        ridge=problem.ridge,
        kkt_residual=selected.selection.kkt_residual,
        screening=screened,
        consensus=verdict,
        imaging_map=imaging_map(prepared, columns, [row.pathway for row in verdict.findings]),
    ).save(output["summary"])


if __name__ == "__main__":
    run(main, snakemake)
