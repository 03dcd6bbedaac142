"""Records what a run was made from."""

import platform
from importlib.metadata import PackageNotFoundError, version

from radiosel import __version__
from radiosel.io.results import read_json, write_json
from radiosel.study.config import Config

FORMAT_VERSION = 1
_PACKAGES = ("snakemake", "numpy", "scipy", "pandas", "numba", "nibabel", "simpleitk", "arviz-stats", "matplotlib")


def _installed(package: str) -> str | None:
    try:
        return version(package)
    except PackageNotFoundError:
        return None


def run(config: Config, *, cohort: str, provenance: str) -> None:
    members = read_json(cohort)
    versions = {"radiosel": __version__, "python": platform.python_version()}
    content = {
        "format_version": FORMAT_VERSION,
        "synthetic": members["synthetic"],
        "config": config,
        "subjects_scored_together": members["subjects"],
        "horizon": members["outcome"]["horizon"] if config["outcome"]["model"] == "restricted_mean" else None,
        "inputs": {path: {"sha256": digest} for path, digest in sorted(members["checksums"].items())},
        "versions": versions | {package: _installed(package) for package in _PACKAGES},
    }
    write_json(provenance, content)
