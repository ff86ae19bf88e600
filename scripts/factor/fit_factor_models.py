"""Fit each penalised logit to all firms, and to the segments at each threshold."""

import numpy as np
import pandas as pd

from p2prisk.files import write_parquet
from p2prisk.models import PenalizedLogit
from p2prisk.runtime.jobs import logged
from p2prisk.studies.factor.design import holdout_by_segment, stacked

with logged(snakemake):
    settings = snakemake.params
    firms = pd.read_parquet(snakemake.input.firms)
    segmentations = {"single": np.full(len(firms), "all")} | {
        f"segmented at {gamma}": labels
        for gamma, labels in pd.read_parquet(snakemake.input.segments).items()
    }
    methods = {
        method: PenalizedLogit(
            l1_ratio=1.0 if method.endswith("lasso") else settings.l1_ratio,
            adaptive=method.startswith("adaptive"),
            cv=settings.folds,
        )
        for method in settings.methods
    }
    X, y = firms[settings.variables], firms["default"]
    holdouts = {
        (method, model): holdout_by_segment(X, y, labels, estimator, **settings.split)
        for method, estimator in methods.items()
        for model, labels in segmentations.items()
    }
    for name, table in stacked(holdouts, ["method", "model"])._asdict().items():
        write_parquet(table, snakemake.output[name])
