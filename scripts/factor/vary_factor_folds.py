"""Refit the lasso with its penalty chosen on other folds, keeping the training and test firms."""

import numpy as np
import pandas as pd
from sklearn.model_selection import StratifiedKFold

from p2prisk.metrics import auc
from p2prisk.models import PenalizedLogit
from p2prisk.runtime.jobs import logged
from p2prisk.studies.factor.design import holdout_by_segment

with logged(snakemake) as job:
    settings = snakemake.params
    firms = pd.read_parquet(snakemake.input.firms)
    X, y = firms[settings.variables], firms["default"]
    at_highest_gamma = pd.read_parquet(snakemake.input.segments).iloc[:, -1]
    rows = []
    for draw in range(1, settings.fold_draws + 1):
        lasso = PenalizedLogit(cv=StratifiedKFold(settings.folds, shuffle=True, random_state=draw))
        single, segmented = (
            holdout_by_segment(X, y, labels, lasso, **settings.split)
            for labels in (np.full(len(X), "single"), at_highest_gamma)
        )
        fits = pd.concat([single.fits, segmented.fits])
        columns = "selected_" + fits["segment"].str.replace("-", "_")
        rows.append(
            {
                "draw": draw,
                **dict(zip(columns, fits["selected_min"], strict=True)),
                "auc_single": auc(single.scores["default"], single.scores["pd"]),
                "auc_segmented": auc(segmented.scores["default"], segmented.scores["pd"]),
                "converged": fits["converged"].all(),
            }
        )
    job.write_table(pd.DataFrame(rows), snakemake.output[0])
