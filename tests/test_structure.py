import ast
import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement

from radiosel.bundle import PACKAGE, ROOT
from radiosel.outcomes import MODELS, model_of
from radiosel.pipeline.software import PACKAGES
from radiosel.study.config import schema

FILES = {
    ".".join(("radiosel", *path.relative_to(PACKAGE).with_suffix("").parts)).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}
BASE = {"arrays", "bundle", "cholesky", "cohort_size", "compiled", "messages", "ranks", "reasons"}
# Each part may import those that it lists, what they may import, and the base.
USES = {
    "io": [],
    "imaging": [],
    "genomics": [],
    "selection": [],
    "inference": ["selection"],
    "outcomes": ["inference"],
    "analysis": ["outcomes"],
    "verdict": ["analysis"],
    "signature": ["verdict"],
    "simulation": ["verdict"],
    "study": ["io", "imaging", "genomics", "analysis"],
    "records": ["study", "signature"],
    "report": ["records"],
    "api": ["study", "signature"],
    "pipeline": ["study", "simulation", "report"],
    "cli": ["pipeline"],
    "__main__": ["cli"],
}


def imports_of(module):
    """Also those inside its functions."""
    for node in ast.walk(ast.parse(FILES[module].read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (own if (own := f"{node.module}.{each.name}") in FILES else node.module for each in node.names)


def part_of(module):
    return (module.split(".") + [""])[1]


def allowed(part):
    return {"", part, *BASE}.union(*map(allowed, USES.get(part, ())))


def test_imports_run_one_way():
    assert set(map(part_of, FILES)) == {"", *BASE, *USES}
    edges = [(module, name) for module in FILES.keys() - {"radiosel"} for name in imports_of(module) if name in FILES]
    assert len(edges) > 300 and not [edge for edge in edges if part_of(edge[1]) not in allowed(part_of(edge[0]))]


def test_the_numeric_packages_know_no_paths_and_no_snakemake():
    numeric = allowed("simulation") - BASE - {""} | {"imaging", "genomics", "signature"}
    outside = {name for module in FILES if part_of(module) in numeric for name in imports_of(module)}
    assert "numpy" in outside and not {name.split(".")[0] for name in outside} & {"os", "pathlib", "snakemake", "yaml"}


def test_no_module_but_the_registry_asks_which_outcome_model_it_is():
    for module, path in FILES.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Compare):
                assert not {each.value for each in ast.walk(node) if isinstance(each, ast.Constant)} & set(MODELS), (
                    module
                )
    assert set(schema()["properties"]["outcome"]["properties"]["model"]["enum"]) == set(MODELS)
    with pytest.raises(ValueError, match="not a valid choice"):
        model_of({"model": "weibull"})


def test_an_upgrade_of_any_package_that_computes_would_be_noticed():
    wanted = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    names = {name for each in wanted if not (name := Requirement(each).name).startswith("snakemake")}
    assert names - set(PACKAGES.values()) == {"pooch", "threadpoolctl", "tqdm"}


def test_drawing_leaves_matplotlibs_settings_alone(tmp_path):
    program = """
import sys, matplotlib
matplotlib.rcParams["font.size"] = 31
from radiosel.report.findings import intervals_figure
figure = intervals_figure([], [0.9], "")
print(matplotlib.rcParams["font.size"], figure.axes[0].title.get_size())
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "31.0 8.5\n"
