"""Cross-validate each classifier without and with the tree's features."""

import pandas as pd

from p2prisk.models import ClassificationTree, LinearDiscriminant, Logit, SupportVectorMachine
from p2prisk.runtime.jobs import logged
from p2prisk.studies.similarity.design import (
    auc_gains,
    fold_measures,
    fold_predictions,
    mean_measures,
)
from p2prisk.validation.folds import stratified_folds

with logged(snakemake) as job:
    settings = snakemake.params
    firms = pd.read_parquet(snakemake.input.firms)
    classifiers = {
        "logit": Logit(),
        "lda": LinearDiscriminant(),
        "cart": ClassificationTree(),
        "svm": SupportVectorMachine(random_state=settings.seed),
    }
    compared: dict[tuple[str, str], tuple[object, list[str]]] = {
        (name, variables): (classifiers[name], added)
        for name in settings.classifiers
        for variables, added in (("basic", []), ("network", settings.features))
    }
    # These show which of the features a gain comes from.
    singly = {("logit", f"{name} only"): (Logit(), [name]) for name in settings.features}
    predictions = fold_predictions(
        firms[snakemake.params.ratios],
        pd.read_parquet(snakemake.input.places),
        firms["default"],
        compared | singly,
        stratified_folds(firms["default"], settings.folds, seed=settings.seed),
        settings.seed,
    )
    measures = fold_measures(predictions)
    predictions.to_parquet(snakemake.output.predictions)
    job.write_table(mean_measures(measures).loc[list(compared)], snakemake.output.performance)
    job.write_table(auc_gains(measures, baseline="basic"), snakemake.output.gains)
