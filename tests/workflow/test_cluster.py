"""Both cluster profiles, on a real Slurm."""

import os
import re
import shutil

import pytest

from radiosel.bundle import ROOT
from radiosel.study.config import read_config
from tests.support import need, read
from tests.support.running import command, finish, jobs, snakemake, tables_in
from tests.support.studies import write_study

pytestmark = pytest.mark.system
SIMULATION = {"replicates": 4, "chunk_size": 2, "signals": [1], "sample_sizes": ["study"], "splits": [0.5]}
CONFIG = read_config(ROOT / "config/config.yaml") | {"demo": {"subjects": 8}, "simulation": SIMULATION}
del CONFIG["validation"]
CONFIG["selection"] = {"always_include": ["SYNTHETIC_PLANTED_GROWTH"]}
TARGETS = "all", "simulation"


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    snakemake(folder := tmp_path_factory.mktemp("local"), CONFIG, *TARGETS)
    return tables_in(folder)


@pytest.mark.parametrize("profile", ["slurm", "cluster"])
def test_the_same_tables_as_a_local_run(tmp_path, expected, profile):
    need(os.geteuid() == 0 and shutil.which("slurmctld"), "root, and Debian's slurm-wlm, munge and iproute2")
    options = ["--profile", ROOT / "profiles" / profile, "--retries", 0, "--seconds-between-status-checks", 1]
    options += ["--slurm-init-seconds-before-status-checks", 1] * (profile == "slurm")
    script = ["unshare", "-nm", "bash", ROOT / "tests/support/with_slurm.sh"]
    output = finish([*script, *command(tmp_path, CONFIG, *TARGETS, *options, cores=4)], ROOT)
    assert tables_in(tmp_path) == expected
    local = ("make_demo", "settle_cohort", "record_provenance", "simulation", "normalize_subject")
    alone = sum(count for rule, count in jobs(output).items() if rule not in local)
    assert int(re.search(r"Slurm ran (\d+) jobs", output)[1]) == alone + 1, "the subjects share one job"


def test_the_generic_profile_retries_a_job_that_the_scheduler_killed(tmp_path):
    need(os.geteuid() == 0 and shutil.which("slurmctld"), "root, and Debian's slurm-wlm, munge and iproute2")
    config = {"genomics": write_study(tmp_path)["genomics"]}
    options = ["--profile", ROOT / "profiles/cluster", "--seconds-between-status-checks", 1]
    killer = '(until [ -n "$(squeue -h -t RUNNING)" ]; do sleep 0.05; done; scancel --signal=KILL 1) & exec "$@"'
    script = ["unshare", "-nm", "bash", ROOT / "tests/support/with_slurm.sh", "sh", "-c", killer, "sh"]
    output = finish([*script, *command(tmp_path, config, "pathway_scores", *options)], ROOT)
    assert "Trying to restart" in output and "Slurm ran 2 jobs" in output
    assert read(tmp_path / "results/genomics/pathway_scores.tsv").shape == (24, 8)
