"""What happens between reading the rules and running any: the refusals, the stamps, and the plan for tidying."""

import re
import sys
from dataclasses import dataclass, field

from radiosel.messages import InputError
from radiosel.pipeline.configuration import require_inputs_present, require_inputs_safe
from radiosel.pipeline.freshness import Freshness
from radiosel.pipeline.record import RESULTS
from radiosel.pipeline.stamps import Stamps
from radiosel.pipeline.tidying import Tidying, plan_tidying, stored_provenance
from radiosel.study.config import Config

# Options under which outdated results would pass for current ones.
_SKIPPING = {"--touch": r"-[npqkFf]*t[npqkFf]*|--touch|(--executor=)?touch", "--allowed-rules": r"--allowed-rules.*"}
_FORCE = r"-[npqk]*[FfR][npqkFfR]*|--force.*"


@dataclass(frozen=True)
class Preflight:
    """Empty in a cluster job, which runs what it is told to."""

    must_run: set[str] = field(default_factory=set)
    stamps: dict[str, str] = field(default_factory=dict)  # that tidy_results writes, by their paths
    tidying: Tidying | None = None


def _is_given(option: str) -> bool:
    return any(re.fullmatch(option, word) for word in sys.argv[1:])


def _require_no_other_study(freshness: Freshness) -> None:
    stored, records = stored_provenance(freshness.results), freshness.records
    if "demo" not in stored["config"] if stored else records and "make_demo" not in records:
        raise InputError(
            f"No config was given, so the demo would run and replace the study in {freshness.results.path}. Give that "
            "study's config with --configfile, or run the demo in another folder."
        )


def preflight(stamps: Stamps, config: Config, demo_by_default: bool) -> Preflight:
    results, steps = stamps.results, stamps.steps
    sources = {path for step in steps.values() for path in step.sources}
    written = {path for step in steps.values() for path in step.writes}
    require_inputs_present(config, sources - written)
    require_inputs_safe(sources, results.path, [results.located(p) for p in written if p.startswith(RESULTS)])
    freshness = Freshness(results, steps)
    if demo_by_default:
        _require_no_other_study(freshness)
    tidying = plan_tidying(freshness, config)
    for option, spellings in _SKIPPING.items():
        if tidying and _is_given(spellings):
            raise InputError(
                f"{option} would let the files in {results.path} pass as up to date, but some were edited, or were "
                "made from other settings, inputs or software. Run without it; the present results will be moved "
                "aside, not deleted."
            )
    pending = stamps.write(freshness, _is_given(_FORCE))
    freshness.checksums.remember()
    freshness.code.checksums.remember()
    return Preflight(set(filter(freshness.must_run, steps)), pending, tidying)
