"""Fit the full, stepwise and network logits on one split in detail, and on many for accuracy."""

import pandas as pd
from sklearn.model_selection import StratifiedShuffleSplit

from p2prisk.runtime.jobs import logged
from p2prisk.studies.centrality.design import (
    HoldoutLogits,
    confusion_matrices,
    example_firms,
    over_splits,
)
from p2prisk.validation.folds import Split

with logged(snakemake) as job:
    settings, output = snakemake.params, snakemake.output
    firms = pd.read_parquet(snakemake.input.firms)
    data = firms[settings.ratios], firms[["degree", "strength", "pagerank"]], firms["default"]
    listed = [name for name in settings.listed if name in settings.ratios]
    splitter = StratifiedShuffleSplit(
        settings.splits, test_size=settings.test_share, random_state=settings.seed
    )
    fits = (
        HoldoutLogits(*data, Split(*rows), settings.level, listed)
        for rows in splitter.split(firms, firms["default"])
    )
    first = next(fits)
    performance, estimates = first.performance(), first.estimates()
    every = pd.concat(dict(enumerate([performance, *(fit.performance() for fit in fits)])))
    every.rename_axis(["split", "model"]).to_parquet(output.splits)
    first.predictions.to_parquet(output.predictions)

    significant = (estimates["p_value"].drop("const", level="term") < 0.1).groupby("model").sum()
    performance.insert(1, "significant_terms", significant.reindex(performance.index, fill_value=0))
    job.write_table(estimates, output.estimates)
    performance = performance.join(over_splits(every), lsuffix="_first_split")
    job.write_table(performance, output.performance)

    compared = first.predictions[["default", "full", "stepwise", "network"]]
    converged = performance.loc[compared.columns[1:], "converged"]
    confusion = confusion_matrices(compared, {"one half": 0.5, "default rate": first.y.mean()})
    examples = example_firms(compared, 4, settings.seed)
    job.write_table(confusion.join(converged, on="model"), output.confusion)
    job.write_table(examples.assign(converged=all(converged)), output.examples)
