"""A job's log: its messages reach both the log and the terminal, and bad input shows no traceback."""

import os
import resource
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from radiosel.messages import InputError, as_line, collect

QUIET_VARIABLE = "RADIOSEL_QUIET_JOBS"  # set where the terminal shows what the logs say


def _usage(declared: object) -> str:
    usage = resource.getrusage(resource.RUSAGE_SELF)
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    if (status := Path("/proc/self/status")).exists():  # there, the other figure starts from the parent's
        megabytes = int(status.read_text().partition("VmHWM:")[2].split()[0]) / 2**10
    seconds = usage.ru_utime + usage.ru_stime
    return f"Finished in {seconds:.2f} CPU s, with a peak of {megabytes:.0f} MB ({declared} declared).\n"


@contextmanager
def logged(log: str, declared_megabytes: object = None) -> Iterator[None]:
    failure = ""
    with collect() as messages:
        try:
            yield
        except InputError as error:
            failure = f"Error: {error}\n"
        except OSError as error:
            failure = f"Error: {error}. Fix that and run again; finished work is kept.\n"
        except Exception:
            failure = traceback.format_exc()
    lines = list(map(as_line, messages))
    if not (relayed := QUIET_VARIABLE in os.environ):
        sys.stderr.write("".join(line for line in lines if line.startswith("Warning")) + failure)
    try:
        Path(log).parent.mkdir(parents=True, exist_ok=True)
        Path(log).write_text("".join(lines) + (failure or _usage(declared_megabytes)), encoding="utf-8")
    except OSError as error:
        sys.exit(
            f"{failure if relayed else ''}Error: {log} cannot be written ({error.strerror}). Fix that and run again."
        )
    if failure:
        sys.exit(1)
