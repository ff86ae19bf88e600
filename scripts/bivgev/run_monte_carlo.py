"""Run one batch of the Monte Carlo study's replications, in every scenario."""

from p2prisk.files import write_parquet
from p2prisk.runtime.jobs import logged
from p2prisk.studies.bivgev.monte_carlo import Experiment

with logged(snakemake):
    settings, batch = snakemake.params, snakemake.wildcards
    replications = range(int(batch.first), int(batch.last) + 1)
    draws = Experiment(**settings.experiment).run(
        settings.copulas, settings.kendall_taus, settings.sizes, replications
    )
    write_parquet(draws, snakemake.output[0])
