"""Our models against the tools that a lender would pick instead, each at its defaults.

`python -m benchmarks.peers [FILE:TARGET[:BAD] ...]` compares them on the audit's data sets, and on
any further books. All get the same five folds and one thread. It writes results/bench/peers.csv.
"""

import sys
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import StratifiedKFold
from sklearn.pipeline import make_pipeline
from threadpoolctl import threadpool_limits

from benchmarks.harness import RESULTS, checked_table
from p2prisk.checks import FloatArray
from p2prisk.files import write_text
from p2prisk.studies.audit.lineup import column_sets
from p2prisk.tables import read_table
from p2prisk.tables.flags import default_flags
from p2prisk.validation import CANDIDATES, Roles, fit_scorers
from p2prisk.validation.measures import MEASURES

LINEUP = Path(__file__).parents[1] / "resources/audit_lineup.yaml"
OURS = ("spline_logit", "scorecard", "boosted_trees", "ensemble")


def ours(name: str, train: pd.DataFrame, y: FloatArray, test: pd.DataFrame) -> FloatArray:
    return fit_scorers(train, y, Roles(list(train.columns)), [CANDIDATES[name]])[0][
        name
    ].predict_pd(test)


def optbinning(train: pd.DataFrame, y: FloatArray, test: pd.DataFrame) -> Any:
    """Gaps get their own weight of evidence. By default they would get none, which is worse."""
    from optbinning import BinningProcess

    text = _text(train)
    train, test = (each.astype(dict.fromkeys(text, object)) for each in (train, test))
    gaps = {name: {"metric_missing": "empirical"} for name in train}
    bins = BinningProcess(list(train), categorical_variables=text, binning_transform_params=gaps)
    card = make_pipeline(bins, LogisticRegression())
    return card.fit(train, y).predict_proba(test)[:, 1]


def lightgbm(train: pd.DataFrame, y: FloatArray, test: pd.DataFrame) -> Any:
    from lightgbm import LGBMClassifier

    train, test = (each.astype(dict.fromkeys(_text(train), "category")) for each in (train, test))
    return np.asarray(LGBMClassifier(verbose=-1, n_jobs=1).fit(train, y).predict_proba(test))[:, 1]


def catboost(train: pd.DataFrame, y: FloatArray, test: pd.DataFrame) -> Any:
    from catboost import CatBoostClassifier

    text = _text(train)
    train, test = (each.fillna(dict.fromkeys(text, "")) for each in (train, test))
    trees = CatBoostClassifier(verbose=0, thread_count=1, allow_writing_files=False)
    return trees.fit(train, y, cat_features=text).predict_proba(test)[:, 1]


def _text(table: pd.DataFrame) -> list[str]:
    return [str(name) for name, kind in table.dtypes.items() if kind.kind not in "iufb"]


def books(further: list[str]) -> Iterator[tuple[str, pd.DataFrame, FloatArray]]:
    columns = column_sets(LINEUP)
    for name, used in (("sme_full", "factor"), ("sme_small", "factor"), ("loans", "application")):
        table = checked_table(name)
        yield name, table[columns[used]], table["default"].to_numpy(float)
    for file, target, *bad in (each.split(":") for each in further):
        table = read_table(file)
        flags = default_flags(table.pop(target), *bad)
        yield Path(file).name, table, np.asarray(flags, dtype=float)


def compare(table: pd.DataFrame, y: FloatArray) -> Iterator[dict[str, Any]]:
    """Each model's mean measures over the folds, and its processor time for all five."""
    models: dict[str, Callable[..., Any]] = {name: partial(ours, name) for name in OURS}
    models |= {"optbinning": optbinning, "LightGBM": lightgbm, "CatBoost": catboost}
    folds = list(StratifiedKFold(5, shuffle=True, random_state=7).split(table, y))
    for name, model in models.items():
        # Imports and compilation are left out of the time.
        model(table[:: len(y) // 200], y[:: len(y) // 200], table[:5])
        start = time.process_time()
        scores = [(y[b], model(table.iloc[a], y[a], table.iloc[b])) for a, b in folds]
        found = {"model": name, "seconds": time.process_time() - start}
        for measure in ("auc", "log_loss", "calibration_slope"):
            found[measure] = np.mean([MEASURES[measure](*each) for each in scores])
        yield found


def main(further: list[str]) -> None:
    warnings.simplefilter("ignore")
    with threadpool_limits(1):
        found = {name: pd.DataFrame(compare(table, y)) for name, table, y in books(further)}
    table = pd.concat(found, names=["book"]).droplevel(1).set_index("model", append=True)
    write_text(table.to_csv(float_format="%.4g"), RESULTS / "bench/peers.csv")
    print(table.round(4).to_string(), table.groupby("model").mean().round(4).to_string(), sep="\n")


if __name__ == "__main__":
    main(sys.argv[1:])
