"""`p2prisk evaluate`: compare the models on a lender's own loans."""

import argparse
import os
import shlex
import time
from pathlib import Path
from typing import Any

from p2prisk.cli import flags
from p2prisk.cli.messages import tell, warn
from p2prisk.files import read_json
from p2prisk.portfolio.options import FIELDS, Options
from p2prisk.runtime.location import WORKFLOW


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
    """Check the options, run the workflow in a temporary folder, and only then touch `--out`."""
    from p2prisk.checks import InputError
    from p2prisk.cli.quiet_run import run_quietly, scratch_folder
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
    data = _data_settings() if options.needs_wiod else {"source": "simulated"}
    require_room(out)

    with scratch_folder() as folder:
        progress = _Progress(folder / "results/portfolio", options)
        config = {"portfolio": settings, "data": data}
        run_quietly(folder, "portfolio", config, arguments.cores, progress.look)
        kept = publish(progress.review, out)
    index = read_index(out)
    warn(f"{old} had been edited, and is kept as {new}." for old, new in kept.items())
    warn(warning for warning in index["warnings"] if f"Warning: {warning}" not in progress.summary)
    print(index["verdict"])
    print(index["meaning"])
    files = "FILE --links LINKS" if index["recommended"].endswith("_links") else "FILE"
    print(f"Read {out / 'report.html'}. To score: p2prisk score {shlex.quote(str(out))} {files}")
    return 0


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


class _Progress:
    """Tells of each step as the file that marks its end appears."""

    def __init__(self, review: Path, options: Options) -> None:
        self.review, self.start = review, time.monotonic()
        self.summary: list[str] = []
        self.waiting = {"steps/fits/faults.json": "Fitted the models to all loans"}
        for part in options.splits:
            split = f"fold {part}" if part.isdigit() else "out of time"
            self.waiting[f"steps/splits/{part}-fits.parquet"] = f"Tested {split}"
        self.waiting |= {"leaderboard.csv": "Ranked the models", "review.json": "Wrote the report"}
        self.steps = len(self.waiting)

    def look(self) -> None:
        if not self.summary and (path := self.review / "steps/book/summary.json").exists():
            self.summary = read_json(path)
            tell("\n".join(self.summary))
            tell(f"{self.review.parents[1]} holds a copy of the loans until this run ends.")
        for file in [file for file in self.waiting if (self.review / file).exists()]:
            text, seconds = self.waiting.pop(file), time.monotonic() - self.start
            tell(f"[{self.steps - len(self.waiting)}/{self.steps}] {text} ({seconds:.0f} s)")
