"""What the paper and the slides claim in words."""

from collections.abc import Mapping

import pandas as pd

from p2prisk.studies.scoreboard.claims import Claim

FIT = "{specification} model, {firms:,} firms: "
# The test in words, as a condition on a table's rows, and the evidence from each row.
CONTAGION = (
    "ρ > 0.5 and Wald p < 0.05",
    "rho > 0.5 and p_value < 0.05",
    FIT + "ρ = {rho:.2f}, p = {p_value:.2g}",
)
ACCURACY = (
    "a higher AUC in sample than the logit's",
    "auc_spatial > auc_logit",
    FIT + "{auc_logit:.5f} to {auc_spatial:.5f}, DeLong p = {delong_p_value:.2g}",
)
BEYOND_CHANCE = (
    "a higher AUC in sample, with p < 0.05 by DeLong's test",
    "auc_spatial > auc_logit and delong_p_value < 0.05",
    ACCURACY[2],
)
STABILITY = (
    "each logit slope lies in the spatial model's 95% interval",
    "abs(estimate - estimate_logit) < 1.96 * std_error and converged_logit",
    "{term}: {estimate_logit:.3f} against {estimate:.3f} (s.e. {std_error:.3f})",
)
IN_MOST_DRAWS = (
    "ρ > 0.5 and Wald p < 0.05 in most random samples of each size",
    "high_and_significant > draws / 2",
    "{sample:,} firms: {high_and_significant} of {draws} samples, median ρ = {rho_q50:.2f}",
)


def judged(claim: str, rows: pd.DataFrame, test: str, condition: str, evidence: str) -> Claim:
    """A claim holds if it does in every row, and every fit behind it has converged."""
    found = [
        evidence.format_map(row) + ("" if row["converged"] else " (not converged)")
        for row in rows.to_dict("records")
    ]
    holds = len(rows.query(f"converged and ({condition})")) == len(rows)
    return Claim(claim, test, "; ".join(found), holds)


def judge(tables: Mapping[str, pd.DataFrame]) -> list[Claim]:
    """From the tables `fits`, `samples`, `spatial`, `logit` and `draws`."""
    fits = pd.concat(
        [tables["fits"], tables["samples"].query("sample == 'all'")], ignore_index=True
    )
    paper = tables["fits"].query("specification == 'paper'")
    slides = fits.query("specification == 'slides'")
    slopes = tables["spatial"].merge(tables["logit"], on="term", suffixes=("", "_logit"))
    draws = tables["draws"].assign(converged=tables["draws"]["converged_draws"] > 0)
    return [
        judged("Contagion is significant and high.", paper, *CONTAGION),
        judged("The ratios' effects are stable.", slopes.query("term != 'const'"), *STABILITY),
        judged("Contagion raises the AUC in sample, by however little.", paper, *ACCURACY),
        judged("Contagion improves accuracy by more than chance would.", paper, *BEYOND_CHANCE),
        judged("Slides: contagion is high for other regressors and firms.", fits, *CONTAGION),
        judged("Slides: it is high in samples of their sizes.", draws, *IN_MOST_DRAWS),
        judged("Slides: it raises a stronger logit's AUC in sample.", slides, *ACCURACY),
    ]
