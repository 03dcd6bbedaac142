"""Where the demo's files are, and the rules that keep its settings out of every other study."""

import os
from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any

from radiosel.bundle import ROOT
from radiosel.study.config import INPUT_SECTIONS, Config, read_config
from radiosel.study.sample_sheet import MASK, Scans
from radiosel.study.scan_folder import SEQUENCES

FOLDER = "resources/demo"
_PATH_KEYS = {
    "imaging": ("samples", "phenotypes"),
    "genomics": ("expression", "gene_sets", "gene_map", "scores"),
    "clinical": ("table",),
    "simulation": ("design",),
}


def demo_config() -> Config:
    return read_config(ROOT / "config" / "config.yaml")


def demo_scans(subjects: int) -> list[Scans]:
    names = [f"synthetic-{number:03d}" for number in range(1, subjects + 1)]
    roles = [*SEQUENCES, MASK]
    return [Scans(name, {role: f"{FOLDER}/scans/{name}_{role}.nii.gz" for role in roles}) for name in names]


def own_inputs(config: Mapping[str, Any]) -> bool:
    """Whether a config, checked or not, names any input that is not the demo's."""
    sections = {name: part for name in _PATH_KEYS if isinstance(part := config.get(name), Mapping)}
    values = [part[key] for name, part in sections.items() for key in _PATH_KEYS[name] if part.get(key)]
    paths = [path for value in values for path in (value if isinstance(value, list | tuple) else [value])]
    further = config.get("validation")
    if isinstance(further, list) and any(isinstance(cohort, Mapping) and own_inputs(cohort) for cohort in further):
        return True
    return "paper" in config or any(not os.path.normpath(str(path)).startswith(f"{FOLDER}/") for path in paths)


def is_unconfigured(given: Mapping[str, Any]) -> bool:
    return not given.keys() & INPUT_SECTIONS and not own_inputs(given)


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> Config:
    nested = {
        k: merged(base[k], v) for k, v in changes.items() if isinstance(base.get(k), dict) and isinstance(v, dict)
    }
    return {**base, **changes, **nested}


def without_demo(given: Mapping[str, Any], layers: Sequence[Mapping[str, Any]]) -> Mapping[str, Any]:
    """Snakemake merges its config files, and a deployed workflow always loads the demo's. This takes it out again."""
    own = [layer for layer in layers if "demo" not in layer or own_inputs(layer)]
    if "demo" in given and own_inputs(given) and len(own) < len(layers):
        return reduce(merged, own, Config())
    return given
