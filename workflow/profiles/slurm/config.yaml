# .venv/bin/python -m pip install -e ".[slurm]"
# ./run world --profile workflow/profiles/slurm
# The project's folder must be on a file system that the nodes share. If your cluster needs them, add
# slurm_account and slurm_partition under default-resources.
executor: slurm
jobs: 20
latency-wait: 60
# squeue works with or without Slurm's accounting.
slurm-status-command: squeue
default-resources:
  mem_mb: 1000
  runtime: 30
# A run of an experiment takes seconds, so each sbatch gets 20 of them, and runs up to 4 at a time.
groups: [experiment_run=runs]
group-components: [runs=20]
resources: [mem_mb=4000]
set-resources:
  experiment_run:
    runtime: 5
slurm-init-seconds-before-status-checks: 10
