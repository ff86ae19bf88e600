"""The Monte Carlo study, the grid of shapes, and the criteria for the paper's claims."""

import numpy as np
import pandas as pd
import pytest

from p2prisk.studies.bivgev import claims as judge
from p2prisk.studies.bivgev.design import best_tau, loan_model, tau_table
from p2prisk.studies.bivgev.monte_carlo import Experiment, accuracy_of_estimates, fit_counts

EXPERIMENT = Experiment(1, -0.3, [-1.7, -2.2], [0.4, 0.8], 1.2, 0.25)


def test_a_replication_is_the_same_in_any_batch():
    whole = EXPERIMENT.run(["gaussian", "gumbel"], [0.2, 0.5], [600], [1, 2, 3])
    alone = EXPERIMENT.run(["gumbel"], [0.5], [600], [3])
    pd.testing.assert_frame_equal(whole.tail(5).reset_index(drop=True), alone)
    assert whole.query("parameter == 'slope_1'")["estimate"].is_unique


def test_failed_fits_are_counted_and_enter_no_mean():
    draws = EXPERIMENT.run(["gumbel"], [0.5], [25], range(16))
    slopes = draws[draws["parameter"] == "slope_2"]
    good = slopes[slopes["converged"]]
    assert 0 < len(good) < 16
    assert draws.loc[~draws["converged"], "estimate"].isna().all()
    assert fit_counts(draws)["failed"].item() == 16 - len(good)
    row = accuracy_of_estimates(draws).loc["gumbel", 0.5, 25, "slope_2"]
    errors = good["estimate"] - 0.8
    exact = [len(good), errors.mean(), np.sqrt((errors**2).mean()), good["covered"].mean()]
    assert row[["fits", "bias", "rmse", "coverage"]].tolist() == pytest.approx(exact)


def test_intervals_cover_about_95_in_100():
    draws = EXPERIMENT.run(["gumbel"], [0.5], [2000], range(120))
    coverage = accuracy_of_estimates(draws)["coverage"]
    assert coverage.min() > 0.88 and 0.92 < coverage.mean() < 0.98


def test_warm_starts_along_the_grid_reach_the_fits_of_cold_ones(small):
    loans = small("loans").rename(columns={"y1": "bureau", "y2": "default"})
    model = loan_model(loans, [["x1"], ["x2"]])
    grid = tau_table(model, [-0.7, 0.3], [-0.8, -0.4, 0, 0.4])
    cold = [model.with_options(tau=tau).fit().aic for tau in grid[["tau_1", "tau_2"]].to_numpy()]
    np.testing.assert_allclose(grid["aic"], cold, rtol=0, atol=1e-6)
    first, second = grid["mse_plus"].nsmallest(2).index
    assert best_tau(grid).index.item() == first
    assert best_tau(grid.assign(converged=grid.index != first)).index.item() == second


@pytest.mark.parametrize(
    ("aic", "converged", "own", "ours"),
    [
        (7.0, True, "holds", "holds"),
        (9.5, True, "holds", "inconclusive"),
        (10.5, True, "inconclusive", "inconclusive"),
        (13.0, True, "inconclusive", "does not hold"),
        (7.0, False, "inconclusive", "inconclusive"),
    ],
)
def test_on_other_loans_a_miss_is_no_refutation(aic, converged, own, ours):
    criteria = pd.DataFrame({"aic": [10, aic], "converged": [converged, True]}, ["frank", "gumbel"])
    assert [each.verdict for each in judge.least_aic(criteria, "gumbel")] == [own, ours]
