"""Simulated borrowers whose true PDs are known, to which a test adds one trait of real books."""

import numpy as np
import pandas as pd
from scipy.special import expit

COLUMNS = ["income", "debt_ratio", "bureau_score", "amount"]


def applicants(count, seed=0):
    """The table, each row's log-odds, and a generator for what the test adds."""
    random = np.random.default_rng(seed)
    z = random.standard_normal((4, count))
    table = pd.DataFrame(
        {
            "income": 100 * np.round(400 * np.exp(0.4 * z[0])),
            "debt_ratio": np.round(0.4 + 0.08 * z[1], 3),
            "bureau_score": np.round(680 + 45 * z[2]).astype(int),
            "amount": 100 * np.round(80 * np.exp(0.5 * z[3])),
        }
    )
    return table, -1.8 - 0.3 * z[0] + 0.4 * z[1] - 0.6 * z[2], random


def with_defaults(table, index, random):
    return table.assign(default=(random.random(len(table)) < expit(index)).astype(int))


def plain_book(count, seed=0):
    return with_defaults(*applicants(count, seed))


def days_from(first, days):
    return pd.Timestamp(first) + pd.to_timedelta(days, "D")


def awkward_book(count, seed=0):
    """A date, a special code, an implied column, many categories and a category of defaults."""
    table, index, random = applicants(count, seed)
    table["applied"] = days_from("2020-01-01", random.integers(1_000, size=count))
    table["born"] = table["applied"] - pd.to_timedelta(random.integers(7_000, 25_000, count), "D")
    table["months"] = np.where(random.random(count) < 0.3, -7, random.integers(60, size=count))
    table["asked"] = table["amount"] + 100 * random.integers(4, size=count)
    region = random.integers(30, size=count)
    table["region"] = [f"R{number}" for number in region]
    table["channel"] = random.choice(["web", "branch", "dealer"], count, p=[0.6, 0.37, 0.03])
    index += np.sin(region) - (table["months"] == -7) + 50 * (table["channel"] == "dealer")
    return with_defaults(table, index, random)
