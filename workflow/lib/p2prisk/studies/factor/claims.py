"""Claims about scoring by segment, each judged from a table of results."""

from collections.abc import Iterator

import pandas as pd
from scipy.stats import fisher_exact

from p2prisk.studies.scoreboard.claims import Claim

LEVEL = 0.10


def risk_claims(segments: pd.DataFrame) -> Iterator[Claim]:
    """From the counts of defaulted and active firms, by threshold and segment."""
    connected = segments[segments["segment"] == "connected"].set_index("gamma")
    for gamma, pair in segments.groupby("gamma"):
        if len(pair) == 2:
            p_value = fisher_exact(pair[["defaulted", "active"]], alternative="greater").pvalue
            yield Claim(
                f"Connected firms default more often than the others (γ = {gamma}).",
                "Fisher's exact test, one-sided, at 5%.",
                "{:.1f}% against {:.1f}%; p = {:.2g}.".format(*pair["defaulted_per_cent"], p_value),
                p_value < 0.05,
            )
    if len(connected) > 1:
        yield Claim(
            "A higher threshold leaves a riskier connected segment.",
            "The default rate of the connected firms rises with each step in γ.",
            _listed(connected["defaulted_per_cent"], "{1:.1f}% at γ = {0}"),
            (connected["defaulted_per_cent"].diff().dropna() > 0).all(),
        )


def accuracy_claims(tests: pd.DataFrame) -> Iterator[Claim]:
    """From the gains in AUC and their p-values, by method and model, thresholds rising."""
    gains = tests["auc_gain"]
    yield Claim(
        "Segmentation raises the AUC.",
        "Every segmented model has a higher test AUC than the single model of its method.",
        f"Higher in {(gains > 0).sum()} of {len(gains)}; gains from {gains.min():.4f} to "
        f"{gains.max():.4f}.",
        (gains > 0).all(),
    )
    models = tests["model"].unique()
    p_values = tests.set_index(["model", "method"])["p_value"]
    yield Claim(
        f"The gain of the model {models[-1]} is significant at {LEVEL:.0%} for every method.",
        f"Each one-sided, unpaired DeLong test has p < {LEVEL}.",
        _listed(p_values[models[-1]], "{0} p = {1:.3f}"),
        (p_values[models[-1]] < LEVEL).all(),
    )
    if len(models) > 1:
        yield Claim(
            f"The gain of the model {models[0]} is not significant.",
            f"No one-sided, unpaired DeLong test has p < {LEVEL}.",
            _listed(p_values[models[0]], "{0} p = {1:.3f}"),
            (p_values[models[0]] >= LEVEL).all(),
        )
        best = tests.loc[gains.groupby(tests["method"]).idxmax(), "model"] == models[-1]
        yield Claim(
            "The highest threshold scores best.",
            f"For every method the model {models[-1]} has the highest AUC of the segmented ones.",
            f"So for {best.sum()} of {len(best)} methods.",
            best.all(),
        )


def parsimony_claims(fits: pd.DataFrame, variables: int) -> Iterator[Claim]:
    """From the numbers of variables kept, for the single model and the highest threshold."""
    shown = fits[fits["model"].isin(["single", fits["model"].iloc[-1]])]
    kept = shown.pivot(index="method", columns="segment", values="selected_min")
    fewer = kept.drop(columns="all").lt(kept["all"], axis=0).to_numpy()
    yield Claim(
        "The segments' models use fewer variables than the single model.",
        f"In the model {fits['model'].iloc[-1]}, each segment keeps fewer, for every method.",
        f"Fewer in {fewer.sum()} of {fewer.size} fits.",
        fewer.all(),
    )
    mean, adaptive = kept.mean(axis=1), kept.index.str.startswith("adaptive")
    if {"lasso", "elastic net"} <= set(mean.index) and adaptive.any():
        yield Claim(
            "The elastic net keeps the most variables, and the adaptive methods the fewest.",
            "Mean number kept: elastic net above lasso, and lasso above each adaptive method.",
            _listed(mean.sort_values(ascending=False, kind="stable"), "{0} {1:.1f}"),
            mean["elastic net"] > mean["lasso"] > mean[adaptive].max(),
        )
    sparse = fits["selected_1se"]
    yield Claim(
        "λ.1se drops almost all the variables.",
        "The median fit keeps at most a quarter of them.",
        f"It keeps {sparse.min()} to {sparse.max()} of {variables}, with a median of "
        f"{sparse.median():g}; at λ.min the median is {fits['selected_min'].median():g}.",
        sparse.median() <= variables / 4,
    )


def _listed(values: pd.Series, pattern: str) -> str:
    text = "; ".join(pattern.format(*item) for item in values.items())
    return f"{text[0].upper()}{text[1:]}."
