"""An evaluation as two tables: how each model does, and what it gains over another."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from p2prisk.checks import BoolArray, InputError
from p2prisk.validation.evaluation import OK, Evaluation
from p2prisk.validation.folds import FEWEST_PER_CLASS
from p2prisk.validation.inference import holm
from p2prisk.validation.measures import MEASURES, SMALLER_IS_BETTER


def leaderboard(evaluation: Evaluation, level: float = 0.95) -> pd.DataFrame:
    """One row per model, the highest AUC first; models with a faulty fit follow all the others.

    Each measure is the mean over the splits that gave a prediction, with its interval in
    `<measure>_low` and `<measure>_high`. Then come `mean_pd`, `default_rate`, `splits`, `status`
    (`ok`, or how many fits failed or did not converge) and `note`.
    """
    rows = []
    for model in evaluation.models:
        fits = evaluation.fits[evaluation.fits["model"] == model]
        row: dict[str, object] = {"model": model}
        for measure in MEASURES:
            estimate = evaluation.estimate(model, measure)
            low, high = np.clip(estimate.interval(level), *_range(measure))
            row |= {measure: estimate.value, f"{measure}_low": low, f"{measure}_high": high}
        notes = fits.sort_values("status", kind="stable")["note"]
        row |= {
            "mean_pd": _mean(evaluation.predictions, model),
            "default_rate": _mean(evaluation.predictions, "default"),
            "splits": len(fits),
            "status": evaluation.status(model),
            "note": next((note for note in notes if note), ""),
        }
        rows.append(row)
    table = pd.DataFrame(rows).sort_values("auc", ascending=False, kind="stable")
    return table.sort_values("status", key=lambda s: s != OK, kind="stable", ignore_index=True)


def brief(board: pd.DataFrame) -> pd.DataFrame:
    """A leaderboard without the intervals, but for that of the AUC."""
    others = [name for name in MEASURES if name != "auc"]
    return board.drop(columns=[f"{name}_{end}" for name in others for end in ("low", "high")])


def paired_gains(
    evaluation: Evaluation,
    pairs: Iterable[tuple[str, str]] | None = None,
    measure: str = "auc",
    level: float = 0.95,
) -> pd.DataFrame:
    """The gain of each (model, baseline) pair; by default, of each model over its own baseline.

    A positive `gain` favours the model, also where the measure is a loss. `low`, `high` and
    `p_value` are for one comparison. `holm_low`, `holm_high`, `holm_p_value` and `verdict`
    (`better`, `worse`, `no clear difference`, `not compared`) allow for all those in the table.
    `status` is `ok` only if every fit of both models was.
    """
    if measure == "calibration_slope":
        raise InputError("A calibration slope is best at 1, so a difference is not a gain.")
    fits = evaluation.fits
    if pairs is None:
        pairs = fits.loc[fits["baseline"].isin(fits["model"]), ["model", "baseline"]].to_numpy()
    pairs = list(dict.fromkeys((model, baseline) for model, baseline in pairs))
    ordered = [pair[::-1] if measure in SMALLER_IS_BETTER else pair for pair in pairs]
    gains = [evaluation.estimate(first, measure, minus=second) for first, second in ordered]
    adjusted, alphas = holm(np.array([gain.pvalue for gain in gains]), 1 - level)
    widest = _range(measure)[1]
    rows = [
        (
            *(
                *pair,
                measure,
                gain.value,
                *np.clip(gain.interval(level), -widest, widest),
                gain.pvalue,
            ),
            *np.clip(gain.interval(1 - alpha), -widest, widest),
            *(pvalue, _verdict(gain.value, pvalue, 1 - level)),
            evaluation.status(*pair),
        )
        for pair, gain, pvalue, alpha in zip(pairs, gains, adjusted, alphas, strict=True)
    ]
    single = ["model", "baseline", "measure", "gain", "low", "high", "p_value"]
    return pd.DataFrame(
        rows, columns=[*single, "holm_low", "holm_high", "holm_p_value", "verdict", "status"]
    )


def gains_by_group(
    evaluation: Evaluation, pairs: Iterable[tuple[str, str]], groups: Mapping[str, BoolArray]
) -> pd.DataFrame:
    """`paired_gains` in AUC, with both AUCs, `among` the rows of each mask that has enough."""
    found, pairs = [], list(pairs)
    for name, rows in groups.items():
        part = evaluation if rows.all() else evaluation.among(rows)
        tested = part.predictions.drop_duplicates("row")["default"]
        if min(tested.sum(), len(tested) - tested.sum()) >= FEWEST_PER_CLASS:
            gains = paired_gains(part, pairs).drop(columns="measure")
            gains.insert(0, "among", name)
            gains.insert(1, "rows", len(tested))
            for place, side, column in ((4, "baseline", "baseline_auc"), (5, "model", "auc")):
                gains.insert(place, column, [part.estimate(each).value for each in gains[side]])
            found.append(gains)
    return pd.concat(found, ignore_index=True)


def _mean(predictions: pd.DataFrame, name: str) -> float:
    column = predictions[name]
    if "weight" not in predictions or column.isna().all():
        return float(column.mean())
    return float(np.average(column.dropna(), weights=predictions["weight"][column.notna()]))


def _range(measure: str) -> tuple[float, float]:
    return {"calibration_slope": (-np.inf, np.inf), "log_loss": (0, np.inf)}.get(measure, (0, 1))


def _verdict(gain: float, pvalue: float, alpha: float) -> str:
    if np.isnan(pvalue):
        return "not compared"
    if pvalue >= alpha:
        return "no clear difference"
    return "better" if gain > 0 else "worse"
