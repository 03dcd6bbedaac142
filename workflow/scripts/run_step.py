"""Every rule's command. A shell line starts faster than a `script:`, which also reruns when its own date changes."""

import os
import sys

from radiosel.pipeline.runner import job

schedule, step, threads, log = sys.argv[1:]
of_subject = step.startswith("subjects/")
with job(log, quiet=of_subject):
    from radiosel.pipeline.execution import execute

    execute(schedule, step, int(threads))
if of_subject:
    os._exit(0)  # its files are closed, and each of many jobs would pay for taking the interpreter down
