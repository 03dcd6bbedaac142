# snakemake --profile profiles/cluster --configfile my.yaml
# For any scheduler: copy this folder and change the two commands, which are Slurm's here.
# The submit command must print the job's ID. In it, runtime is in minutes and mem_mb in megabytes.
executor: cluster-generic
cluster-generic-submit-cmd: >-
  sbatch --parsable --cpus-per-task={threads} --mem={resources.mem_mb} --time={resources.runtime}
  --output=.snakemake/log/cluster-%j.log
cluster-generic-cancel-cmd: scancel
jobs: 50
cores: 4 # the most that one cluster job asks for
local-cores: 1
retries: 2 # each doubles the job's memory and time
latency-wait: 60
rerun-incomplete: true
scheduler: greedy
groups:
  normalize_subject: subjects
group-components:
  subjects: 32
