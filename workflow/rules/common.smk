import atexit
import gc
import os
import re
import sys
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from snakemake.settings.types import ExecMode

# A checkout's workflow and its scripts use its own library, whatever else is installed.
SOURCE = Path(str(workflow.current_basedir)).parents[1] / "src"
if (SOURCE / "radiosel").is_dir():
    sys.path.insert(0, str(SOURCE))
    os.environ.update(PYTHONPATH=os.pathsep.join(filter(None, [str(SOURCE), os.environ.get("PYTHONPATH")])))

from radiosel import InputError
from radiosel.bundle import PACKAGE, ROOT
from radiosel.outcomes import model_of
from radiosel.pipeline import downloads, locks
from radiosel.pipeline.configuration import in_batches, is_demo_by_default, one_by_one, resolved_config, scans_of
from radiosel.pipeline.needs import Needs
from radiosel.pipeline.preflight import Preflight, preflight
from radiosel.pipeline.record import is_result
from radiosel.pipeline.settings import part_of
from radiosel.pipeline.stamps import Stamps
from radiosel.study.config import tables_of, validation_config
from radiosel.study.sample_sheet import needs_extraction
from snakemake_logger_plugin_radiosel import ANSWERS_VARIABLE, RESULTS_VARIABLE

atexit.register(gc.freeze)  # spares Python a last collection, which takes about a second


@contextmanager
def stopping():
    """Bad input ends the run with its message alone. Snakemake would print an exception under a traceback."""
    try:
        yield
    except (InputError, OSError) as error:
        sys.exit(f"Error: {error}")


def users_files(paths):
    """Their stamp watches their content, so their dates are ignored, unless some rule may make them.

    Left to the stamp alone are paths in which Snakemake would see placeholders, and files dated in the future.
    """
    is_whole_workflow = Path(str(workflow.basedir)).resolve() in (ROOT, ROOT / "workflow")
    usable = (path for path in paths if not re.search(r"[<{}]", path) and not is_from_the_future(path))
    generated = ("resources/demo/", "resources/paper/")
    return [ancient(path) if is_whole_workflow and not path.startswith(generated) else path for path in usable]


def is_from_the_future(path):
    return os.path.exists(path) and os.path.getmtime(path) > time.time()


def each(values):
    """An input or a parameter that is looked up by the rule's one wildcard."""
    return lambda wildcards: values.get(wildcards[0], [])


def unwatched(value):
    """A parameter whose change is no reason to run again: Snakemake ignores one that is derived from the output."""
    return lambda wildcards, output: value


def figure(stem, category=None):
    """A PNG and a PDF. With a category, the PNG goes into Snakemake's own report, under the caption of its name."""
    png, caption = f"{stem}.png", f"../report/{Path(stem).name}.rst"
    return [report(png, caption=caption, category=category) if category else png, f"{stem}.pdf"]


def refuse_immediate_submit():
    if workflow.remote_execution_settings.immediate_submit:
        sys.exit(
            "Error: --immediate-submit cannot be used, because some of radiosel's jobs run on the login node between "
            "those on the cluster. Leave it out, and keep the run open in tmux or in a job of its own."
        )


def target(name, sections, *names):
    """The results of those of the rules that this config has. It asks for its sections only when it is wanted."""

    def files(wildcards):
        if missing := [section for section in sections if section not in CONFIG]:
            sys.exit(f"Error: The target '{name}' needs the config's {' and '.join(missing)}. Add what is missing.")
        if "write_report" in names and "write_report" not in PLANNED.must_run:
            os.environ[ANSWERS_VARIABLE] = "1"
        written = (path for own in names if own in STAMPS.steps for path in getattr(rules, own).output)
        results = [path for path in written if is_result(STAMPS.results.recorded(path))]
        return [*results, STAMPS.done] if PLANNED.tidying else results

    return files
