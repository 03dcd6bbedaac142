"""Which steps a config leads to, and exactly what each is made from. The rules take their files from here."""

import hashlib
import os
import re
from collections.abc import Iterator, Sequence

from radiosel.outcomes import model_of
from radiosel.pipeline import downloads
from radiosel.pipeline.records.steps import TIDY, Files, Step
from radiosel.study import demo
from radiosel.study.config import Config, tables_of, validation_config
from radiosel.study.sample_sheet import Scans

Steps = Iterator[tuple[str, Step]]
CHECKED = "<results>/work/checked.npz"
GIVEN = {"imaging": "<results>/work/given_phenotypes.npz", "genomics": "<results>/work/given_genomics.npz"}
TIDIED = "<results>/work/tidied"
INTENSITIES = "<results>/work/subjects/{key}.npz"
SCORED = "<results>/work/scored.npz"
IMAGED = "<results>/work/imaged.npz"
COHORT = "<results>/work/cohort.npz"
IMAGING = "<results>/work/imaging.npz"
GENOMICS = "<results>/work/genomics.npz"
SELECTION = "<results>/work/selection.npz"
MODEL = "<results>/work/model.npz"
INFERENCE = "<results>/work/inference.npz"
DESCRIBED = "<results>/work/described.npz"
DESIGN = "<results>/work/simulation_design.npz"
CHUNK = "<results>/work/simulation/{numbers}.tsv"
SUBJECTS = "<results>/cohort/subjects.tsv"
PHENOTYPES = "<results>/imaging/phenotypes.tsv"
NORMALIZATION = "<results>/imaging/normalization.tsv"
SCORES = "<results>/genomics/pathway_scores.tsv"
GENE_SETS = "<results>/genomics/gene_sets.tsv"
PATHWAYS = "<results>/selection/pathways.tsv"
CANDIDATES = "<results>/selection/candidates.tsv"
LINKS = "<results>/selection/links.tsv"
EVIDENCE = "<results>/selection/evidence.tsv"
INTERVALS = "<results>/inference/intervals.tsv"
REPLICATES = "<results>/simulation/replicates.tsv"
PROVENANCE = "<results>/provenance.json"
PUBLISHED = f"{downloads.FOLDER}/published_phenotypes.tsv"
_PER_SUBJECT = ("sequences", "regions", "ignore_labels", "normalization", "resample_mask", "tolerance_mm")
_FINDINGS = ["consensus", "findings", "selection"]
_PICTURES = ["slice", "densities", "modes", "variance"]


def file_key(subject: str) -> str:
    """A name that is safe in paths and shell lines, and differs even where a file system ignores case."""
    digest = hashlib.sha256(subject.encode()).hexdigest()[:16]
    return f"{re.sub(r'[^A-Za-z0-9]+', '-', subject).strip('-')[:40]}_{digest}"


def _figures(names: Sequence[str]) -> dict[str, dict[str, str]]:
    return {kind: {name: f"<results>/figures/{name}.{kind}" for name in names} for kind in ("png", "pdf")}


def validation_files(name: str) -> dict[str, str]:
    tables = {
        table: f"<results>/validation/{name}/{table}.tsv"
        for table in ("effects", "summary", "coverage", "subjects", "groups")
    }
    return tables | {"record": f"<results>/work/validation/{name}.npz"}


def validation_figures(name: str) -> dict[str, dict[str, str]]:
    return {
        kind: {part: f"<results>/figures/validation_{name}_{part}.{kind}" for part in ("effects", "risk_groups")}
        for kind in ("png", "pdf")
    }


def _only(section: Config, *keys: str) -> Config:
    return {key: section[key] for key in keys if key in section}


def _without(section: Config, *keys: str) -> Config:
    return {key: value for key, value in section.items() if key not in keys}


class _Study:
    def __init__(self, config: Config, sheet: Sequence[Scans], results: str) -> None:
        self.config, self.sheet, self.results = config, sheet, results
        self.imaging, self.genomics = config.get("imaging", {}), config.get("genomics", {})
        self.intensities = {scans.subject: INTENSITIES.format(key=file_key(scans.subject)) for scans in sheet}
        self.phenotypes = {"phenotypes": PHENOTYPES} if self.imaging else {}
        self.validations = {
            each["name"]: validation_files(each["name"])["record"] for each in config.get("validation", [])
        }
        self.outcome = _without(config.get("outcome", {}), "time_unit")

    def generated_inputs(self) -> Steps:
        if "demo" in self.config:
            settings = {"seed": self.config["seed"], **self.config["demo"]}
            tables = {
                name: f"{demo.FOLDER}/{name}.tsv"
                for name in ("samples", "expression", "clinical", "truth", "other_expression", "other_clinical")
            }
            images = [path for scans in demo.demo_scans(settings["subjects"]) for path in scans.files.values()]
            writes = {**tables, "gene_sets": f"{demo.FOLDER}/gene_sets.gmt"}
            yield "make_demo", Step("demo", settings, writes={**writes, "images": images})
        if "paper" not in self.config:
            return
        # No rule makes a file that the user has put there, so nothing can overwrite it.
        for name in downloads.missing():
            settings, writes = {"mirror": self.config["paper"].get("mirror")}, {"path": f"{downloads.FOLDER}/{name}"}
            yield f"download/{name}", Step("download", settings, writes=writes, traced=False)
        if not os.path.exists(PUBLISHED) or os.path.exists(f"{self.results}/made_from/convert_published_scores.json"):
            source = {"scores": f"{downloads.FOLDER}/pc_scores.rda"}
            yield (
                "convert_published_scores",
                Step("published_scores", source, writes={"table": PUBLISHED}, sources=source),
            )
        if "scans" in self.config["paper"]:
            found = {scans.subject: scans.files for scans in self.sheet}
            settings = {"folder": self.config["paper"]["scans"], "found": found}
            yield "list_paper_scans", Step("paper_sheet", settings, writes={"sheet": f"{downloads.FOLDER}/samples.tsv"})

    def cohort(self) -> Steps:
        read = {
            "imaging": _without(self.imaging, "variance"),
            "genomics": _without(self.genomics, "min_size"),
            "clinical": self.config.get("clinical"),
            "outcome": model_of(self.outcome).columns() if self.outcome else None,
            "demo": "demo" in self.config,
            "cohort": self.config.get("cohort"),
        }
        paths = [*tables_of(self.config), *(path for scans in self.sheet for path in scans.files.values())]
        ready = {"imaging": GIVEN["imaging"]} if "phenotypes" in self.imaging else {}
        given = ready | ({"genomics": GIVEN["genomics"]} if self.genomics else {})
        sources = {path: path for path in paths}
        yield "check_inputs", Step("check", {"read": read}, writes={"checked": CHECKED, **given}, sources=sources)
        yield (
            "settle_cohort",
            Step(
                "cohort",
                reads={"checked": CHECKED, "intensities": self.intensities, **ready},
                writes={"subjects": SUBJECTS, "scored": SCORED, "imaged": IMAGED, "summary": COHORT},
            ),
        )

    def measures(self) -> Steps:
        for scans in self.sheet:
            yield (
                f"subjects/{file_key(scans.subject)}",
                Step(
                    "subject",
                    {"subject": scans.subject, "imaging": _only(self.imaging, *_PER_SUBJECT)},
                    writes={"output": self.intensities[scans.subject]},
                    sources=scans.files,
                    context={"files": scans.files},
                    reusable=True,
                ),
            )
        if "samples" in self.imaging:
            yield (
                "compute_phenotypes",
                Step(
                    "phenotypes",
                    _only(self.imaging, "variance"),
                    reads={"members": IMAGED, "intensities": self.intensities},
                    writes={"phenotypes": PHENOTYPES, "normalization": NORMALIZATION, "summary": IMAGING},
                    reusable=True,
                ),
            )
        elif self.imaging:
            reads = {"given": GIVEN["imaging"], "members": IMAGED}
            yield "take_phenotypes", Step("ready", reads=reads, writes={"table": PHENOTYPES})
        reads = {"given": GIVEN["genomics"], "members": SCORED}
        if "expression" in self.genomics:
            dropped = "<results>/genomics/dropped_genes.tsv"
            yield (
                "score_pathways",
                Step(
                    "pathway_scores",
                    _only(self.genomics, "min_size", "scale"),
                    reads,
                    writes={"scores": SCORES, "gene_sets": GENE_SETS, "genes": dropped, "summary": GENOMICS},
                    context={"source": self.genomics["expression"]},
                    reusable=True,
                ),
            )
        elif self.genomics:
            yield "take_pathway_scores", Step("ready", reads=reads, writes={"table": SCORES})

    def analysis(self) -> Steps:
        config, screening = self.config, "<results>/selection/screening.tsv"
        yield (
            "select_pathways",
            Step(
                "selection",
                {**_only(config, "seed", "selection"), "outcome": self.outcome},
                reads={"cohort": COHORT, "scores": SCORES, **self.phenotypes},
                writes={
                    "candidates": CANDIDATES,
                    "pathways": PATHWAYS,
                    "screening": screening,
                    "links": LINKS,
                    "evidence": EVIDENCE,
                    "consensus": "<results>/inference/consensus.tsv",
                    "summary": SELECTION,
                    "model": MODEL,
                },
                reusable=True,
            ),
        )
        yield (
            "sample_posterior",
            Step(
                "inference",
                _only(config, "seed", "inference"),
                reads={"selected": MODEL},
                writes={"intervals": INTERVALS, "draws": "<results>/inference/posterior.nc", "summary": INFERENCE},
                reusable=True,
            ),
        )
        reads: Files = {
            "cohort": COHORT,
            "selection": SELECTION,
            "intervals": INTERVALS,
            "validations": self.validations,
        }
        yield "record_provenance", Step("provenance", {"config": config}, reads, {"provenance": PROVENANCE})
        if "paper" in config:
            yield (
                "compare_with_paper",
                Step(
                    "paper",
                    {**_only(config, "seed", "selection", "inference"), "outcome": self.outcome},
                    reads={
                        "cohort": COHORT,
                        "scores": SCORES,
                        "summary": SELECTION,
                        "pathways": PATHWAYS,
                        "candidates": CANDIDATES,
                        "intervals": INTERVALS,
                    },
                    writes={
                        "comparison": "<results>/paper/comparison.tsv",
                        "direct": "<results>/paper/direct_intervals.tsv",
                    },
                    reusable=True,
                ),
            )

    def validation(self) -> Steps:
        for cohort in self.config.get("validation", []):
            name, own = cohort["name"], validation_config(self.config, cohort)
            files = validation_files(name)
            yield (
                f"validation/{name}",
                Step(
                    "validation",
                    {"name": name, "config": own, "outcome": self.config["outcome"]},
                    reads={"checked": CHECKED, "cohort": COHORT, "scores": SCORES, "intervals": INTERVALS},
                    writes=files,
                    sources={path: path for path in tables_of(own)},
                    reusable=True,
                ),
            )
            reads = {"intervals": INTERVALS, "effects": files["effects"], "record": files["record"]}
            yield (
                f"draw_validation/{name}",
                Step("validation_figures", _only(self.config["inference"], "levels"), reads, validation_figures(name)),
            )

    def report(self) -> Steps:
        has_scans, has_expression, outcome = (
            "samples" in self.imaging,
            "expression" in self.genomics,
            self.config["outcome"],
        )
        imaging = {"imaging": IMAGING} if has_scans else {}
        expression = {"expression": GIVEN["genomics"]} if has_expression else {}
        yield (
            "describe_findings",
            Step(
                "description",
                {"time_unit": outcome.get("time_unit", "")},
                reads={
                    "cohort": COHORT,
                    "selection": SELECTION,
                    "scores": SCORES,
                    **expression,
                    **self.phenotypes,
                    **imaging,
                },
                writes={
                    "genes": "<results>/inference/leading_genes.tsv",
                    "imaging_map": "<results>/selection/map.tsv",
                    "flow": "<results>/cohort/flow.tsv",
                    "characteristics": "<results>/cohort/characteristics.tsv",
                    "record": DESCRIBED,
                },
            ),
        )
        findings = {
            "cohort": COHORT,
            "candidates": CANDIDATES,
            "selection": SELECTION,
            "described": DESCRIBED,
        }
        normalization = {"normalization": self.imaging.get("normalization", "")}
        drawn = _figures([*_FINDINGS, "map"] if self.imaging else _FINDINGS)
        yield (
            "draw_findings",
            Step(
                "findings_figures",
                {"outcome": outcome, **normalization},
                findings,
                drawn,
            ),
        )
        levels, intervals = self.config["inference"]["levels"], _figures(["intervals"])
        reads = {"cohort": COHORT, "intervals": INTERVALS}
        yield "draw_intervals", Step("intervals_figure", {"outcome": outcome, "levels": levels}, reads, intervals)
        figures, tables = (
            {**drawn["png"], **intervals["png"]},
            {
                "subjects": SUBJECTS,
                "intervals": INTERVALS,
                "evidence": EVIDENCE,
                "checked": CHECKED,
                "inference": INFERENCE,
            },
        )
        if has_scans:
            names = {key: [each["name"] for each in self.imaging[key]] for key in ("sequences", "regions")}
            yield (
                "draw_imaging",
                Step(
                    "imaging_figures",
                    {**normalization, **names},
                    {"members": IMAGED, **imaging, "intensities": self.intensities},
                    _figures(_PICTURES),
                ),
            )
            figures, tables = figures | _figures(_PICTURES)["png"], tables | imaging | {"normalization": NORMALIZATION}
        if has_expression:
            tables |= {"genomics": GENOMICS, "gene_sets": GENE_SETS}
        for name in self.validations:
            figures |= {f"{name}/{part}": path for part, path in validation_figures(name)["png"].items()}
        further = {
            key: {name: validation_files(name)[part] for name in self.validations}
            for key, part in (("validations", "record"), ("effects", "effects"), ("coverages", "coverage"))
        }
        yield (
            "write_report",
            Step(
                "report",
                reads={
                    **findings,
                    **tables,
                    **further,
                    "provenance": PROVENANCE,
                    "intensities": self.intensities,
                    "figures": figures,
                },
                writes={"page": "<results>/report.html", "summary": "<results>/summary.txt"},
            ),
        )

    def simulation(self) -> Steps:
        simulation, selection, seed = self.config["simulation"], self.config["selection"], self.config["seed"]
        reads, sources = {"cohort": COHORT} if self.outcome else {}, {}
        settings = {"seed": seed, "outcome": self.outcome, "selection": {}}
        if "design" not in simulation:
            if self.genomics:
                reads = {"cohort": COHORT, "scores": SCORES, **self.phenotypes}
                settings["selection"] = _only(selection, "imaging_penalty", "imaging_components", "penalty_seed")
        elif self.genomics and os.path.realpath(simulation["design"]) == os.path.realpath(
            SCORES.replace("<results>", self.results)
        ):
            reads["table"] = SCORES
        else:
            sources["table"] = simulation["design"]
        yield (
            "choose_simulation_design",
            Step("simulation_design", settings, reads, {"design": DESIGN}, sources, sources),
        )
        settings = {
            "seed": seed,
            "selection": _without(selection, "permutations", "always_include"),
            "simulation": _without(simulation, "replicates", "chunk_size", "design"),
        }
        total, size, chunks = simulation["replicates"], simulation["chunk_size"], []
        for first in range(1, total + 1, size):
            last = min(first + size - 1, total)
            chunks.append(CHUNK.format(numbers=f"{first}-{last}"))
            own = settings | {"first": first, "last": last}
            yield (
                f"simulation/{first}-{last}",
                Step("simulation_chunk", own, {"design": DESIGN}, {"rows": chunks[-1]}, reusable=True),
            )
        yield (
            "summarize_simulation",
            Step(
                "simulation_summary",
                reads={"design": DESIGN, "chunks": chunks},
                writes={"replicates": REPLICATES, "summary": "<results>/simulation/summary.tsv"},
            ),
        )
        names = ["simulation_coverage", "simulation_tradeoff"] if "paper" in simulation["scenarios"] else []
        if {"censored", "confounded", "imaging"} & set(simulation["scenarios"]):
            names.append("simulation_scenarios")
        if set(simulation["scenarios"]) - {"paper", "censored", "confounded", "imaging"}:
            names.append("simulation_verdict")
        settings = {"simulation": _only(simulation, "level", "priors", "sigmas", "randomizations")}
        yield "draw_simulation", Step("simulation_figures", settings, {"replicates": REPLICATES}, _figures(names))


def steps_of(config: Config, sheet: Sequence[Scans], results: str) -> dict[str, Step]:
    study = _Study(config, sheet, results)
    steps = dict(study.generated_inputs()) | {TIDY: Step("tidy", writes={"done": TIDIED}, traced=False)}
    if tables_of(config):
        steps |= dict(study.cohort()) | dict(study.measures())
    if study.genomics and study.outcome:
        steps |= dict(study.analysis()) | dict(study.validation()) | dict(study.report())
    return steps | dict(study.simulation())
