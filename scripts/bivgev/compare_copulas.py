"""Describe the copulas, and fit the bivariate GEV with each."""

from itertools import product

import pandas as pd

from p2prisk.models import get_copula
from p2prisk.runtime.jobs import logged
from p2prisk.studies.bivgev.design import criteria_row, dependence_row, loan_model

with logged(snakemake) as job:
    settings, properties = snakemake.params, []
    for copula, kendall_tau in product(map(get_copula, settings.copulas), settings.kendall_taus):
        theta = copula.parameter(kendall_tau)
        properties.append([copula.name, kendall_tau, theta, *copula.tail_dependence(theta)])
    columns = ["copula", "kendall_tau", "copula_param", "lower_tail", "upper_tail"]
    job.write_table(pd.DataFrame(properties, columns=columns), snakemake.output.properties)

    training = pd.read_parquet(snakemake.input.training)
    model = loan_model(training, settings.regressors, tau=settings.tau)
    fits = [model.with_options(copula).fit() for copula in settings.copulas]
    job.write_table(pd.DataFrame(map(dependence_row, fits)), snakemake.output.dependence)
    job.write_table(pd.DataFrame(map(criteria_row, fits)), snakemake.output.criteria)
