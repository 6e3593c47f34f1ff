# snakemake --profile workflow/profiles/slurm. See docs/cluster.md.
executor: slurm
jobs: 100
cores: 8                # the most that one submission asks for
local-cores: 2          # downloads run on the login node
retries: 2              # each retry doubles a job's memory and time
latency-wait: 60
slurm-status-command: squeue  # works without accounting
slurm-init-seconds-before-status-checks: 10

default-resources:
  mem_mb: 2000
  runtime: 30
  # slurm_account: my-account
  # slurm_partition: my-partition

# Jobs of a few seconds share a submission, which asks for the most memory and the total time of its jobs.
groups:
  simulate_catalog: catalog
  prepare_catalog: catalog
  describe_catalog: catalog
  gather_bootstrap: summary
  describe_model: summary
  gather_forecast: forecast
  export_gridded: forecast
  describe_forecast: forecast
