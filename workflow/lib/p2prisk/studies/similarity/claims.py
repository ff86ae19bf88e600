"""What the slides claim in words."""

from collections.abc import Iterator

import pandas as pd

from p2prisk.studies.scoreboard.claims import Claim

TEST = "The 95% interval of the gain in AUC over the folds lies above zero, and all fits converged."
NAMES = {"logit": "the logit", "lda": "LDA", "cart": "CART", "svm": "the SVM"}
SCOPES = {
    "sme_small": "in the main sample",
    "sme_full": "in the full sample",
    "companies": "on other data with fewer ratios",
}


def judge(dataset: str, gains: pd.DataFrame) -> Iterator[Claim]:
    """From one data set's `auc_gains`."""
    for gain in gains[gains["variables"] == "network"].to_dict("records"):
        if gain["classifier"] == "logit" or dataset == "sme_small":
            claim = f"The tree's features improve {NAMES[gain['classifier']]} {SCOPES[dataset]}."
            evidence = f"AUC {gain['auc_gain']:+.3f} ({gain['low']:+.3f} to {gain['high']:+.3f})."
            evidence += "" if gain["converged"] else " Some fits did not converge."
            yield Claim(claim, TEST, evidence, gain["low"] > 0 and gain["converged"])
