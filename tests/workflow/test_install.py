import json
import os
import re
import shutil
import sys
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

from radiosel.bundle import PACKAGE, ROOT
from radiosel.pipeline.needs import Needs
from radiosel.study.config import resolve
from tests.support import need, read
from tests.support.running import finish, jobs, tables_in
from tests.support.spellings import saved
from tests.support.studies import write_study

PINS = (ROOT / "envs/requirements.txt").read_text().splitlines()
DEPENDENCIES = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]


def test_the_pins_agree_with_each_other_and_with_the_package():
    assert yaml.safe_load((ROOT / "envs/radiosel.yaml").read_text())["dependencies"][-1] == {"pip": PINS}
    versions, development = (
        dict(re.findall(r"^([\w.-]+)==(\S+)", (ROOT / "envs" / name).read_text(), re.M))
        for name in ("requirements.txt", "requirements-dev.txt")
    )
    assert versions.items() <= development.items()
    brain = yaml.safe_load((ROOT / "envs/brain.yaml").read_text())["dependencies"][-1]["pip"]
    assert [pin.partition("==")[0] for pin in brain if pin not in PINS] == ["deepbet", "torch"]
    assert len({path.read_text() for path in ROOT.glob("envs/*.post-deploy.sh")}) == 1
    for wanted in map(Requirement, DEPENDENCIES):
        assert versions[canonicalize_name(wanted.name)] in wanted.specifier


def test_every_rule_that_runs_names_its_environment_and_needs():
    rules = [
        rule for path in ROOT.glob("workflow/rules/*.smk") for rule in re.split(r"\brule \w+:", path.read_text())[1:]
    ]
    scripts = {name: rule for rule in rules for name in re.findall(r"scripts/(\w+\.py)", rule)}
    assert scripts.keys() == {path.name for path in ROOT.glob("workflow/scripts/*.py")}
    for rule in (rule for rule in rules if "script:" in rule):
        environment = "envs/brain.yaml" if "extract_brain.py" in rule else "envs/radiosel.yaml"
        assert all(part in rule for part in (environment, "mem_mb=", "runtime=", "stamp"))


def test_the_post_deploy_script_gives_an_environment_the_library(tmp_path):
    finish([sys.executable, "-m", "venv", "--without-pip", tmp_path], tmp_path)
    path = f"{tmp_path / 'bin'}:/usr/bin:/bin"
    finish(["bash", ROOT / "envs/radiosel.post-deploy.sh"], tmp_path, PATH=path, RADIOSEL_PACKAGE=str(PACKAGE))
    assert (
        finish([tmp_path / "bin/python", "-c", "from radiosel.bundle import ROOT; print(ROOT)"], tmp_path)
        == f"{ROOT}\n"
    )


@pytest.mark.slow
def test_as_a_module_of_another_workflow(tmp_path):
    config = write_study(tmp_path) | {"selection": {"always_include": ["SYNTHETIC_NULL_01"]}}
    (tmp_path / "config.yaml").write_text(yaml.dump({"study": config, "other": 1}))
    example = (ROOT / "docs/running.md").read_text(encoding="utf-8").partition("```snakemake\n")[2].partition("```")[0]
    outer = """
use rule select_pathways from radiosel as radiosel_select_pathways with:
    priority: 5

rule make_clinical:
    input: "raw.tsv"
    output: "clinical.tsv"
    shell: "cp {input} {output}"
"""
    (tmp_path / "Snakefile").write_text(example + outer)
    shutil.copy2(tmp_path / "clinical.tsv", tmp_path / "raw.tsv")
    finish(["snakemake", "--cores", "2"], tmp_path)
    assert len(read(tmp_path / "results/radiosel/inference/intervals.tsv"))
    assert "Nothing to be done" in finish(["snakemake", "-n"], tmp_path)
    (tmp_path / "raw.tsv").write_text((tmp_path / "raw.tsv").read_text().replace("synthetic-02", "stranger"))
    assert "radiosel_select_pathways" in jobs(finish(["snakemake", "-n"], tmp_path)), "an outer rule's file is watched"


@pytest.mark.system
def test_a_read_only_install_from_the_wheel_runs_the_demo_and_a_study(tmp_path):
    """On the oldest and the newest Snakemake that we allow. Other dependencies are borrowed from this environment."""
    need(os.geteuid() == 0 and shutil.which("unshare"), "root, to mount the install read-only")
    environment, home = tmp_path / "environment", tmp_path / "environment/home"
    finish([sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT], tmp_path)
    finish([sys.executable, "-m", "venv", "--without-pip", environment], tmp_path)
    pip = [sys.executable, "-m", "pip", "--python", environment / "bin/python"]
    finish([*pip, "install", "--no-deps", "--no-index", *tmp_path.glob("*.whl")], tmp_path)
    (next(environment.glob("lib/*/site-packages")) / "dependencies.pth").write_text(str(Path(yaml.__file__).parents[1]))
    home.mkdir()

    def radiosel(*words):
        script = 'mount --bind -o ro "$0" "$0" && exec "$0/bin/radiosel" "$@"'
        variables = {"HOME": str(home), "PATH": "/usr/bin:/bin", "XDG_CACHE_HOME": str(tmp_path / "cache")}
        return finish(["unshare", "-m", "sh", "-c", script, environment, *words], tmp_path, **variables)

    allowed = next(each.specifier for each in map(Requirement, DEPENDENCIES) if each.name == "snakemake")
    oldest = next(each.version for each in allowed if each.operator == ">=")
    for name, wanted in (("oldest", f"=={oldest}"), ("newest", allowed)):
        finish([*pip, "install", "--upgrade", f"snakemake{wanted}"], tmp_path)
        radiosel("init", name, "--demo")
        assert str(environment) in radiosel("run", "-d", name, "--cores", "2", "--config", "demo={subjects: 10}")
        assert "SYNTHETIC" in (tmp_path / name / "results/report.html").read_text(encoding="utf-8")
    used = [
        json.loads(path.read_text())["versions"]["snakemake"] for path in tmp_path.glob("*/results/provenance.json")
    ]
    assert min(map(Version, used)) == Version(oldest) < max(map(Version, used))
    assert tables_in(tmp_path / "oldest") == tables_in(tmp_path / "newest")
    radiosel("init", "study")
    write_study(tmp_path / "study", 12, scans=True)
    (config := tmp_path / "study/config.yaml").write_text(config.read_text(), encoding="utf-16")
    assert "12 subjects will be analysed" in radiosel("check", "-d", "study")
    radiosel("run", "intervals", "-d", "study")
    assert "lower_95" in read(tmp_path / "study/results/inference/intervals.tsv")


def test_kernels_compile_where_no_cache_can_be_written(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "radiosel", ignore=shutil.ignore_patterns("__pycache__"))
    for folder in [tmp_path / "radiosel", *tmp_path.glob("radiosel/*/")]:
        (folder / "__pycache__").touch()
    program = "import numpy, radiosel.cholesky as c; print(c.__file__, c.factor_row(numpy.eye(1) * 4, 0))"
    output = finish([sys.executable, "-c", program], tmp_path, HOME="/dev/null", XDG_CACHE_HOME="/dev/null")
    assert output == f"{tmp_path}/radiosel/cholesky.py 4.0\n"


@pytest.mark.slow
def test_many_jobs_can_fill_an_empty_cache_at_once(tmp_path):
    program = "import numpy, radiosel.cholesky as c; print(c.factor_row(numpy.eye(1) * 4, 0))"
    script = 'for job in 1 2 3 4; do "$0" -c "$1" & done; wait; "$0" -c "$1"'
    output = finish(["sh", "-c", script, sys.executable, program], tmp_path, NUMBA_CACHE_DIR=str(tmp_path))
    assert output.replace("\n", "") == "4.0" * 5 and list(tmp_path.glob("*/*.nbc"))


def test_declared_memory_follows_each_dimension(tmp_path):
    def declared(subjects=30, genes=100, sets=10, phenotypes=5):
        names = [f"s{k}" for k in range(subjects)]
        rows = {
            "expression": [["gene", *names], *([f"g{k}", *["1.25"] * subjects] for k in range(genes))],
            "sets": [[f"set{k}", "", *(f"g{j}" for j in range(50))] for k in range(sets)],
            "phenotypes": [["subject", *range(phenotypes)], *([name, *["1"] * phenotypes] for name in names)],
        }
        paths = {name: str(saved(tmp_path / name, table)) for name, table in rows.items()}
        config = {
            "imaging": {"phenotypes": paths["phenotypes"]},
            "genomics": {"expression": paths["expression"], "gene_sets": [paths["sets"]]},
        }
        needs = Needs(resolve(config), [])
        return {step: needs.memory(step)(None, 1) for step in ("check", "pathway_scores", "selection", "report")}

    usual = declared()
    for change, steps in [
        ({"sets": 5000}, usual),
        ({"genes": 20_000}, ["check", "pathway_scores"]),
        ({"phenotypes": 20_000}, ["check", "selection"]),
    ]:
        grown = declared(**change)
        assert all(grown[step] > usual[step] + 10 for step in steps), change
