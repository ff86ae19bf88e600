"""Fit each penalised logit to all firms, and to the segments at each threshold."""

import pandas as pd

from p2prisk.files import write_parquet
from p2prisk.runtime.jobs import logged
from p2prisk.studies.factor.design import estimators, holdout_by_segment, segmentations, stacked

with logged(snakemake):
    settings, firms = snakemake.params, pd.read_parquet(snakemake.input.firms)
    models = segmentations(pd.read_parquet(snakemake.input.segments))
    X, y = firms[settings.variables], firms["default"]
    holdouts = {
        (method, model): holdout_by_segment(X, y, labels, estimator, **settings.split)
        for method, estimator in estimators(**settings.methods).items()
        for model, labels in models.items()
    }
    for name, table in stacked(holdouts, ["method", "model"])._asdict().items():
        write_parquet(table, snakemake.output[name])
