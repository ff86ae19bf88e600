"""SMEsD (Wei et al. 2024): Chinese firms with their lawsuits, bankruptcies and observed links."""

import pickle
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
import pandas as pd
from scipy.special import expit

from p2prisk.checks import InputError
from p2prisk.datasets.firms import drop_faulty
from p2prisk.files import PathLike

OWN = ("registered_capital", "paid_in_capital", "age_months")
LAWSUITS = ("won_as_plaintiff", "lost_as_plaintiff", "won_as_defendant", "lost_as_defendant")
_KINDS = ["person"] * 6 + ["investment"] * 4 + ["branch"] * 2 + ["business"] * 8
_ROWS = 3_976


class _PlainData(pickle.Unpickler):
    """Opens lists, dictionaries, numbers and text, and can call nothing."""

    def find_class(self, module: str, name: str) -> NoReturn:
        raise InputError(f"The file asks for the code {module}.{name}, and is not plain data.")


def read_plain(path: PathLike) -> Any:
    with Path(path).open("rb") as stream:
        return _PlainData(stream).load()


def read_linked_firms(paths: Sequence[PathLike]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The firms and the links, from the three parts in order of time and then their lists of firms.

    `part` counts from 0. Nodes that are no firms are people.
    """
    *parts, lists = map(read_plain, paths)
    firms, links = [], []
    for number, (ids, (lawsuits, own, ties, _, bankrupt)) in enumerate(
        zip(lists, parts, strict=True)
    ):
        results = [[suit[2] for suit in lawsuits.get(firm, [])] for firm in ids]
        counts = {
            name: [each.count(code) for each in results] for code, name in enumerate(LAWSUITS)
        }
        table = pd.DataFrame(own, columns=list(OWN))
        firms.append(table.assign(**counts, firm=ids, part=number, default=bankrupt))
        pairs = pd.DataFrame(ties[0], columns=["source", "target"])
        links.append(pairs.assign(kind=np.array(_KINDS)[ties[1]]))
    return pd.concat(firms, ignore_index=True), pd.concat(links, ignore_index=True)


def check_linked_firms(firms: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, int]]:
    """The table, and the number of rows dropped for each reason."""
    return drop_faulty(firms, {"the firm is in an earlier part": firms["firm"].duplicated()})


def simulate_linked_firms(
    scale: float, rng: np.random.Generator
) -> tuple[pd.DataFrame, pd.DataFrame, dict[str, float]]:
    """A stand-in, and its true parameters. Firms of one circle share a risk and their people."""
    n = round(scale * _ROWS)
    truth = {"const": 0.3, "log_age": -0.6, "lost_as_defendant": 0.4, "circle_sd": 1.2}
    circle = rng.integers(n // 5, size=n)
    capital, age = rng.lognormal(7, 1.5, n).round(), rng.lognormal(4.8, 0.5, n).round()
    own = dict(zip(OWN, (capital, (capital * rng.beta(3, 1, n)).round(), age), strict=True))
    firms = pd.DataFrame(own | {name: rng.poisson(0.6, n) for name in LAWSUITS})
    index = truth["const"] + truth["log_age"] * (np.log(age) - 4.8)
    index += truth["lost_as_defendant"] * firms["lost_as_defendant"]
    index += rng.normal(0, truth["circle_sd"], n // 5)[circle]
    firms = firms.assign(firm=np.arange(n), part=rng.choice(3, n, p=[0.7, 0.18, 0.12]))
    people = pd.DataFrame({"source": np.arange(n), "target": n + circle, "kind": "person"})
    others = pd.DataFrame(rng.integers(n, size=(n // 4, 2)), columns=["source", "target"])
    links = pd.concat([people[rng.random(n) < 0.9], others.assign(kind="investment")])
    return firms.assign(default=(rng.random(n) < expit(index)).astype(int)), links, truth
