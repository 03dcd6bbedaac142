# snakemake --profile profiles/slurm --configfile my.yaml
# Add --default-resources slurm_account=NAME slurm_partition=NAME if your cluster needs them.
executor: slurm
jobs: 50
cores: 4 # the most that one cluster job asks for
local-cores: 1
retries: 2 # each doubles the job's memory and time
latency-wait: 60
rerun-incomplete: true
scheduler: greedy
slurm-status-command: squeue # sacct needs an accounting database
slurm-init-seconds-before-status-checks: 10
# A batch of subjects takes some seconds, far less than the wait in a queue.
groups:
  normalize_subject: subjects
group-components:
  subjects: 3
