# snakemake --profile profiles/cluster --configfile my.yaml
# For any scheduler: copy this folder and change the three commands, which are Slurm's here.
# The submit command must print the job's ID. In it, runtime is in minutes and mem_mb in megabytes.
executor: cluster-generic
cluster-generic-submit-cmd: >-
  sbatch --parsable --cpus-per-task={threads} --mem={resources.mem_mb} --time={resources.runtime}
  --output=.snakemake/log/cluster-%j.log
# Gets the job's ID, and prints running, success or failed. Without it, a job that the scheduler kills is awaited for ever.
# A job that Slurm has forgotten counts as a success, and its files then show whether it was one.
cluster-generic-status-cmd: >-
  sh -c 'case "$(squeue --noheader --states=all --format=%T --jobs="${0%%;*}" 2>&1)" in
  *COMPLETED*|*"Invalid job id"*|"") echo success;;
  *FAIL*|*TIMEOUT*|*CANCELLED*|*OUT_OF_MEMORY*|*DEADLINE*|*PREEMPTED*|*REVOKED*) echo failed;;
  *) echo running;; esac'
cluster-generic-cancel-cmd: scancel
max-status-checks-per-second: 2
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
  subjects: 3
