"""`p2prisk evaluate`: compare the models on a lender's own loans."""

import argparse
import os
import shlex
from pathlib import Path
from typing import Any

from p2prisk.cli import flags
from p2prisk.cli.launch import WORKFLOW
from p2prisk.cli.telling import tell, warn

_GROUPS = {
    "columns": ("target", "bad", "good", "id", "drop", "keep", "text"),
    "models": ("models", "folds", "seed", "grades", "sector", "size", "flows", "bureau", "date"),
    "losses": ("exposure", "lgd", "correlation", "levels", "scenarios"),
    "stress test": ("shock", "shock_sector", "shock_firm"),
    "reading the file (found out unless given)": flags.READING,
}


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "evaluate",
        help="compare the models on your own loans",
        description="Compare the models on a file of loans with known outcomes. Write "
        "leaderboard.csv, report.html and the fitted models, with which `p2prisk score` works.",
        usage="%(prog)s FILE --target COLUMN [--out FOLDER] [options]",
    )
    parser.add_argument("file", metavar="FILE", help="CSV or other text, xlsx, Parquet or ARFF.")
    parser.add_argument("--out", default="review", metavar="FOLDER", help="Default: review.")
    parser.add_argument("--cores", default="all", metavar="N", help="Default: all.")
    for title, names in _GROUPS.items():
        flags.add_flags(parser.add_argument_group(title), names)
    parser.set_defaults(command=evaluate)


def evaluate(options: argparse.Namespace) -> int:
    """Check the input, run the workflow in a temporary folder, and only then touch `--out`."""
    from p2prisk.checks import InputError
    from p2prisk.cli.quiet_run import run_quietly, scratch_folder
    from p2prisk.portfolio.folder import publish, read_index, require_room

    settings, out = flags.settings_from(options, flags.defaults()), Path(options.out).expanduser()
    if options.cores != "all" and not (options.cores.isdecimal() and int(options.cores)):
        raise InputError(f"--cores must be a positive number or all, not {options.cores!r}.")
    for name in ("file", "flows"):
        if settings[name] is not None:
            path = Path(settings[name]).expanduser()
            if path.is_fifo() or path.is_char_device():
                raise InputError(f"{path} is a stream. Save it as a file first.")
    data = _data_settings(settings)
    require_room(out)
    told = _look_first(settings)
    for name in ("file", "flows"):
        settings[name] = settings[name] and str(Path(settings[name]).expanduser().absolute())

    with scratch_folder() as folder:
        tell(f"{folder} holds a copy of the loans until this run ends.")
        config = {"portfolio": settings, "data": data}
        run_quietly(folder, "portfolio", config, options.cores, _milestones(settings))
        kept = publish(folder / "results/portfolio", out)
    warn(f"{old} had been edited, and is kept as {new}." for old, new in kept.items())
    index = read_index(out)
    warn(warning for warning in index["warnings"] if warning not in told)
    print(index["verdict"])
    print(f"Read {out / 'report.html'}. To score: p2prisk score {shlex.quote(str(out))} FILE")
    return 0


def _look_first(settings: dict[str, Any]) -> list[str]:
    """Read the book as the first rule will, so that a fault shows at once. Returns the warnings."""
    import pandas as pd

    from p2prisk.portfolio.intake import examples
    from p2prisk.portfolio.preparing import prepare_book
    from p2prisk.portfolio.settings import needs_wiod

    divisions = pd.read_csv(WORKFLOW / "resources/nace_to_wiod.csv")
    # The WIOD table is not at hand yet, and only the names of its sectors matter here.
    sectors = divisions["sector"].unique()
    flows = pd.DataFrame(1.0, sectors, sectors) if needs_wiod(settings) else None
    book = prepare_book(settings, divisions, flows)
    record = book.record
    tell(
        f"Read {len(book.loans):,} loans with {book.loans['default'].sum():,} defaults from "
        f"{record.file}. Learning from {len(record.features)} of its {len(record.columns)} columns."
    )
    uses = {each["column"]: each["use"] for each in record.columns if not each["role"]}
    # Leaks have warnings of their own.
    for use in dict.fromkeys(uses.values()):
        if use != "feature" and "outcome away" not in use and "after granting" not in use:
            names = [name for name in uses if uses[name] == use]
            many = f"Each of {len(names)} columns ({examples(names, 5)})"
            tell(f"{many if names[1:] else f'Column {names[0]!r}'} is {use}.")
    warn(record.warnings)
    for needed in dict.fromkeys(record.skipped.values()):
        models = [name for name, lacking in record.skipped.items() if lacking == needed]
        tell(f"Skipping {', '.join(models)}: give {needed}.")
    count = len(record.models)
    tell(f"Fitting {count} model{'s' * (count > 1)} in {settings['folds']} folds.")
    return record.warnings


def _data_settings(settings: dict[str, Any]) -> dict[str, Any]:
    """Where the WIOD table comes from: as for `p2prisk run` in this folder, if it is needed."""
    from p2prisk.checks import InputError
    from p2prisk.portfolio.settings import needs_wiod
    from p2prisk.runtime.settings import checked, load_schema, read_settings

    if not needs_wiod(settings):
        return {"source": "simulated"}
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


def _milestones(settings: dict[str, Any]) -> dict[str, str]:
    """Files whose appearance marks a finished step, and what to say of each."""
    from p2prisk.portfolio.settings import parts

    steps = {"steps/fits/faults.json": "Fitted the models to all loans"}
    for part in parts(settings):
        split = f"fold {part}" if part.isdigit() else "out of time"
        steps[f"steps/splits/{part}-fits.parquet"] = f"Tested {split}"
    steps |= {"leaderboard.csv": "Ranked the models", "review.json": "Wrote the report"}
    return {f"results/portfolio/{path}": text for path, text in steps.items()}
