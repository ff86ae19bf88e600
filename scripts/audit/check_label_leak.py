"""Show what the test AUC does when the default flag leaks into the tree's distances.

The variants named `leaking` are wrong on purpose, and exist in this script alone.
"""

import numpy as np
import pandas as pd
from sklearn.model_selection import StratifiedShuffleSplit

from p2prisk.checks import FloatArray
from p2prisk.networks import TreeFeatures, minimum_spanning_tree
from p2prisk.networks.centralities import degree, pagerank, strength
from p2prisk.runtime.jobs import logged
from p2prisk.scaling import z_scores
from p2prisk.studies.audit.lineup import column_sets
from p2prisk.studies.audit.splits import logit_test_auc, spread_over_splits


def with_tree_of(points: FloatArray) -> FloatArray:
    tree = minimum_spanning_tree(points)
    return np.column_stack([X, degree(tree), strength(tree), pagerank(tree, 0.85)])


def with_leaking_tree(flag: FloatArray) -> FloatArray:
    return with_tree_of(np.column_stack([z_scores(X), flag]))


with logged(snakemake) as job:
    settings = snakemake.params
    firms = pd.read_parquet(snakemake.input.firms)
    X = firms[column_sets(snakemake.input.lineup)["companies"]].to_numpy()
    y, random = firms["default"].to_numpy(), np.random.default_rng(settings.seed)
    of_all_firms, leaking = with_tree_of(z_scores(X)), with_leaking_tree(y)
    splitter = StratifiedShuffleSplit(settings.splits, test_size=0.3, random_state=settings.seed)
    rows = []
    for train, test in splitter.split(X, y):
        inserted, tree = of_all_firms.copy(), TreeFeatures(["degree", "strength", "pagerank"])
        inserted[train, -3:] = tree.fit_transform(X[train])
        inserted[test, -3:] = tree.transform(X[test])
        noise = y.copy()
        noise[train], noise[test] = random.permutation(y[train]), random.permutation(y[test])
        leaking_noise = with_leaking_tree(noise)
        variants = {
            ("no tree", "default"): (X, y),
            ("tree of the training firms", "default"): (inserted, y),
            ("tree of all firms, without the flag", "default"): (of_all_firms, y),
            ("leaking: the flag among the columns", "default"): (leaking, y),
            ("leaking: a shuffled flag among the columns", "default"): (leaking_noise, y),
            ("leaking: a shuffled flag among the columns", "shuffled flag"): (leaking_noise, noise),
        }
        rows += [
            {"variant": variant, "outcome": outcome, **logit_test_auc(*data, train, test)}
            for (variant, outcome), data in variants.items()
        ]
    table = spread_over_splits(pd.DataFrame(rows), ["variant", "outcome"], "auc")
    job.write_table(table, snakemake.output[0])
