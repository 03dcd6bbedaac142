"""python -m benchmarks [NAME ...] runs the named benchmarks, or all but the long statistical studies."""

import sys
from importlib import import_module

from radiosel.pipeline.job import single_threaded_algebra

NAMES = (
    "gsva",
    "white_stripe",
    "scan_checks",
    "registration",
    "brain_extraction",
    "stage_one",
    "sampler",
    "diagnostics",
    "barrier",
    "exact_pivots",
    "spellings",
    "study",
    "wide",
    "cox",
    "scale",
)
STUDIES = ("cohort_checks", "coverage", "validity", "seeds", "signature_levels", "signature_accuracy", "real_studies")

single_threaded_algebra()
for name in sys.argv[1:] or NAMES:
    if name not in (*NAMES, *STUDIES):
        sys.exit(f"Choose from: {', '.join(NAMES + STUDIES)}.")
    print(f"\n== {name}", flush=True)
    import_module(f"benchmarks.{name}").main()
