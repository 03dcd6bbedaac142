"""What `radiosel run` shows: progress by stage, then the answers and warnings, or a failure's cause.

Snakemake finds a logger by its package's name, and imports it in every run. So this imports nothing of radiosel's,
which would take the place of the library of a checkout's workflow.
"""

import logging
import os
import shutil
import sys
import textwrap
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

# The Snakefile sets both: the second where the report is asked for, and is current already.
RESULTS_VARIABLE, ANSWERS_VARIABLE = "RADIOSEL_RESULTS", "RADIOSEL_ANSWERS"
_LAST_STAGE = "Figures and report"  # of any rule that is not listed
_STAGES = {
    "Making the inputs": ("make_demo", "download", "convert_published_scores", "list_paper_scans"),
    "Checking the inputs": ("check_inputs", "check_validation"),
    "Brain extraction": ("extract_brain",),
    "Registration": ("register_subject",),
    "Reading the scans": ("normalize_subject",),
    "Phenotypes and pathway scores": (
        "settle_cohort",
        "compute_phenotypes",
        "take_phenotypes",
        "score_pathways",
        "take_pathway_scores",
    ),
    "Tests, signature and selection": ("select_pathways",),
    "Posterior": ("sample_posterior", "compare_with_paper"),
    "Validation": ("validate",),
    "Simulation": ("choose_simulation_design", "simulate_chunk", "summarize_simulation", "draw_simulation"),
    _LAST_STAGE: (),
}
_NO_STAGE = ("tidy_results", "default", "all", "phenotypes", "pathway_scores", "intervals", "simulation", "total", "")
_Job = tuple[str, list[str], list[str]]  # its rule, logs and outputs
_BAR, _MOST_WARNINGS, _MOST_FAILURES, _MOST_FILES = 24, 15, 5, 8
_CONSEQUENCES = (
    "Exiting because",
    "Shutting down",
    "WorkflowError:\nAt least one job",
    "Complete log",
    "RuleException",
)


def _stage_of(rule: str) -> str:
    return "" if rule in _NO_STAGE else next((stage for stage in _STAGES if rule in _STAGES[stage]), _LAST_STAGE)


def _lines_of(path: str) -> list[str]:
    with suppress(OSError):
        return Path(path).read_text(encoding="utf-8").splitlines()
    return []


class LogHandler(LogHandlerBase):
    writes_to_stream, writes_to_file, has_filter, has_formatter, needs_rulegraph = True, False, True, True, False

    def __post_init__(self) -> None:
        self._planned, self._done, self._jobs = Counter[str](), Counter[str](), dict[int, _Job]()
        self._warnings, self._failures, self._ran = list[str](), set[str](), set[str]()
        self._written, self._tidied = list[str](), False
        self._started, self._left, self._idle, self._concluded = time.monotonic(), -1, False, False

    def _say(self, text: str) -> None:
        if sys.stderr.isatty():
            width = shutil.get_terminal_size().columns
            wrap = textwrap.TextWrapper(width, subsequent_indent="    ", break_on_hyphens=False, break_long_words=False)
            text = "\r\x1b[K" + "\n".join(map(wrap.fill, text.split("\n")))
        print(text, file=sys.stderr, flush=True)

    def _draw_bar(self) -> None:
        stage = next((stage for stage in _STAGES if self._done[stage] < self._planned[stage]), None)
        if stage and sys.stderr.isatty():
            filled = _BAR * self._done[stage] // self._planned[stage]
            bar = f"[{'#' * filled}{'.' * (_BAR - filled)}] {self._done[stage]}/{self._planned[stage]}"
            print(f"\r\x1b[K{stage:35}{bar}", end="", file=sys.stderr, flush=True)

    def _finished(self, rule: str, logs: list[str], outputs: list[str]) -> None:
        self._left -= 1
        self._ran.add(rule)
        warnings = [line for log in logs for line in _lines_of(log) if line.startswith("Warning")]
        if rule == "tidy_results" and warnings:  # said at once, as the run may yet fail
            self._tidied = True
            self._say("\n".join(line.removeprefix("Warning: ") for line in warnings))
        if stage := _stage_of(rule):
            self._warnings += warnings
            self._written += outputs
            self._done[stage] += 1
            done, planned = self._done[stage], self._planned[stage]
            if done == planned:
                self._say(f"{stage:35}done after {time.monotonic() - self._started:.0f} s")
            elif planned >= 200 and done % (planned // 4) == 0 and not sys.stderr.isatty():
                self._say(f"{stage:35}{done} of {planned}")

    def _failed(self, rule: str, logs: list[str]) -> None:
        lines = (line for log in logs[:1] for line in _lines_of(log))
        cause = "\n".join(line for line in lines if not line.startswith(("Note", "Warning", "Finished in")))
        cause = cause or f"Error: A job of {rule} ended without a message. It may have run out of memory or time."
        if cause not in self._failures and len(self._failures) < _MOST_FAILURES:
            self._failures.add(cause)
            self._say(f"{cause}\n(In {rule}. Its log: {', '.join(logs)})")

    def emit(self, record: logging.LogRecord) -> None:
        facts, text = vars(record), record.getMessage()
        if (event := facts.get("event")) == LogEvent.RUN_INFO and (stats := facts.get("stats")):
            self._left = stats["total"]
            for rule, count in stats.items():
                self._planned[_stage_of(rule)] += count
        elif event == LogEvent.JOB_INFO:
            self._jobs[facts["jobid"]] = facts["rule_name"], list(facts["log"]), list(map(str, facts["output"]))
        elif event == LogEvent.JOB_FINISHED:
            self._finished(*self._jobs.get(facts["job_id"], ("", [], [])))
        elif event == LogEvent.JOB_ERROR:
            self._failed(
                facts["rule_name"], [log.removesuffix(" (check log file(s) for error details)") for log in facts["log"]]
            )
        elif text.startswith("Nothing to be done"):
            self._idle = True
        elif text.startswith("Trying to restart"):
            self._say(text)
        elif record.levelno >= logging.WARNING and event != LogEvent.GROUP_ERROR and not text.startswith(_CONSEQUENCES):
            self._say(text.strip())
        self._draw_bar()

    def _what_was_done(self, results: Path) -> str:
        """For a run that did not ask for the report."""
        paths = (Path(path).relative_to(results) for path in self._written if Path(path).is_relative_to(results))
        names = sorted(str(path) for path in paths if path.parts[0] != "work" and path.suffix != ".pdf")
        more = f" and {len(names) - _MOST_FILES} more files" if len(names) > _MOST_FILES else ""
        wrote = f"This run wrote {', '.join(names[:_MOST_FILES])}{more}.\n" if names else ""
        return f"{wrote}The results are in {results.absolute()}"

    def _conclude(self) -> None:
        results = Path(os.environ.get(RESULTS_VARIABLE, "results"))
        if not self._written and not self._tidied:
            self._say("Nothing to be done: the results that were asked for match their inputs.")
        has_answers = "write_report" in self._ran or (ANSWERS_VARIABLE in os.environ and not self._written)
        summary = _lines_of(str(results / "summary.txt")) if has_answers else []
        answers = [line for line in summary if not line.startswith("Warning")]
        warnings = list(dict.fromkeys([*(line for line in summary if line.startswith("Warning")), *self._warnings]))
        if len(warnings) > _MOST_WARNINGS:
            warnings[_MOST_WARNINGS:] = [
                f"{len(warnings) - _MOST_WARNINGS} more warnings are in the report and the logs."
            ]
        place = f"The report is {(results / 'report.html').absolute()}" if summary else self._what_was_done(results)
        self._say("\n" + "\n\n".join(filter(None, ("\n".join(answers).strip(), "\n".join(warnings), place))))

    def close(self) -> None:
        if not self._concluded:
            self._concluded = True
            if self._idle or self._left == 0:
                self._conclude()
            elif self._left > 0:
                self._say("The run has stopped. Finished work is kept; --verbose shows Snakemake's own output.")
        super().close()
