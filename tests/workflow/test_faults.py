"""A run that is killed, or fills its disk, ends with the same tables when it is run again."""

import os
import shutil
import signal
import subprocess
import sys
import time

import pytest

from radiosel.bundle import ROOT
from radiosel.io.results import write_table
from radiosel.pipeline.locks import LOCAL_VARIABLE, release_if_dead
from tests.support import need
from tests.support.running import ENVIRONMENT, command, finish, snakemake, tables_in
from tests.support.studies import write_study


def study(folder):
    return write_study(folder, 6, scans=True) | {"selection": {"always_include": ["SYNTHETIC_NULL_01"]}}


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    snakemake(folder := tmp_path_factory.mktemp("undisturbed"), study(folder), "intervals")
    return tables_in(folder)


def test_a_write_that_fails_leaves_the_old_file_and_no_other(tmp_path):
    write_table(path := tmp_path / "table.tsv", ["a"], [[1]])
    with pytest.raises(ZeroDivisionError):
        write_table(path, ["a"], ([1 / k] for k in range(9000, -1, -1)))
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "a\n1\n"


@pytest.mark.system
def test_killed_at_several_points(tmp_path, expected):
    command(tmp_path, study(tmp_path))
    words = [sys.executable, "-m", "radiosel", "run", "intervals", "-d", tmp_path]
    for point in (
        "work/subjects/*.npz",
        "imaging/phenotypes.tsv",
        "selection/candidates.tsv",
        "inference/intervals.tsv",
    ):
        options = {"cwd": ROOT, "env": ENVIRONMENT, "stderr": subprocess.DEVNULL, "start_new_session": True}
        with subprocess.Popen(words, **options) as run:
            while run.poll() is None and not any(tmp_path.glob(f"results/{point}")):
                time.sleep(0.002)
            os.killpg(run.pid, signal.SIGKILL)
        assert run.returncode == -signal.SIGKILL
    assert "The last run here was killed" in finish(words, ROOT)
    assert tables_in(tmp_path) == expected


def test_the_lock_of_a_live_run_or_another_machines_is_kept(tmp_path, monkeypatch):
    (folder := tmp_path / ".snakemake/locks").mkdir(parents=True)
    (lock := folder / "0.output.lock").touch()
    program = "import radiosel.pipeline.locks as locks; locks.claim(); print(flush=True); input()"
    with subprocess.Popen(
        [sys.executable, "-c", program],
        cwd=tmp_path,
        env=ENVIRONMENT | {LOCAL_VARIABLE: "1"},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    ) as run:
        run.stdout.readline()
        release_if_dead(tmp_path)
        assert lock.exists()
        run.kill()
    with monkeypatch.context() as elsewhere:
        elsewhere.setattr("os.uname", lambda: os.uname_result(["another"] * 5))
        release_if_dead(tmp_path)
    assert lock.exists()
    release_if_dead(tmp_path)
    assert not lock.exists()


@pytest.mark.system
def test_a_full_disk(tmp_path, expected):
    need(os.geteuid() == 0 and shutil.which("unshare"), "root, to mount a small disk")
    (tmp_path / "results").mkdir()
    script = """
        mount -t tmpfs -o size=300k tmpfs "$0/results" && ! "$@" &&
        mount -o remount,size=1100k "$0/results" && ! "$@" &&
        mount -o remount,size=50m "$0/results" && "$@" && cp -r "$0/results" "$0/kept"
    """
    output = finish(
        ["unshare", "-m", "sh", "-c", script, tmp_path, *command(tmp_path, study(tmp_path), "intervals")], ROOT
    )
    assert output.count("No space left on device") >= 2 and "Traceback" not in output
    (tmp_path / "kept").replace(tmp_path / "results")
    assert tables_in(tmp_path) == expected
