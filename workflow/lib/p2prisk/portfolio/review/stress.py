"""The stress test's section of a review."""

from p2prisk.checks import FloatArray
from p2prisk.models.pure_groups import unwrapped
from p2prisk.portfolio.book.book import Book
from p2prisk.portfolio.options import Options
from p2prisk.portfolio.review.review import Review, marked
from p2prisk.portfolio.risk.shocks import chosen_shock
from p2prisk.portfolio.risk.stress import stress_tables
from p2prisk.portfolio.scoring.credit_model import CreditModel


def stress_review(
    book: Book, models: dict[str, CreditModel], probability: FloatArray, options: Options
) -> Review:
    """`probability` has the recommended model's PDs out of fold."""
    if "spatial_logit" not in models:
        return Review()
    model = models["spatial_logit"]
    chosen = chosen_shock(book, models, options.shock_sector, options.shock_firm)
    fit = unwrapped(model.scorer.estimator_)
    if not fit.converged_:
        return Review(warnings=["There is no stress test, as the spatial logit did not converge."])
    tables, followed = stress_tables(book, model.scorer, options.shock, chosen)
    facts = {"followed": followed, "rho": fit.rho_, "rho_error": fit.rho_std_error_}
    facts["weak_instruments"] = fit.weak_instruments_
    return Review({"stress": facts}, tables=marked(tables, model.origin))
