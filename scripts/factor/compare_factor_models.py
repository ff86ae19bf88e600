"""Compare the single and the segmented models on their test firms."""

import pandas as pd

from p2prisk.metrics import auc, delong_test_unpaired
from p2prisk.runtime.jobs import logged

with logged(snakemake) as job:
    keys = ["method", "model"]
    converged = pd.read_parquet(snakemake.input.fits).groupby(keys)["converged"].all().to_dict()
    tested = {
        key: (firms["default"], firms["pd"])
        for key, firms in pd.read_parquet(snakemake.input.scores).groupby(keys, sort=False)
    }
    accuracy = pd.DataFrame(
        [(*key, len(y), auc(y, score), converged[key]) for key, (y, score) in tested.items()],
        columns=[*keys, "test_firms", "auc", "converged"],
    )
    job.write_table(accuracy, snakemake.output.auc)

    # Each segment is split afresh, so two models do not share their test firms.
    tests = pd.DataFrame(
        [
            (
                method,
                model,
                auc(*segmented) - auc(*tested[method, "single"]),
                *delong_test_unpaired(*tested[method, "single"], *segmented, alternative="less"),
                converged[method, model] and converged[method, "single"],
            )
            for (method, model), segmented in tested.items()
            if model != "single"
        ],
        columns=[*keys, "auc_gain", "statistic", "p_value", "converged"],
    )
    job.write_table(tests, snakemake.output.tests)

    gains = [
        (model, 100 * rows["auc_gain"].mean(), rows["converged"].all())
        for model, rows in [*tests.groupby("model", sort=False), ("all segmented", tests)]
    ]
    columns = ["model", "mean_auc_gain_points", "converged"]
    job.write_table(pd.DataFrame(gains, columns=columns), snakemake.output.gain)
