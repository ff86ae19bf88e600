"""Split the loans at random, and count their defaults."""

import numpy as np
import pandas as pd

from p2prisk.files import write_parquet
from p2prisk.runtime.jobs import logged


def default_rates(loans: pd.DataFrame) -> dict[str, float]:
    rates = {f"{name}_rate": loans[name].mean() for name in ("default", "bureau")}
    return {"loans": len(loans), **rates}


with logged(snakemake) as job:
    loans, settings = pd.read_parquet(snakemake.input.loans), snakemake.params
    places = np.random.default_rng(settings.seed).permutation(len(loans))
    chosen = places < int(settings.training_share * len(loans))
    parts = {"training": loans[chosen], "control": loans[~chosen]}
    for name, part in parts.items():
        write_parquet(part, snakemake.output[name])

    samples = {"all": loans, **parts}
    sizes = [{"sample": name, **default_rates(part)} for name, part in samples.items()]
    job.write_table(pd.DataFrame(sizes), snakemake.output.samples)
    quarters = loans.groupby(loans["issued"].dt.to_period("Q"))
    rates = [{"quarter": str(quarter), **default_rates(part)} for quarter, part in quarters]
    job.write_table(pd.DataFrame(rates), snakemake.output.quarters)
