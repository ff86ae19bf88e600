"""Test each pair of the paper's five copulas, on all loans and with its variables and shapes."""

from itertools import combinations

import numpy as np
import pandas as pd

from p2prisk.models import BivariateGEV
from p2prisk.models.bivgev.comparison import vuong_test
from p2prisk.runtime.jobs import logged
from p2prisk.studies.audit.lineup import column_sets
from p2prisk.validation.inference import holm

with logged(snakemake) as job:
    loans = pd.read_parquet(snakemake.input.loans).assign(const=1.0)
    columns = column_sets(snakemake.input.lineup)
    designs = [loans[["const", *columns[f"{name}_equation"]]] for name in ("bureau", "default")]
    model = BivariateGEV(loans["bureau"], loans["default"], designs[0], designs[1])
    copulas = ["gumbel", "gaussian", "clayton", "frank", "joe"]
    fits = {copula: model.with_options(copula=copula).fit() for copula in copulas}
    rows = []
    for (first, a), (second, b) in combinations(fits.items(), 2):
        converged = a.converged and b.converged
        statistic, pvalue = vuong_test(a, b) if converged else (np.nan, np.nan)
        rows.append(
            {
                "copula": first,
                "against": second,
                "log_likelihood_gain": a.llf - b.llf,
                "vuong_z": statistic,
                "p_value": pvalue,
                "converged": converged,
            }
        )
    table = pd.DataFrame(rows)
    table.insert(5, "holm_p_value", holm(table["p_value"].to_numpy())[0])
    job.write_table(table, snakemake.output[0])
