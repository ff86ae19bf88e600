"""`p2prisk evaluate`: compare the models on a lender's own loans."""

import argparse
import os
import shlex
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from p2prisk.cli import flags
from p2prisk.cli.imports import quick_imports
from p2prisk.cli.messages import tell, warn
from p2prisk.portfolio.options import DEFAULTS, FIELDS, Options
from p2prisk.runtime.location import WORKFLOW

if TYPE_CHECKING:
    from p2prisk.portfolio.book.roles import Flows


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "evaluate",
        help="compare the models on your own loans",
        description="Compare the models on a file of loans with known outcomes. Write "
        "leaderboard.csv, report.html and the fitted models, with which `p2prisk score` works.",
        usage="%(prog)s FILE --target COLUMN [--out FOLDER] [options]\n"
        "       %(prog)s FILE --date COLUMN --default-date COLUMN --horizon MONTHS [options]",
    )
    parser.add_argument("file", metavar="FILE", help="CSV, xlsx, Parquet, Stata and others.")
    parser.add_argument("--out", default="review", metavar="FOLDER", help="Default: review.")
    parser.add_argument("--cores", default="all", metavar="N", help="Default: all.")
    flags.add_flags(parser, [name for name in FIELDS if name != "file"])
    parser.set_defaults(command=evaluate)


def evaluate(arguments: argparse.Namespace) -> int:
    """Check the options, write the review in a temporary folder, and only then touch `--out`."""
    with quick_imports():
        from p2prisk.checks import InputError
        from p2prisk.cli.scratch import failures_logged, scratch_folder
        from p2prisk.portfolio.review.folder import publish, read_index, require_room

    settings, out = flags.settings_from(arguments, FIELDS), Path(arguments.out).expanduser()
    if arguments.cores != "all" and not (arguments.cores.isdecimal() and int(arguments.cores)):
        raise InputError(f"--cores must be a positive number or all, not {arguments.cores!r}.")
    for name in [name for name in ("file", "flows", "links") if name in settings]:
        path = Path(settings[name]).expanduser()
        if path.is_fifo() or path.is_char_device():
            raise InputError(f"{path} is a stream. Save it as a file first.")
        if not path.exists():
            raise InputError(f"There is no file {settings[name]!r}.")
        settings[name] = str(path.absolute())
    options = Options.of(settings)
    options.require_coherent()
    require_room(out)

    with scratch_folder() as folder, failures_logged():
        wiod = _wiod(folder / "data") if options.needs_wiod else None
        cores = None if arguments.cores == "all" else int(arguments.cores)
        told = _review(settings, wiod, folder / "review", cores)
        kept = publish(folder / "review", out)
    index = read_index(out)
    warn(f"{old} had been edited, and is kept as {new}." for old, new in kept.items())
    warn(warning for warning in index["warnings"] if f"Warning: {warning}" not in told)
    print(index["verdict"])
    print(index["meaning"])
    files = "FILE --links LINKS" if index["recommended"].endswith("_links") else "FILE"
    print(f"Read {out / 'report.html'}. To score: p2prisk score {shlex.quote(str(out))} {files}")
    return 0


def _review(
    settings: dict[str, Any], wiod: "Flows | None", folder: Path, cores: int | None
) -> list[str]:
    """Write the review in a folder. Returns what the user was told of the book."""
    with quick_imports():
        from threadpoolctl import threadpool_limits

        from p2prisk.cli.progress import ReviewProgress
        from p2prisk.portfolio.review.figures import save_figures
        from p2prisk.portfolio.review.pipeline import Pipeline
        from p2prisk.portfolio.review.preparation import prepared
        from p2prisk.portfolio.review.summary import summary
        from p2prisk.portfolio.review.writing import write_review
        from p2prisk.runtime.provenance import versions

    options, template = Options.of(settings), WORKFLOW / "workflow/report/portfolio.html.j2"
    # What matters of the libraries' warnings is in the review's own.
    with warnings.catch_warnings(action="ignore"), threadpool_limits(1), ReviewProgress() as shown:
        book, lineup = prepared(options, WORKFLOW / "resources/nace_to_wiod.csv", wiod)
        told = list(summary(book, lineup, options))
        tell("\n".join(told))
        review = Pipeline(book, lineup, options).run(folder, cores, shown)
        save_figures(review, folder / "figures")
        write_review(review, folder, template, DEFAULTS | settings, versions())
        shown.done("Wrote the report")
    return told


def _wiod(folder: Path) -> "Flows":
    """The WIOD table, which the workflow fetches and checks in a folder of its own."""
    from p2prisk.cli.quiet_run import run_quietly
    from p2prisk.files import read_json
    from p2prisk.portfolio.review.preparation import read_wiod

    table = folder / "results/data/flows.parquet"
    run_quietly(folder, str(table.relative_to(folder)), {"data": _data_settings()})
    return read_wiod(table, read_json(table.with_suffix(".json"))["origin"])


def _data_settings() -> dict[str, Any]:
    """Where the WIOD table comes from: as for `p2prisk run` in this folder."""
    from p2prisk.checks import InputError
    from p2prisk.runtime.settings import checked, load_schema, read_settings

    own = Path("config/config.yaml")
    data = read_settings(own).get("data", {}) if own.is_file() else {}
    data = checked({"data": data}, load_schema(WORKFLOW / "workflow/schemas/config.schema.yaml"))
    data = data["data"]
    data["folder"] = os.environ.get("P2PRISK_DATA") or data.get("folder")
    if data["folder"] and not Path(data["folder"]).expanduser().is_dir():
        raise InputError(f"The data folder {data['folder']} does not exist. Check P2PRISK_DATA.")
    if not Path(data.setdefault("downloads", "resources/downloads")).is_dir():
        del data["downloads"]
    for name in ("folder", "sources", "downloads"):
        if data.get(name):
            data[name] = str(Path(data[name]).expanduser().absolute())
    return data
