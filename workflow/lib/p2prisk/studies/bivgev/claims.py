"""What the paper claims in words, and the criterion that decides each claim."""

from collections.abc import Mapping

import pandas as pd

from p2prisk.metrics import auc, delong_test
from p2prisk.studies.scoreboard.claims import Claim, Judgement

MODELS = ["logit1", "logit2", "smote_logit1", "smote_logit2", "bivprobit", "bivgev"]
RIVALS = {"logit1": "Logit1", "logit2": "Logit2", "smote_logit2": "Logit2 with SMOTE"}
RIVALS["bivprobit"] = "the bivariate probit"


def judge(tables: Mapping[str, pd.DataFrame], scores: pd.DataFrame) -> list[Claim]:
    """From the study's tables, each indexed by its first column, and the control loans' scores."""
    draws, logit2 = tables["monte_carlo"].reset_index(), tables["estimates"].loc[["logit2"]]
    slopes = draws[draws["parameter"].str.startswith("slope")]
    accuracy, shortfall = tables["accuracy"].loc[MODELS], tables["expected_shortfall"].loc[MODELS]
    var = tables["value_at_risk"].loc[MODELS].drop(columns="level_95", errors="ignore")
    judged = {
        "Defaults at the bureau and on the platform are dependent.": dependent(
            tables["dependence"]
        ),
        "The Gumbel copula fits best.": least_aic(tables["criteria"], "gumbel"),
        "The same shapes are best for every copula.": same_shapes(tables["choice"]),
        "The best shapes are negative.": negative_shapes(tables["choice"]),
        "A bureau record raises the risk of default in Logit2.": positive_term(logit2, "bureau"),
        "The bivariate GEV has the best MSE+, AUC and H.": most_accurate(accuracy, "bivgev"),
    }
    for rival, name in RIVALS.items():
        words = f"The bivariate GEV predicts defaults better than {name}."
        judged[words] = higher_auc(scores, "bivgev", rival)
    for losses, name in ((var, "VaR above the 95% level"), (shortfall, "expected shortfall")):
        judged[f"The bivariate GEV gives the highest {name}."] = highest_losses(losses, "bivgev")
    judged["The estimates approach the truth as the sample grows."] = error_falls(draws, "size")
    judged["Stronger dependence makes the slopes more precise."] = error_falls(
        slopes, "kendall_tau"
    )
    return [Claim(words, *outcome) for words, outcome in judged.items()]


def dependent(copulas: pd.DataFrame) -> Judgement:
    """Judged by the Gaussian copula: under a family that stops at independence, no interval can
    reach zero."""
    row = copulas.loc[["gaussian"]].iloc[0]
    tau, lower, upper = (row[f"kendall_tau{end}"] for end in ("", "_lower", "_upper"))
    test = "With the Gaussian copula, the 95% interval of Kendall's τ lies above zero."
    return _judged(test, f"τ = {tau:.3f} ({lower:.3f} to {upper:.3f}).", lower > 0, row)


def least_aic(criteria: pd.DataFrame, copula: str) -> Judgement:
    aic = criteria["aic"].sort_values()
    evidence = (
        f"{aic.index[0].title()} is first, by {aic.iloc[1] - aic.iloc[0]:.2g} over "
        f"{aic.index[1].title()}. All lie within {aic.iloc[-1] - aic.iloc[0]:.2f}."
    )
    test = "It has the least AIC on the training loans."
    return _judged(test, evidence, aic.index[0] == copula, criteria)


def same_shapes(choice: pd.DataFrame) -> Judgement:
    test = "One pair of the grid has the least MSE+ under all the copulas."
    holds = len(choice[["tau_1", "tau_2"]].drop_duplicates()) == 1
    return _judged(test, _shapes(choice), holds, choice)


def negative_shapes(choice: pd.DataFrame) -> Judgement:
    test = "Under every copula, both shapes of the pair with the least MSE+ are below zero."
    return _judged(test, _shapes(choice), (choice[["tau_1", "tau_2"]] < 0).all(axis=None), choice)


def positive_term(estimates: pd.DataFrame, term: str) -> Judgement:
    row = estimates[estimates["term"] == term].iloc[0]
    evidence = f"{row['estimate']:.3f} (p = {row['p_value']:.2g})."
    holds = row["estimate"] > 0 and row["p_value"] < 0.05
    return _judged("Its coefficient is positive, with p < 0.05.", evidence, holds, row)


def most_accurate(accuracy: pd.DataFrame, model: str) -> Judgement:
    best = {
        "MSE+": accuracy["mse_plus"].idxmin(),
        "AUC": accuracy["auc"].idxmax(),
        "H": accuracy["h_measure"].idxmax(),
    }
    evidence = "Best by " + "; by ".join(f"{name}: {first}" for name, first in best.items()) + "."
    test = "It comes first by all three on the control loans, whatever the margin."
    return _judged(test, evidence, set(best.values()) == {model}, accuracy)


def higher_auc(scores: pd.DataFrame, model: str, rival: str) -> Judgement:
    ours, theirs = (scores[scores["model"] == name] for name in (model, rival))
    y, pair = ours["default"], (ours["probability"], theirs["probability"])
    pvalue = delong_test(y, *pair, alternative="greater").pvalue
    evidence = f"AUC {auc(y, pair[0]):.4f} against {auc(y, pair[1]):.4f} (p = {pvalue:.2g})."
    test = "Its AUC on the control loans is higher by DeLong's one-sided test, with p < 0.05."
    return _judged(test, evidence, pvalue < 0.05, pd.concat([ours, theirs]))


def highest_losses(losses: pd.DataFrame, model: str) -> Judgement:
    levels = losses.filter(like="level_")
    first, count = int((levels.idxmax() == model).sum()), levels.shape[1]
    test = "No rival's is higher at any of those levels. A higher loss need not be a truer one."
    return _judged(test, f"Highest at {first} of {count} levels.", 0 < first == count, losses)


def error_falls(accuracy: pd.DataFrame, along: str) -> Judgement:
    """`accuracy` has the Monte Carlo RMSE by copula, Kendall's τ, size and parameter."""
    others = [key for key in ("copula", "kendall_tau", "size", "parameter") if key != along]
    rmse = accuracy.pivot(index=others, columns=along, values="rmse")
    ratios, (low, high) = rmse.iloc[:, -1] / rmse.iloc[:, 0], rmse.columns[[0, -1]]
    words = {"size": "sample size", "kendall_tau": "Kendall's τ"}[along]
    return (
        f"In every scenario the RMSE is lower at the largest {words} than at the smallest.",
        f"From {low:g} to {high:g} it falls in {(ratios < 1).sum()} of {len(ratios)} cases; the "
        f"ratio runs from {ratios.min():.2f} to {ratios.max():.2f}.",
        bool((ratios < 1).all()),
    )


def _shapes(choice: pd.DataFrame) -> str:
    pairs = choice.groupby(["tau_1", "tau_2"])
    return "; ".join(f"({a:g}, {b:g}) for {', '.join(own.index)}" for (a, b), own in pairs) + "."


def _judged(test: str, evidence: str, holds: object, fits: pd.DataFrame | pd.Series) -> Judgement:
    """No claim holds on the strength of a fit that did not converge."""
    if not pd.Series(fits["converged"]).all():
        return test, f"A fit did not converge. {evidence}", False
    return test, evidence, bool(holds)
