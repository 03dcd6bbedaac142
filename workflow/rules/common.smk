import json
import re
import sys
from pathlib import Path

# A checkout's workflow uses its own library, whatever else is installed.
SOURCE = Path(str(workflow.current_basedir)).parents[1] / "src"
if (SOURCE / "radiosel").is_dir():
    sys.path.insert(0, str(SOURCE))

from radiosel.study.config import INPUT_SECTIONS
from radiosel.pipeline import downloads
from radiosel.pipeline.planning.code import code_of
from radiosel.pipeline.planning.needs import Needs
from radiosel.pipeline.planning.plan import DEMO_FOLDER, PAPER_FOLDER, Plan, demo_scans, expose_library

plan = Plan.or_exit(config, workflow.overwrite_configfiles or [])
settings, needs = plan.config, Needs(plan)
expose_library()

HAS_SCANS = plan.has("imaging", "samples")
SUBJECTS = tuple(scans.subject for scans in plan.scans.values())  # in a list, {x} would be read as a wildcard

CHECKED = "<results>/work/inputs.npz"
PASSED = "<results>/work/inputs.passed"
INTENSITIES = "<results>/work/subjects/{key}.npz"
COHORT = "<results>/work/cohort.json"
IMAGING = "<results>/work/imaging.npz"
GENOMICS = "<results>/work/genomics.json"
SELECTION = "<results>/work/selection.npz"
INFERENCE = "<results>/work/inference.json"
PHENOTYPES = "<results>/imaging/phenotypes.tsv"
SCORES = "<results>/genomics/pathway_scores.tsv"
CANDIDATES = "<results>/selection/candidates.tsv"
INTERVALS = "<results>/inference/intervals.tsv"
PROVENANCE = "<results>/provenance.json"
ALL_INTENSITIES = [INTENSITIES.format(key=key) for key in plan.scans]
ANY_PHENOTYPES = {"phenotypes": PHENOTYPES} if plan.has("imaging") else {}

IMAGING_FIGURES = ["slice", "densities", "modes", "variance"]
STUDY_FIGURES = ["intervals", "selection", *(IMAGING_FIGURES if HAS_SCANS else [])]
SIMULATION_FIGURES = ["simulation_coverage", "simulation_tradeoff"] * ("paper" in settings["simulation"]["scenarios"])
SIMULATION_FIGURES += ["simulation_scenarios"] * (settings["simulation"]["scenarios"] != ["paper"])


def figures(names, formats=("png", "pdf")):
    return [f"<results>/figures/{name}.{suffix}" for name in names for suffix in formats]


def figure_outputs(names, category):
    pictures = [captioned(path, Path(path).stem, category) for path in figures(names, ["png"])]
    return {"png": pictures, "pdf": figures(names, ["pdf"])}


def captioned(path, caption, category):
    return report(path, caption=f"../report/{caption}.rst", category=category, labels={"file": Path(path).name})


def reported(table, category):
    return captioned(table, f"{Path(table).stem}_table", category)


def target(name, sections, *paths):
    """A target asks for its part of the config only when it is wanted."""

    def files(wildcards):
        plan.require(name, *sections)
        return list(paths)

    return files


def everything(wildcards):
    plan.require("all", "genomics", "outcome")
    paper = ["<results>/paper/comparison.tsv", *figures(SIMULATION_FIGURES)] if plan.has("paper") else []
    return ["<results>/report.html", *figures(STUDY_FIGURES), *paper]


def declarable(paths):
    """Snakemake would read <x> and {x} in a user's path as placeholders. The plan's stamps watch those files."""
    return [path for path in paths if not re.search(r"[<{}]", path)]


def subject_task(wildcards):
    task = {"files": plan.scans[wildcards.key].files, "imaging": plan.subject_settings}
    return json.dumps(task).replace("<", r"\u003c")


def simulation_sources():
    sources = {"cohort": COHORT} if plan.has("outcome") else {}
    if plan.has("simulation", "design"):
        return sources | {"table": settings["simulation"]["design"]}
    return {"cohort": COHORT, "scores": SCORES, **ANY_PHENOTYPES} if plan.has("genomics") else sources


def simulation_chunks():
    total, size = settings["simulation"]["replicates"], settings["simulation"]["chunk_size"]
    ranges = [f"{first}-{min(first + size - 1, total)}" for first in range(1, total + 1, size)]
    return [f"<results>/work/simulation/{numbers}.tsv" for numbers in ranges]


def report_sources():
    sources = {
        "provenance": PROVENANCE,
        "cohort": COHORT,
        "subjects": "<results>/cohort/subjects.tsv",
        "intensities": ALL_INTENSITIES,
        "selection": SELECTION,
        "candidates": CANDIDATES,
        "inference": INFERENCE,
        "intervals": INTERVALS,
        "figures": figures(STUDY_FIGURES, ["png"]),
    }
    if HAS_SCANS:
        sources |= {"imaging": IMAGING, "normalization": "<results>/imaging/normalization.tsv"}
    if plan.has("genomics", "expression"):
        sources |= {"genomics": GENOMICS, "gene_sets": "<results>/genomics/gene_sets.tsv"}
    return sources


def without(section, *keys):
    return {key: value for key, value in settings[section].items() if key not in keys}
