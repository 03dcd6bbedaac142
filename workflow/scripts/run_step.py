"""Every rule's command. A shell line starts faster than a `script:`, which also reruns when its own date changes."""

import sys

from radiosel.pipeline.runner import job

schedule, step, threads, log = sys.argv[1:]
with job(log, quiet=step.startswith("subjects/")):
    from radiosel.pipeline.execution import execute

    execute(schedule, step, int(threads))
