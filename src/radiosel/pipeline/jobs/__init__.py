"""One module a job, each with a function ``run``."""
