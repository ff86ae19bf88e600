"""Draw the conclusions of a review from the models' out-of-sample predictions."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from p2prisk.checks import FloatArray, as_weights
from p2prisk.portfolio.book.book import Book
from p2prisk.portfolio.book.origin import OWN, SIMULATED
from p2prisk.portfolio.book.vintages import default_rates
from p2prisk.portfolio.options import Options
from p2prisk.portfolio.review.baselines import baseline_record
from p2prisk.portfolio.review.carriers import Refitter, carrier_warnings, carriers
from p2prisk.portfolio.review.coefficients import coefficient_tables
from p2prisk.portfolio.review.cutoffs import cutoff_review
from p2prisk.portfolio.review.lineup import Lineup
from p2prisk.portfolio.review.links import links_review
from p2prisk.portfolio.review.misses import grade_warnings, level_warnings, sample_of
from p2prisk.portfolio.review.neighbours import borrowers_tree, twin_warnings
from p2prisk.portfolio.review.points import scorecard_review
from p2prisk.portfolio.review.protected import protected_review
from p2prisk.portfolio.review.recommendation import ranked_models
from p2prisk.portfolio.review.review import Review, marked
from p2prisk.portfolio.review.stress import stress_review
from p2prisk.portfolio.risk import losses
from p2prisk.portfolio.scoring.credit_model import CreditModel
from p2prisk.portfolio.scoring.grades import grade_table
from p2prisk.validation.candidates import CANDIDATES
from p2prisk.validation.evaluation import OK, Evaluation
from p2prisk.validation.measures import calibration_curve
from p2prisk.validation.summaries import leaderboard

_EXPLAINED_ROWS = 1_000
_OVERCONFIDENT = 0.8


def assess(
    book: Book,
    lineup: Lineup,
    folds: Evaluation,
    later: Evaluation | None,
    fits: tuple[dict[str, CreditModel], dict[str, str]],
    options: Options,
    carried: Mapping[str, pd.DataFrame] | None = None,
) -> Review:
    """Rank the models, and describe the recommended one. `later` is the test out of time.

    `carried` has the `carrier_table` of models for which it is known already.
    """
    (models, faults), scores = fits, folds.out_of_fold()
    # A stored model is without the links that it was fitted with.
    models = {name: model.with_links(book.roles.links) for name, model in models.items()}
    review = _ranking(book, lineup, folds, faults) | _description(book, lineup, options)
    model = models[review.facts["recommended"]]
    if later:
        review |= _out_of_time(book, later, review.tables["leaderboard"])
    review |= _accuracy(book, model, scores, review.facts["best"], options.seed)
    if (table := (carried or {}).get(model.name)) is None:
        table = carrier_table(book, lineup, model.name, folds.estimate(model.name).value, options)
    review |= Review({}, list(carrier_warnings(table)), marked({"carriers": table}, model.origin))
    review |= _vintages(book)
    review |= cutoff_review(book, scores[model.name].to_numpy(), model.origin, options)
    review |= protected_review(book, scores[model.name].to_numpy(), model, options)
    review |= Review({"record": baseline_record(book, folds, models, options)})
    if coefficients := coefficient_tables(models):
        review |= Review(tables={"coefficients": pd.concat(coefficients, ignore_index=True)})
    review |= scorecard_review(models, model.name)
    if "exposure" in book.loans:
        review |= _losses(book.loans, scores[model.name].to_numpy(), model.origin, options)
    review |= stress_review(book, models, scores[model.name].to_numpy(), options)
    review |= links_review(book, lineup, folds, options)
    tree = borrowers_tree(book, model.scorer.preprocessor_, options.seed)
    return review | Review(warnings=twin_warnings(tree), points={"network": tree})


def likely_recommended(book: Book, lineup: Lineup, folds: Evaluation) -> str:
    """The model that `assess` will recommend, unless a fit to the whole book goes wrong."""
    return str(_ranking(book, lineup, folds, {}).facts["recommended"])


def carrier_table(
    book: Book,
    lineup: Lineup,
    model: str,
    auc: float,
    options: Options,
    refit: Refitter | None = None,
) -> pd.DataFrame:
    """A model's `auc` as the columns that carry it are taken out. This takes several refits."""
    (candidate,) = (each for each in lineup.candidates(book.features) if each.name == model)
    parts = [part for part in options.splits if part != "time"]
    splits = [book.splits(part, options.folds, options.seed, 1)[0] for part in parts]
    return carriers(book, candidate, auc, splits, options.seed, refit)


def _description(book: Book, lineup: Lineup, options: Options) -> Review:
    told = {name: getattr(book, name) for name in ("file", "rows_read", "features", "meaning")}
    loans = book.loans
    told |= {"notes": book.reading + book.notes, "repeats": book.repeats(options.repeats)}
    told["borrowers"] = loans["borrower"].nunique() if "borrower" in loans else len(loans)
    told["default_rate"] = np.average(loans["default"], weights=loans.get("weight"))
    told |= {"origin": book.origin(), "columns": len(book.columns), "skipped": lineup.skipped}
    told |= {"loans": len(book.loans), "defaults": int(book.loans["default"].sum())}
    facts = {"book": told, "models": {name: CANDIDATES[name].description for name in lineup.models}}
    return Review(facts, tables={"columns": pd.DataFrame(book.columns).assign(data=book.origin())})


def _ranking(book: Book, lineup: Lineup, folds: Evaluation, faults: dict[str, str]) -> Review:
    stand_ins = [name for name in folds.models if book.origin(name) != book.origin()]
    board, best = ranked_models(folds, faults, stand_ins, lineup.unbound)
    board["note"] = (board["model"].map(lineup.note) + " " + board["note"]).str.strip()
    board["data"] = board["model"].map(book.origin)
    chosen, marks = board[board["recommended"]].iloc[0], []
    if book.origin() == SIMULATED:
        marks.append("SIMULATED DATA: this book is made up, and so are all results.")
    linking = [name for name in stand_ins if CANDIDATES[name].network == "links"]
    if linking and book.origin() == OWN:
        marks.append(
            f"SIMULATED DATA: the links are made up, so {', '.join(linking)} say nothing about "
            "your book."
        )
    if (trading := [name for name in stand_ins if name not in linking]) and book.origin() == OWN:
        marks.append(
            f"SIMULATED DATA stand in for the flows between sectors, so {', '.join(trading)} and "
            "the stress test say nothing about your book. Give --flows, or run again online, or "
            "name a folder with the WIOD table in P2PRISK_DATA.",
        )
    if chosen["model"] in lineup.unbound:
        marks.append("No sound model keeps to --monotone, and the recommended one does not.")
    warnings = [*marks, *book.warnings, *_doubts(board, chosen)]
    return Review({"recommended": chosen["model"], "best": best}, warnings, {"leaderboard": board})


def _doubts(board: pd.DataFrame, chosen: pd.Series) -> Iterator[str]:
    if len(faulty := board.loc[board["status"] != OK, "model"]):
        yield (
            f"Some fits of {', '.join(faulty)} failed or did not converge; the leaderboard has "
            "the details. A column that sets the classes apart can be named with --drop, and the "
            "penalised --models, such as rank_logit, cope with one."
            + (" No sound model is left." if chosen["status"] != OK else "")
        )
    if not chosen["auc_low"] > 0.5:
        yield "The recommended model is not significantly better than chance."
    if chosen["calibration_slope"] < _OVERCONFIDENT and chosen["calibration_slope_high"] < 1:
        yield (
            "The recommended model's probabilities are too extreme (calibration slope "
            f"{chosen['calibration_slope']:.2f}). Go by the grades' observed default rates, or "
            "choose a model with a slope near 1."
        )
    if board["auc"].max() > 0.99:
        yield (
            "An AUC above 0.99 is rare in lending. Check that every column was known when the "
            "loan was granted: several together can give the outcome away."
        )


def _out_of_time(book: Book, later: Evaluation, board: pd.DataFrame) -> Review:
    table, board, warnings = leaderboard(later), board.copy(), []
    sound = table[table["status"] == OK].set_index("model")
    for column in ("auc", "auc_low", "auc_high"):
        place = list(board.columns).index("simplicity")
        board.insert(place, f"out_of_time_{column}", board["model"].map(sound[column]))
    first = book.loans["date"].iloc[later.predictions["row"]].min()
    split = {
        "cutoff": str(first.date()) if isinstance(first, pd.Timestamp) else f"{first:.10g}",
        "earlier": int(later.fits["train_rows"].iloc[0]),
        "later": int(later.fits["test_rows"].iloc[0]),
    }
    chosen = board[board["recommended"]].iloc[0]
    if chosen["out_of_time_auc_high"] < chosen["auc_low"]:
        warnings.append(
            f"On the latest loans the recommended model's AUC falls from {chosen['auc']:.3f} to "
            f"{chosen['out_of_time_auc']:.3f}."
        )
    warnings += level_warnings(later.predictions, chosen["model"], str(split["cutoff"]))
    tables = {"out_of_time": table.assign(data=table["model"].map(book.origin))}
    return Review({"out_of_time": split}, warnings, tables | {"leaderboard": board})


def _accuracy(book: Book, model: CreditModel, scores: pd.DataFrame, best: str, seed: int) -> Review:
    default, probability = scores["default"].to_numpy(float), scores[model.name].to_numpy()
    effects = model.contributions(book.typical_rows(_EXPLAINED_ROWS, seed))
    sizes = effects.abs().mean().sort_values(ascending=False, kind="stable")
    tables = {
        "grades": grade_table(default, probability, model.grade_limits, **sample_of(scores)),
        "calibration": calibration_curve(default, probability, **sample_of(scores)),
        "importances": sizes.rename_axis("column").reset_index(name="importance"),
    }
    shown = dict.fromkeys([model.name, best, "logit", "weight"])
    curves = scores[["default", *(n for n in shown if n in scores and scores[n].notna().all())]]
    return Review(
        {},
        grade_warnings(scores, model.name, model.grade_limits),
        marked(tables, model.origin),
        {"scores": curves},
    )


def _losses(loans: pd.DataFrame, probability: FloatArray, origin: str, options: Options) -> Review:
    each, weights = loans["exposure"] * loans["lgd"], as_weights(loans.get("weight"), len(loans))
    at_risk, exposure = each * weights, loans["exposure"] @ weights
    mean_pd = np.average(probability, weights=weights)
    correlation, scenarios = options.correlation, options.scenarios
    drawn = losses.simulate_losses(
        probability, each, correlation, scenarios, options.seed, weights=weights
    )
    facts = {
        "exposure": exposure,
        "lgd": at_risk.sum() / exposure,
        "realised": at_risk @ loans["default"],
        "default_correlation": losses.default_correlation(mean_pd, correlation),
    }
    table = losses.loss_table(float(probability @ at_risk), drawn, exposure, options.levels)
    tables = {"losses": table.assign(asset_correlation=correlation, data=origin)}
    return Review({"losses": facts}, [], tables, {"losses": pd.DataFrame({"loss": drawn})})


def _vintages(book: Book) -> Review:
    if "date" not in book.loans:
        return Review()
    table = default_rates(book.loans) if book.curves is None else book.curves
    return Review(tables=marked({"vintages": table}, book.origin()))
