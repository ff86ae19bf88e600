"""Describe the firms by outcome, and the segments by size and default rate."""

import pandas as pd

from p2prisk.runtime.jobs import logged

with logged(snakemake) as job:
    firms, variables = pd.read_parquet(snakemake.input.firms), snakemake.params.variables
    means = firms.groupby("default")[variables].mean()
    by_outcome = {
        "variable": [f"V{number}" for number, _ in enumerate(variables, 1)],
        "column": variables,
        "active_mean": means.loc[0].to_numpy(),
        "defaulted_mean": means.loc[1].to_numpy(),
    }
    job.write_table(pd.DataFrame(by_outcome), snakemake.output.means)

    groups: list[tuple] = [(None, "all", firms["default"])]
    groups += [
        (float(str(gamma)), segment, flags)
        for gamma, labels in pd.read_parquet(snakemake.input.segments).items()
        for segment, flags in firms["default"].groupby(labels.to_numpy())
    ]
    counts = [
        {
            "gamma": gamma,
            "segment": segment,
            "defaulted": flags.sum(),
            "defaulted_per_cent": 100 * flags.mean(),
            "active": len(flags) - flags.sum(),
            "active_per_cent": 100 * (1 - flags.mean()),
            "firms": len(flags),
            "firms_per_cent": 100 * len(flags) / len(firms),
        }
        for gamma, segment, flags in groups
    ]
    job.write_table(pd.DataFrame(counts), snakemake.output.segments)
