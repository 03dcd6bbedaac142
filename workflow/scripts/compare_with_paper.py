"""Sets the results beside the paper's, and runs the direct model for comparison."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from radiosel.analysis import prepare
from radiosel.io.results import read_records, write_table
from radiosel.messages import collect
from radiosel.pipeline.intervals import write_intervals
from radiosel.pipeline.job import Job, run
from radiosel.pipeline.loading import load_data
from radiosel.records.inputs import Settled
from radiosel.records.stages import SelectionSummary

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


def main(job: Job) -> None:
    settings = job.settings
    members, ours = Settled.load(job.input["cohort"]).cohort, SelectionSummary.load(job.input["selection"])
    with collect():  # the study's own selection has warned of the outcome
        response = settings.outcome.response(members.recorded())
    data = load_data(members, job.input["scores"], "", settings)
    model = prepare(data, response, replace(settings.selection, outcome_penalty=_DIRECT_PENALTY)).select().model
    write_intervals(job.output["direct"], model, settings)

    fates, screened, selected = (
        {row["pathway"]: row for row in read_records(job.input[name])}
        for name in ("pathways", "candidates", "intervals")
    )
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
    rows += _named_rows(fates, screened, selected, model.names, max(settings["inference"]["levels"]))
    write_table(job.output["comparison"], _HEADER, ([row.get(column) for column in _HEADER] for row in rows))


if __name__ == "__main__":
    run(main, snakemake)
