"""What the paper claims in words, judged on firms that are not the paper's."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
from scipy.stats import binomtest, ttest_1samp, ttest_ind

from p2prisk.checks import IntArray
from p2prisk.networks.by_outcome import default_clustering
from p2prisk.studies.scoreboard.claims import (
    LEVEL,
    Claim,
    Finding,
    above_zero,
    by_eye,
    finding,
    on_other_data,
)
from p2prisk.validation.inference import nadeau_bengio

SIGNS = [
    ("A higher degree lowers the risk of default.", "network", "degree", -1),
    ("A higher strength raises the risk of default.", "network", "strength", 1),
    ("A higher asset turnover lowers the risk of default.", "full", "asset_turnover", -1),
    ("A higher current ratio lowers the risk of default.", "full", "current_ratio", -1),
]
Findings = tuple[Finding, Finding]


def accuracy_claims(splits: Mapping[str, pd.DataFrame], test_share: float) -> Iterator[Claim]:
    for measure, words, figure in (("auc", "the AUC", 7), ("aupr", "precision and recall", 8)):
        found = gain_over_splits(splits, measure, "network", "stepwise", test_share)
        yield Claim(f"Centralities improve {words}.", f"Figure {figure} and its text", *found)


def model_claims(
    estimates: pd.DataFrame, examples: pd.DataFrame, predictions: pd.DataFrame
) -> Iterator[Claim]:
    for words, model, term, sign in SIGNS:
        yield Claim(words, "Table 3 and its text", *significant_sign(estimates, model, term, sign))
    change = examples["network"] - examples["stepwise"]
    moved = (change > 0) == (examples["default"] == 1)
    test = "That is so for each of eight random test firms."
    yield Claim(
        "Centralities raise defaulted firms' probabilities and lower active firms'.",
        "Table 4 and its text",
        on_other_data(test, f"So for {moved.sum()} of {len(moved)}.", moved),
        probabilities_move_apart(predictions, "network", "stepwise"),
    )


def network_claims(
    firms: pd.DataFrame, edges: IntArray, links: pd.DataFrame, seed: int
) -> Iterator[Claim]:
    centralities, defaulted = firms[["degree", "strength", "pagerank"]], firms["default"]
    words = "The centralities' power laws differ by status."
    yield by_eye(words, "Figure 6 and its text", exponents_differ(centralities, defaulted))
    words = "Defaulted firms cluster in the tree."
    yield by_eye(words, "Figure 2 and its text", defaults_cluster(edges, defaulted, seed))
    words = "Positive links prevail in the network of activity (here an illustration only)."
    signs = links[["positive_links", "negative_links"]].loc["activity"]
    yield by_eye(words, "Figure 3 and its text", positives_prevail(*signs))


def significant_sign(estimates: pd.DataFrame, model: str, term: str, sign: int) -> Findings:
    """`estimates` is indexed by model and term."""
    side = "positive" if sign > 0 else "negative"
    test = f"Its coefficient in the {model} logit is {side}, with p < 0.1."
    ours = f"The whole 95% interval is {side}."
    if (model, term) not in estimates.index:
        absent = "The model does not have this term."
        return on_other_data(test, absent, False), on_other_data(ours, absent, False)
    row = estimates.loc[[(model, term)]].iloc[0]
    estimate, reach, converged = row["estimate"], 1.96 * row["std_error"], row["converged"]
    met = sign * estimate > 0 and row["p_value"] < 0.1
    interval = f"{estimate - reach:+.2f} to {estimate + reach:+.2f}."
    return (
        on_other_data(test, f"{estimate:+.3f} (p = {row['p_value']:.2g}).", met, converged),
        above_zero(ours, interval, sign * estimate - reach, sign * estimate + reach, converged),
    )


def gain_over_splits(
    samples: Mapping[str, pd.DataFrame], measure: str, model: str, baseline: str, test_share: float
) -> Findings:
    """Each sample's table is indexed by split and model. A split with a failed fit is left out."""
    gains = {}
    for name, splits in samples.items():
        values = splits[measure].where(splits["converged"]).unstack()
        gaps = (values[model] - values[baseline]).to_numpy()
        gains[name] = nadeau_bengio(gaps, test_share / (1 - test_share))
    means = "; ".join(f"{gain.value:+.3f} among {name}" for name, gain in gains.items())
    ends = np.array([gain.interval() for gain in gains.values()])
    return (
        on_other_data(
            f"The {model} logit has a higher test {measure.upper()} than the {baseline} one.",
            f"{means}, on average over the splits.",
            [gain.value > 0 for gain in gains.values()],
        ),
        above_zero(
            "The 95% interval of that gain lies above zero.",
            "; ".join(f"{low:+.3f} to {high:+.3f}" for low, high in ends) + ".",
            *ends.T,
        ),
    )


def probabilities_move_apart(predictions: pd.DataFrame, model: str, baseline: str) -> Finding:
    """`predictions` has a column `default`, and one of probabilities for each model."""
    change, bad = predictions[model] - predictions[baseline], predictions["default"] == 1
    rise, fall = (
        ttest_1samp(each, 0).confidence_interval() for each in (change[bad], -change[~bad])
    )
    evidence = (
        f"Mean change {change[bad].mean():+.4f} for defaulted firms, "
        f"and {change[~bad].mean():+.4f} for active ones."
    )
    test = "Among all test firms, the 95% interval of each mean change lies on its claimed side."
    return above_zero(test, evidence, *np.transpose([rise, fall]))


def exponents_differ(centralities: pd.DataFrame, defaulted: pd.Series) -> Finding:
    """Above a common minimum, a power law's exponent depends only on the mean logarithm.

    Exponents with minima of their own cannot be compared: the larger group's tail starts further
    out, where any distribution that is not quite a power law has another slope.
    """
    p_values = {}
    for name, column in centralities.items():
        logs = np.log(column[(column >= column.median()) & (column > 0)])
        bad = defaulted[logs.index] == 1
        p_values[name] = ttest_ind(logs[bad], logs[~bad]).pvalue
    test = (
        "For every measure, from the median of all firms upwards, the mean logarithm (which fixes "
        "the exponent) differs by a t-test with p < 0.05."
    )
    evidence = ", ".join(f"p = {p:.2g} for {name}" for name, p in p_values.items())
    return finding(test, f"{evidence}.", [p < LEVEL for p in p_values.values()], False)


def defaults_cluster(edges: IntArray, defaulted: pd.Series, seed: int) -> Finding:
    """`edges` holds pairs of positions in `defaulted`."""
    pairs = default_clustering(edges, defaulted, seed=seed)
    test = "More edges join two defaulted firms than with shuffled outcomes, with p < 0.05."
    evidence = f"{pairs.observed} against {pairs.expected:.1f} expected (p = {pairs.pvalue:.3f})."
    return finding(test, evidence, pairs.pvalue < LEVEL, False)


def positives_prevail(positive: int, negative: int) -> Finding:
    """A sign test, which takes the links as independent."""
    share = binomtest(int(positive), int(positive + negative))
    low, high = share.proportion_ci()
    evidence = f"{positive:.0f} against {negative:.0f} (p = {share.pvalue:.2g})."
    test = "They outnumber the negative ones by a sign test at 5%."
    return above_zero(test, evidence, low - 0.5, high - 0.5)
