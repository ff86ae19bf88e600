"""What the paper and the slides claim in words."""

from collections.abc import Mapping

import pandas as pd
from scipy.stats import binom

from p2prisk.studies.scoreboard.claims import (
    LEVEL,
    Claim,
    Finding,
    above_zero,
    finding,
    on_own_data,
)

_SLIDES = "Slides, conclusions of use case II"


def judge(tables: Mapping[str, pd.DataFrame]) -> list[Claim]:
    """From the tables `fits`, `samples`, `computed`, `spatial`, `logit` and `draws`."""
    paper = tables["fits"].query("specification == 'paper'")
    slides = pd.concat([tables["fits"].query("specification == 'slides'"), tables["computed"]])
    whole = tables["samples"].query("sample == 'all' and specification == 'slides'")
    slopes = tables["spatial"].merge(tables["logit"], on="term", suffixes=("", "_logit"))
    return [
        Claim("Contagion is significant and high.", "Section 3", high(paper), above_half(paper)),
        Claim(
            "The ratios' effects are stable.", "Section 3", *stable(slopes.query("term != 'const'"))
        ),
        Claim(
            "Contagion improves accuracy in sample, though modestly and perhaps not out of sample.",
            "Section 3 and Figure 2",
            higher_auc(paper),
            beyond_chance(paper),
        ),
        Claim(
            "Contagion is significant and high for other regressors and sizes of sample.",
            _SLIDES,
            high(slides),
            in_most_draws(tables["draws"]),
        ),
        Claim(
            "Contagion improves the accuracy of a stronger logit too.",
            _SLIDES,
            higher_auc(slides),
            beyond_chance(whole),
        ),
    ]


def high(fits: pd.DataFrame) -> Finding:
    evidence = _listed(fits, "{firms:,} firms: ρ = {rho:.2f}, p = {p_value:.2g}")
    met = (fits["rho"] > 0.5) & (fits["p_value"] < LEVEL)
    return on_own_data("ρ > 0.5, with p < 0.05 by Wald's test.", evidence, met, fits["converged"])


def above_half(fits: pd.DataFrame) -> Finding:
    low, top = (fits["rho"] + sign * 1.96 * fits["std_error"] for sign in (-1, 1))
    test = "The 95% interval of ρ lies above 0.5. The audit finds this interval too narrow."
    evidence = _listed(fits.assign(low=low), "It starts at {low:.2f}")
    return above_zero(test, evidence, low - 0.5, top - 0.5, fits["converged"])


def stable(slopes: pd.DataFrame) -> tuple[Finding, Finding]:
    converged = slopes[["converged", "converged_logit"]]
    near = (slopes["estimate"] - slopes["estimate_logit"]).abs() < 1.96 * slopes["std_error"]
    return (
        on_own_data(
            "Each slope has the same sign in the logit and the spatial model.",
            _listed(slopes, "{term}: {estimate_logit:.3f} and {estimate:.3f}"),
            slopes["estimate"] * slopes["estimate_logit"] > 0,
            converged,
        ),
        on_own_data(
            "Each of the logit's slopes lies in the spatial model's 95% interval.",
            f"So for {near.sum()} of {len(near)}.",
            near,
            converged,
        ),
    )


def higher_auc(fits: pd.DataFrame) -> Finding:
    evidence = _listed(fits, "{firms:,} firms: {auc_logit:.4f} to {auc_spatial:.4f}")
    met = fits["auc_spatial"] > fits["auc_logit"]
    return on_own_data("A higher AUC in sample than the logit's.", evidence, met, fits["converged"])


def beyond_chance(fits: pd.DataFrame) -> Finding:
    clear = (fits["auc_spatial"] - fits["auc_logit"]) * (fits["delong_p_value"] < LEVEL)
    evidence = _listed(fits, "{firms:,} firms: p = {delong_p_value:.2g}")
    test = "The gain in sample has p < 0.05 by DeLong's test."
    return above_zero(test, evidence, clear, clear, fits["converged"])


def in_most_draws(draws: pd.DataFrame) -> Finding:
    met, count = draws["high_and_significant"], draws["converged_draws"]
    each = "{sample:,} firms: {high_and_significant} of {converged_draws}, median ρ = {rho_q50:.2f}"
    return finding(
        "That is so in most random samples of each size, by a sign test at 5%.",
        _listed(draws, each),
        binom.sf(met - 1, count, 0.5) < LEVEL,
        binom.cdf(met, count, 0.5) < LEVEL,
    )


def _listed(rows: pd.DataFrame, pattern: str) -> str:
    return "; ".join(pattern.format_map(row) for row in rows.to_dict("records")) + "."
