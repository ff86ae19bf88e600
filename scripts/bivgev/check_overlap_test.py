"""Count the false alarms of the test that compares the printed estimates with ours."""

from p2prisk.runtime.jobs import logged
from p2prisk.studies.bivgev.monte_carlo import Experiment
from p2prisk.studies.bivgev.overlap import false_alarms

with logged(snakemake) as job:
    settings = snakemake.params
    experiment, replications = Experiment(**settings.experiment), range(settings.replications)
    table = false_alarms(experiment, settings.loans, settings.training_share, replications)
    job.write_table(table, snakemake.output[0], origin="monte carlo")
