"""The frame of a job: its messages reach both the log and the terminal, and bad input shows no traceback."""

import atexit
import gc
import os
import resource
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from radiosel.messages import InputError, as_line, collect

QUIET_VARIABLE = "RADIOSEL_QUIET_JOBS"  # set where the terminal shows what the logs say


def single_threaded_algebra() -> None:
    """Call before numpy is imported. Threads change the order of sums, and so the last digits of results."""
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ[name] = "1"


def _usage() -> str:
    usage = resource.getrusage(resource.RUSAGE_SELF)
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    if (status := Path("/proc/self/status")).exists():  # there, the other figure starts from the parent's
        megabytes = int(status.read_text().partition("VmHWM:")[2].split()[0]) / 2**10
    return f"Finished in {usage.ru_utime + usage.ru_stime:.2f} CPU s, with a peak of {megabytes:.0f} MB.\n"


@contextmanager
def job(log: object, *, quiet: bool = False) -> Iterator[None]:
    """``quiet`` keeps warnings off the terminal, for jobs whose warnings a later job sums up."""
    single_threaded_algebra()
    gc.set_threshold(200_000)  # at the default, collecting takes a tenth of each import
    atexit.register(gc.freeze)  # and as much again on the way out
    failure = ""
    with collect() as messages:
        try:
            yield
        except InputError as error:
            failure = f"Error: {error}\n"
        except OSError as error:
            failure = f"Error: {error}. Mend that, and run again: finished work is kept.\n"
        except Exception:
            failure = traceback.format_exc()
    lines = list(map(as_line, messages))
    if not (relayed := QUIET_VARIABLE in os.environ):
        sys.stderr.write("".join(line for line in lines if line.startswith("Warning") and not quiet) + failure)
    try:
        Path(str(log)).parent.mkdir(parents=True, exist_ok=True)
        Path(str(log)).write_text("".join(lines) + (failure or _usage()), encoding="utf-8")
    except OSError as error:
        sys.exit(
            f"{failure if relayed else ''}Error: {log} cannot be written ({error.strerror}). Mend that, and run again."
        )
    if failure:
        sys.exit(1)
