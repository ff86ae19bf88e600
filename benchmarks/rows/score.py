"""The whole command `p2prisk score` with a logit, against pandas reading the same file."""

import subprocess
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.harness import RESULTS, Case, checked_table, enlarged
from p2prisk.portfolio.book.screening import screened_book
from p2prisk.portfolio.options import Options
from p2prisk.portfolio.review.fits import fit_models
from p2prisk.tables import write_csv
from p2prisk.validation import CANDIDATES
from p2prisk.validation.scorer import PD_FLOOR

ROWS = 1_000_000
SCALING_ROWS = (1_000, 10_000, 100_000, 1_000_000)


class _Scoring:
    """A stored logit of the firms' 23 columns, and a file of applicants like them."""

    def __init__(self, rows: int) -> None:
        self._folder = TemporaryDirectory(prefix="p2prisk-bench-")
        self.model, self.applicants, self.scores = (
            Path(self._folder.name, name) for name in ("logit.npz", "applicants.csv", "scores.csv")
        )
        options = Options(
            str(RESULTS / "data/sme_full.parquet"), "default", drop=("nace",), special=("none",)
        )
        book = screened_book(options, pd.DataFrame())
        fit_models(book, [CANDIDATES["logit"]], options.grades)[0]["logit"].save(self.model)
        self.columns = book.features
        firms = checked_table("sme_full")[self.columns]
        table = pd.DataFrame(enlarged(firms.to_numpy(float), rows), columns=self.columns)
        whole = [name for name in firms if (firms[name] % 1 == 0).all()]
        table = table.round(2).round(dict.fromkeys(whole, 0)).astype(dict.fromkeys(whole, int))
        table.insert(0, "id", np.arange(1, rows + 1))
        write_csv(table, self.applicants)

    def __call__(self) -> None:
        command = [sys.executable, "-m", "p2prisk", "score", str(self.model), str(self.applicants)]
        with self.scores.open("wb") as scores:
            subprocess.run(
                [*command, "--id", "id"], stdout=scores, stderr=subprocess.DEVNULL, check=True
            )


def _case() -> Case:
    import statsmodels.api as sm

    scoring = _Scoring(ROWS)
    read = [sys.executable, "-c", "import pandas, sys; pandas.read_csv(sys.argv[1])"]

    def check(ours: None, others: Mapping[str, Any]) -> None:
        firms, applicants = checked_table("sme_full"), pd.read_csv(scoring.applicants)
        fit = sm.Logit(firms["default"], sm.add_constant(firms[scoring.columns])).fit(disp=False)
        book = firms[scoring.columns]
        within = applicants[scoring.columns].clip(book.min(), book.max(), axis=1)
        expected = fit.predict(sm.add_constant(within)).clip(PD_FLOOR, 1 - PD_FLOOR)
        scores = pd.read_csv(scoring.scores)
        np.testing.assert_array_equal(scores["id"], applicants["id"])
        np.testing.assert_allclose(scores["pd"], expected, atol=1e-6)

    return Case(
        work=f"p2prisk score, {ROWS:,} applicants, logit",
        rows=ROWS,
        ours=scoring,
        baselines={"pandas": lambda: subprocess.check_call([*read, str(scoring.applicants)])},
        check=check,
        must=1 / 5,
        aim=1 / 2,
        memory_limit_gb=2,
        note="Both are whole processes. Ours includes grades, three reasons, drift and writing.",
    )


def scaling(rows: int) -> Callable[[], object]:
    return _Scoring(rows)


CASES: dict[str, Callable[[], Case]] = {"score": _case}
