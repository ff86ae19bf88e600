"""Run the benchmark: `python -m benchmarks [NAME ...]`, with names from benchmarks/rows.

NAME:CASE picks one of the `CASES` in a file.

Writes comparison.csv, scaling.csv and scaling.png to results/bench. Every thread pool, ours and
the baselines', is held to P2PRISK_THREADS (default: 1).
"""

import os
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any

import pandas as pd

from benchmarks.harness import RESULTS
from benchmarks.measuring import NAMES, measure_case, measure_scaling, rows_module
from p2prisk.files import write_text
from p2prisk.reporting.style import LINE_STYLES, new_figure, save_figure

FOLDER = RESULTS / "bench"


def in_new_process(function: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        result = pool.submit(function, *arguments).result()
    print(result, flush=True)
    return result


def plot_scaling(scaling: pd.DataFrame) -> None:
    figure, (time, memory) = new_figure(1, 2, size=(10, 4.2))
    for number, (work, sizes) in enumerate(scaling.groupby("work")):
        style = {"linestyle": LINE_STYLES[number % 4], "marker": "osD^vP"[number % 6]}
        time.loglog(sizes["rows"], sizes["seconds"], label=str(work).replace("_", " "), **style)
        memory.semilogx(sizes["rows"], sizes["peak_gb"], **style)
    time.set(xlabel="Rows", ylabel="Seconds")
    memory.set(xlabel="Rows", ylabel="Peak memory of the process (GB)", ylim=(0, None))
    for axis in (time.xaxis, time.yaxis, memory.xaxis):
        axis.set_major_formatter("{x:,.10g}")
    figure.legend(loc="outside right upper")
    save_figure(figure, [FOLDER / "scaling.png"])


def main(names: list[str]) -> None:
    threads = os.environ.get("P2PRISK_THREADS", "1")
    for pool in ("OMP", "OPENBLAS", "MKL", "NUMBA"):
        os.environ[f"{pool}_NUM_THREADS"] = threads
    comparison, scaling = [], []
    for name in names:
        file, _, only = name.partition(":")
        module = rows_module(file)
        keys = [only] if only else module.CASES
        comparison += [in_new_process(measure_case, file, key) for key in keys]
        if not only:
            scaling += [in_new_process(measure_scaling, file, rows) for rows in module.SCALING_ROWS]
    for file, rows in {"comparison": comparison, "scaling": scaling}.items():
        table = pd.DataFrame(rows).assign(threads=threads)
        write_text(table.to_csv(index=False, float_format="%.4g"), FOLDER / f"{file}.csv")
    if scaling:
        plot_scaling(pd.DataFrame(scaling))


if __name__ == "__main__":
    main(sys.argv[1:] or NAMES)
