"""What the paper claims in words, and the criterion that decides each claim."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.stats import binomtest, ttest_1samp, ttest_ind

from p2prisk.checks import IntArray
from p2prisk.networks.by_outcome import default_clustering
from p2prisk.studies.scoreboard.claims import Claim, Judgement
from p2prisk.validation.inference import nadeau_bengio

SIGNS = [
    ("A higher degree lowers the risk of default.", "network", "degree", -1),
    ("A higher strength raises the risk of default.", "network", "strength", 1),
    ("A higher asset turnover lowers the risk of default.", "full", "asset_turnover", -1),
    ("A higher current ratio lowers the risk of default.", "full", "current_ratio", -1),
]


def accuracy_claims(splits: pd.DataFrame, test_share: float, where: str = "") -> Iterator[Claim]:
    for measure, words in (("auc", "the AUC"), ("aupr", "precision and recall")):
        judged = gain_over_splits(splits, measure, "network", "stepwise", test_share)
        yield Claim(f"Centralities improve {words}{where}.", *judged)


def model_claims(estimates: pd.DataFrame, predictions: pd.DataFrame) -> Iterator[Claim]:
    for words, model, term, sign in SIGNS:
        yield Claim(words, *significant_sign(estimates, model, term, sign))
    words = "Centralities raise defaulted firms' probabilities and lower active firms'."
    yield Claim(words, *probabilities_move_apart(predictions, "network", "stepwise"))


def network_claims(
    firms: pd.DataFrame, edges: IntArray, links: pd.DataFrame, seed: int
) -> Iterator[Claim]:
    centralities, defaulted = firms[["degree", "strength", "pagerank"]], firms["default"]
    words = "The centralities' power laws differ by status."
    yield Claim(words, *exponents_differ(centralities, defaulted))
    yield Claim("Defaulted firms cluster in the tree.", *defaults_cluster(edges, defaulted, seed))
    words = "Positive links prevail in the network of activity (here an illustration only)."
    yield Claim(
        words, *positives_prevail(*links[["positive_links", "negative_links"]].loc["activity"])
    )


def significant_sign(estimates: pd.DataFrame, model: str, term: str, sign: int) -> Judgement:
    """`estimates` is indexed by model and term."""
    test = f"Its coefficient in the {model} logit is {'positive' if sign > 0 else 'negative'}"
    test += ", with p < 0.05."
    if (model, term) not in estimates.index:
        return test, "The model does not have this term.", False
    row = estimates.loc[[(model, term)]].iloc[0]
    if not row["converged"]:
        return test, "The fit did not converge.", False
    evidence = f"{row['estimate']:+.3f} (standard error {row['std_error']:.3f})."
    return test, evidence, bool(row["estimate"] * sign > 0 and row["p_value"] < 0.05)


def gain_over_splits(
    splits: pd.DataFrame, measure: str, model: str, baseline: str, test_share: float
) -> Judgement:
    """`splits` is indexed by split and model. Splits in which a fit failed are left out."""
    values = splits[measure].where(splits["converged"]).unstack()
    gaps = (values[model] - values[baseline]).dropna().to_numpy()
    gain = nadeau_bengio(gaps, test_share / (1 - test_share))
    low, high = gain.interval()
    test = f"The 95% interval of the {model} logit's gain over the {baseline} one lies above zero."
    evidence = f"{measure.upper()} {gain.value:+.3f} ({low:+.3f} to {high:+.3f})"
    return test, f"{evidence} over {len(gaps)} splits.", bool(low > 0)


def probabilities_move_apart(predictions: pd.DataFrame, model: str, baseline: str) -> Judgement:
    """`predictions` has a column `default`, and one of probabilities for each model."""
    change, bad = predictions[model] - predictions[baseline], predictions["default"] == 1
    rise = ttest_1samp(change[bad], 0, alternative="greater").pvalue
    fall = ttest_1samp(change[~bad], 0, alternative="less").pvalue
    evidence = (
        f"Mean change {change[bad].mean():+.4f} for defaulted firms (p = {rise:.2g}) "
        f"and {change[~bad].mean():+.4f} for active ones (p = {fall:.2g})."
    )
    test = f"From the {baseline} to the {model} logit, both one-sided t-tests have p < 0.05."
    return test, evidence, bool(rise < 0.05 and fall < 0.05)


def exponents_differ(centralities: pd.DataFrame, defaulted: pd.Series) -> Judgement:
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
    return test, f"{evidence}.", all(p < 0.05 for p in p_values.values())


def defaults_cluster(edges: IntArray, defaulted: pd.Series, seed: int) -> Judgement:
    """`edges` holds pairs of positions in `defaulted`."""
    pairs = default_clustering(edges, defaulted, seed=seed)
    test = "More edges join two defaulted firms than with shuffled outcomes, with p < 0.05."
    evidence = f"{pairs.observed} against {pairs.expected:.1f} expected (p = {pairs.pvalue:.3f})."
    return test, evidence, pairs.pvalue < 0.05


def positives_prevail(positive: int, negative: int) -> Judgement:
    """A sign test, which takes the links as independent."""
    p_value = binomtest(int(positive), int(positive + negative), alternative="greater").pvalue
    test = "They outnumber the negative ones by a sign test with p < 0.05."
    return test, f"{positive:.0f} against {negative:.0f} (p = {p_value:.2g}).", p_value < 0.05
