# Read by every run from a checkout, and by `radiosel run`.
rerun-incomplete: true
# The default scheduler starts a solver before each wave of jobs, which takes longer than most jobs here.
scheduler: greedy
