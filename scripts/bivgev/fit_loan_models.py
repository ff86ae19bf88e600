"""Fit the bivariate GEV and its rivals to the training loans, and score the control loans."""

import pandas as pd
from statsmodels.discrete.discrete_model import Logit as LogitWithErrors

from p2prisk.checks import FloatArray
from p2prisk.files import read_json, write_parquet
from p2prisk.models import Logit, SmoteLogit
from p2prisk.runtime.jobs import logged
from p2prisk.studies.bivgev.design import coefficient_table, loan_model

with logged(snakemake) as job:
    settings, files = snakemake.params, snakemake.input
    training, control = (
        pd.read_parquet(path).assign(const=1.0) for path in (files.training, files.control)
    )
    scores: list[pd.DataFrame] = []

    def keep(name: str, probability: pd.Series | FloatArray, converged: bool) -> None:
        outcomes = control[["default", "exposure", "loss_given_default"]]
        scores.append(outcomes.assign(model=name, probability=probability, converged=converged))

    columns = {"logit1": settings.regressors[1], "logit2": [*settings.regressors[1], "bureau"]}
    logits: dict[str, Logit | SmoteLogit] = {
        "": Logit(),
        "smote_": SmoteLogit(random_state=settings.seed),
    }
    for prefix, logit in logits.items():
        for name, terms in columns.items():
            logit.fit(training[terms], training["default"])
            keep(prefix + name, logit.predict_proba(control[terms])[:, 1], logit.converged_)

    model = loan_model(training, settings.regressors, copula=settings.copula, tau=settings.tau)
    fits = {
        "bivprobit": model.with_options(margins="probit").fit(),
        "bivgev": model.fit(),
        "bivgev_selected": loan_model(
            training, copula=model.copula, **read_json(files.choice)
        ).fit(),
    }
    for name, fit in fits.items():
        keep(name, fit.predict(control, given=control["bureau"]), fit.converged)
    write_parquet(pd.concat(scores).rename_axis("loan"), snakemake.output.scores)

    design = training[["const", *columns["logit2"]]].add_prefix("default:")
    logit2 = LogitWithErrors(training["default"], design).fit(disp=False)
    estimates = {
        "bivgev": coefficient_table(fits["bivgev"], fits["bivgev"].converged),
        "logit2": coefficient_table(logit2, logit2.converged),
    }
    job.write_table(pd.concat(estimates, names=["model"]), snakemake.output.estimates)
