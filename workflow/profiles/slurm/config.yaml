# Submit each job to Slurm. Add your site's account and partition under default-resources, as
# slurm_account and slurm_partition.
executor: slurm
jobs: 100
# The most cores that one job, or one group of small jobs, asks for.
cores: 2
latency-wait: 30
rerun-incomplete: true
# The rules that review a lender's book ask for twice the memory and time on each retry.
retries: 2

# For the rules that state no memory (MB) and time (minutes) of their own.
default-resources:
  mem_mb: 1000
  runtime: 10

set-resources:
  render_table: {mem_mb: 200, runtime: 1}
  score_study: {mem_mb: 200, runtime: 1}

# These take seconds, so many share one submission.
groups:
  render_table: render
  score_study: score
  simulate_table: data
  check_firms: data
  check_flows: data
  check_loans: data
group-components:
  render: 50
  score: 5
  data: 6
