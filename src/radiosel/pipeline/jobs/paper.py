"""Sets the results beside the paper's, and runs the direct model for comparison."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from radiosel.analysis import prepare
from radiosel.io.results import read_records, write_table
from radiosel.messages import collect
from radiosel.pipeline.jobs.inference import write_intervals
from radiosel.pipeline.loading import load_data, response_of, selection_settings
from radiosel.records.inputs import Settled
from radiosel.records.stages import SelectionSummary
from radiosel.study.config import Config

Row = dict[str, Any]
NAMED_PATHWAYS = (
    "KEGG_VASCULAR_SMOOTH_MUSCLE_CONTRACTION",
    "MORF_PDCD1",
    "GNF2_MYL2",
    "KEGG_PENTOSE_AND_GLUCURONATE_INTERCONVERSIONS",
    "KEGG_GLYOXYLATE_AND_DICARBOXYLATE_METABOLISM",
    "KEGG_BUTANOATE_METABOLISM",
    "MORF_MYST2",
    "GNF2_CDKN1C",
)
# With thrice the candidates and no weights, the case study's penalty selects more pathways than there are subjects.
_DIRECT_PENALTY = 1.0
_HEADER = ["item", "paper", "ours", "candidate", "frequency", "estimate", "lower", "upper", "level", "direct_model"]


def _named_rows(
    fates: dict[str, Row], screened: dict[str, Row], selected: dict[str, Row], direct: list[str], level: float
) -> Iterator[Row]:
    for name in NAMED_PATHWAYS:
        standing = fates[name]["same_as"] or name if name in fates else name
        row: Row = {"item": name, "paper": "selected", "candidate": standing in screened}
        row["ours"] = "selected" if standing in selected else "not selected" if name in fates else "not scored"
        row["frequency"] = screened[standing]["frequency"] if standing in screened else 0.0
        row["direct_model"] = "selected" if standing in direct else "not selected"
        if interval := selected.get(standing):
            row |= {"estimate": interval["estimate"], "level": level}
            row |= {end: interval[f"{end}_{100 * level:g}"] for end in ("lower", "upper")}
        yield row


def run(
    seed: int,
    selection: Config,
    inference: Config,
    outcome: Config,
    *,
    cohort: str,
    scores: str,
    summary: str,
    pathways: str,
    candidates: str,
    intervals: str,
    comparison: str,
    direct: str,
) -> None:
    members, ours = Settled.load(cohort).cohort, SelectionSummary.load(summary)
    with collect():  # the study's own selection has warned of the outcome
        response = response_of(members, outcome)
    data = load_data(members, scores, "", seed, selection | {"imaging_components": 0})
    model = (
        prepare(data, response, replace(selection_settings(selection), outcome_penalty=_DIRECT_PENALTY)).select().model
    )
    write_intervals(direct, model, inference, seed)

    fates, screened, selected = ({r["pathway"]: r for r in read_records(p)} for p in (pathways, candidates, intervals))
    multiplicities = [row["multiplicity"] for row in screened.values()]
    counts = [
        ("subjects", "61", len(members.followed.subjects), len(members.followed.subjects)),
        ("phenotypes", "143", ours.phenotypes, 0),
        ("pathways", "1289", len(fates), len(fates)),
        ("candidates", "369", len(multiplicities), len(data.design.names)),
        ("multiplicity_range", "1 to 9", f"{min(multiplicities, default=0)} to {max(multiplicities, default=0)}", ""),
        ("selected", "15", len(selected), len(model.names)),
    ]
    rows = [dict(zip(("item", "paper", "ours", "direct_model"), row, strict=True)) for row in counts]
    rows += _named_rows(fates, screened, selected, model.names, max(inference["levels"]))
    write_table(comparison, _HEADER, ([row.get(column) for column in _HEADER] for row in rows))
