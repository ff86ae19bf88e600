"""What the paper claims in words, judged on the part of its loans that is public."""

from collections.abc import Iterator, Mapping

import pandas as pd

from p2prisk.metrics import auc, delong_test
from p2prisk.studies.scoreboard.claims import (
    LEVEL,
    Claim,
    Finding,
    above_zero,
    finding,
    on_other_data,
    on_own_data,
)

MODELS = ["logit1", "logit2", "smote_logit1", "smote_logit2", "bivprobit", "bivgev"]
RIVALS = {
    "logit1": "Logit1",
    "logit2": "Logit2",
    "smote_logit1": "Logit1 with SMOTE",
    "smote_logit2": "Logit2 with SMOTE",
    "bivprobit": "the bivariate probit",
}
Findings = tuple[Finding, Finding]


def judge(tables: Mapping[str, pd.DataFrame], scores: pd.DataFrame) -> Iterator[Claim]:
    """From the study's tables, each indexed by its first column, and the control loans' scores."""
    where, choice = "Section 4.2 and ", tables["choice"]
    words = "Defaults at the bureau and on the platform are dependent."
    yield Claim(words, f"{where}Table 2", *dependent(tables["dependence"]))
    words = "The Gumbel copula fits best."
    yield Claim(words, f"{where}Table 3", *least_aic(tables["criteria"], "gumbel"))
    words = "The same shapes are best for every copula."
    yield Claim(words, f"{where}Tables 8 to 12", same_shapes(choice))
    yield Claim("The best shapes are negative.", f"{where}Tables 8 to 12", negative_shapes(choice))
    words = "A bureau record raises the risk of default in Logit2."
    yield Claim(
        words, f"{where}Table 4", positive_term(tables["estimates"].loc[["logit2"]], "bureau")
    )
    for rival, name in RIVALS.items():
        yield Claim(
            f"The bivariate GEV predicts defaults better than {name}.",
            "Section 4.3 and Table 5",
            more_accurate(tables["accuracy"], "bivgev", rival),
            higher_auc(scores, "bivgev", rival),
        )
    var = tables["value_at_risk"].drop(columns="level_95", errors="ignore")
    tails = (var, "VaR above the 95% level"), (tables["expected_shortfall"], "expected shortfall")
    for number, (losses, name) in enumerate(tails, 6):
        words, source = f"The bivariate GEV gives the highest {name}.", f"Table {number}"
        yield Claim(words, f"Section 5 and {source}", highest_losses(losses.loc[MODELS], "bivgev"))
    draws, source = tables["monte_carlo"].reset_index(), "Section 3, Figures 3 and 4"
    words = "The estimates approach the truth as the sample grows."
    yield Claim(words, source, error_falls(draws, "size"))
    slopes = draws[draws["parameter"].str.startswith("slope")]
    words = "Stronger dependence makes the slopes more precise."
    yield Claim(words, source, error_falls(slopes, "kendall_tau"))


def dependent(copulas: pd.DataFrame) -> Findings:
    lower = copulas["kendall_tau_lower"]
    row = copulas.loc[["gaussian"]].iloc[0]
    tau, low, high = (row[f"kendall_tau{end}"] for end in ("", "_lower", "_upper"))
    return (
        on_other_data(
            "With every copula, the 95% interval of Kendall's τ lies above zero.",
            f"So with {(lower > 0).sum()} of {len(lower)}.",
            lower > 0,
            copulas["converged"],
        ),
        above_zero(
            "It does with the Gaussian copula. A family that stops at independence cannot fail.",
            f"τ = {tau:.3f} ({low:.3f} to {high:.3f}).",
            low,
            high,
            row["converged"],
        ),
    )


def least_aic(criteria: pd.DataFrame, copula: str) -> Findings:
    aic, converged = criteria["aic"].sort_values(), criteria["converged"]
    lead = aic.drop(copula).min() - aic[copula]
    evidence = (
        f"{aic.index[0].title()} is first, by {aic.iloc[1] - aic.iloc[0]:.2g} over "
        f"{aic.index[1].title()}."
    )
    spread = f"All lie within {aic.iloc[-1] - aic.iloc[0]:.2f}."
    return (
        on_other_data("It has the least AIC on the training loans.", evidence, lead > 0, converged),
        above_zero("It leads by more than 2.", spread, lead - 2, lead + 2, converged),
    )


def same_shapes(choice: pd.DataFrame) -> Finding:
    test = "One pair of the grid has the least MSE+ under all the copulas."
    met = len(choice[["tau_1", "tau_2"]].drop_duplicates()) == 1
    return on_other_data(test, _shapes(choice), met, choice["converged"])


def negative_shapes(choice: pd.DataFrame) -> Finding:
    test = "Under every copula, both shapes of the pair with the least MSE+ are below zero."
    return on_other_data(test, _shapes(choice), choice[["tau_1", "tau_2"]] < 0, choice["converged"])


def positive_term(estimates: pd.DataFrame, term: str) -> Finding:
    row = estimates[estimates["term"] == term].iloc[0]
    evidence = f"{row['estimate']:.3f} (p = {row['p_value']:.2g})."
    clear = row["estimate"] * (row["p_value"] < LEVEL)
    test = "Its coefficient is positive, with p < 0.05."
    return above_zero(test, evidence, clear, clear, row["converged"])


def more_accurate(accuracy: pd.DataFrame, model: str, rival: str) -> Finding:
    pair = accuracy.loc[[model, rival]]
    lead = pair[["mse_plus", "auc", "h_measure"]].diff(-1).iloc[0] * [-1, 1, 1]
    better = [name for name, gap in zip(("MSE+", "AUC", "H"), lead, strict=True) if gap > 0]
    test = "It is better by most of MSE+, AUC and H on the control loans, whatever the margin."
    evidence = f"Better by {', '.join(better) or 'none'}."
    return on_other_data(test, evidence, len(better) >= 2, pair["converged"])


def higher_auc(scores: pd.DataFrame, model: str, rival: str) -> Finding:
    ours, theirs = (scores[scores["model"] == name] for name in (model, rival))
    y, pair = ours["default"], (ours["probability"], theirs["probability"])
    pvalue = delong_test(y, *pair, alternative="greater").pvalue
    evidence = f"AUC {auc(y, pair[0]):.4f} against {auc(y, pair[1]):.4f} (p = {pvalue:.2g})."
    test = "Its AUC is higher by DeLong's one-sided test, with p < 0.05."
    converged = pd.concat([ours, theirs])["converged"]
    return finding(test, evidence, pvalue < LEVEL, pvalue > 1 - LEVEL, converged)


def highest_losses(losses: pd.DataFrame, model: str) -> Finding:
    first = losses.filter(like="level_").idxmax() == model
    test = "No rival's is higher at any of those levels. A higher loss need not be a truer one."
    evidence = f"Highest at {first.sum()} of {len(first)} levels."
    return on_other_data(test, evidence, first, losses["converged"])


def error_falls(accuracy: pd.DataFrame, along: str) -> Finding:
    """`accuracy` has the Monte Carlo RMSE by copula, Kendall's τ, size and parameter."""
    others = [key for key in ("copula", "kendall_tau", "size", "parameter") if key != along]
    rmse = accuracy.pivot(index=others, columns=along, values="rmse")
    ratios, (low, high) = rmse.iloc[:, -1] / rmse.iloc[:, 0], rmse.columns[[0, -1]]
    words = {"size": "sample size", "kendall_tau": "Kendall's τ"}[along]
    return on_own_data(
        f"In every scenario the RMSE is lower at the largest {words} than at the smallest.",
        f"From {low:g} to {high:g} it falls in {(ratios < 1).sum()} of {len(ratios)} cases; the "
        f"ratio runs from {ratios.min():.2f} to {ratios.max():.2f}.",
        ratios < 1,
    )


def _shapes(choice: pd.DataFrame) -> str:
    pairs = choice.groupby(["tau_1", "tau_2"])
    return "; ".join(f"({a:g}, {b:g}) for {', '.join(own.index)}" for (a, b), own in pairs) + "."
