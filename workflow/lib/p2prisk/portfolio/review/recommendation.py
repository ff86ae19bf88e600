"""The leaderboard of a book, and the model to recommend."""

from collections.abc import Collection, Mapping

import pandas as pd

from p2prisk.checks import InputError
from p2prisk.portfolio.review.review import AUC_MARGIN, LOG_LOSS_MARGIN
from p2prisk.validation.candidates import CANDIDATES
from p2prisk.validation.evaluation import FAILED, OK, Evaluation
from p2prisk.validation.summaries import leaderboard, paired_gains


def ranked_models(
    evaluation: Evaluation, final_faults: Mapping[str, str], *passed_over: Collection[str]
) -> tuple[pd.DataFrame, str]:
    """The leaderboard and the best model's name.

    `auc_gap` is what a model lacks of the best one's AUC, with the interval and p-value of the
    paired test. Of the models whose log loss is about the least, `recommended` marks the simplest
    whose AUC is about their best. A model with a faulty fit, or in a list of those `passed_over`,
    competes only if no other is left.
    """
    board = leaderboard(evaluation).set_index("model", drop=False)
    for name, fault in final_faults.items():
        earlier = board["status"][name]
        board.at[name, "status"] = f"{earlier}; final fit {fault}".removeprefix(f"{OK}; ")
    board = board.sort_values("status", key=lambda status: status != OK, kind="stable")
    usable = board[~board["status"].str.contains(FAILED)]
    if usable.empty:
        raise InputError(f"No model could be fitted to every fold. {board['note'].iloc[0]}")
    for preferred in (board["status"] == OK, *(~board["model"].isin(each) for each in passed_over)):
        if preferred[usable.index].any():
            usable = usable[preferred[usable.index]]
    best = str(usable["auc"].idxmax())
    gaps = paired_gains(evaluation, [(best, name) for name in board.index]).set_index("baseline")
    columns = {"gain": "auc_gap", "low": "auc_gap_low", "high": "auc_gap_high"}
    board = board.join(gaps[[*columns, "p_value"]].rename(columns=columns))
    board["simplicity"] = [CANDIDATES[name].simplicity for name in board.index]
    usable = usable[usable["log_loss"] <= (1 + LOG_LOSS_MARGIN) * usable["log_loss"].min()]
    as_good = usable.index[usable["auc"] >= usable["auc"].max() - AUC_MARGIN]
    board["recommended"] = board.index == board.loc[as_good, "simplicity"].idxmin()
    last = ["status", "note"]
    return board[[*board.columns.drop(last), *last]].reset_index(drop=True), best
