import re
import sys
from pathlib import Path

# A checkout's workflow uses its own library, whatever else is installed.
SOURCE = Path(str(workflow.current_basedir)).parents[1] / "src"
if (SOURCE / "radiosel").is_dir():
    sys.path.insert(0, str(SOURCE))

from radiosel.bundle import ROOT
from radiosel.pipeline import downloads
from radiosel.pipeline.planning.bridge import Bridge
from radiosel.pipeline.planning.needs import Needs
from radiosel.pipeline.planning.steps import CHUNK, INTENSITIES, validation_figures, validation_files
from radiosel.pipeline.records.steps import listed

# What each step reads and writes is in src/radiosel/pipeline/planning/steps.py.
bridge = Bridge(workflow, config)
steps, needs = bridge.plan.steps, Needs(bridge.plan)
inputs, command, target = bridge.inputs, bridge.command, bridge.target

PAPER = ["compare_with_paper", "draw_simulation"] if "paper" in bridge.plan.config else []
everything = target(
    "all", ["genomics", "outcome"], "write_report", "draw_findings", "draw_intervals", "draw_imaging", *PAPER
)


def outputs(step, category=None):
    """A file that has a caption in workflow/report also goes into Snakemake's own report."""
    return [captioned(path, category) for path in listed(steps[step].writes)]


def captioned(path, category):
    file = Path(path)
    caption = {".png": f"{file.stem}.rst", ".tsv": f"{file.stem}_table.rst", ".html": "page.rst"}.get(file.suffix)
    if not (category and caption and (ROOT / "workflow" / "report" / caption).exists()):
        return path
    return report(path, caption=f"../report/{caption}", category=category, labels={"file": file.name})
