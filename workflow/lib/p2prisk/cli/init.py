"""`p2prisk init`: write an editable copy of the default settings."""

import argparse
import shutil
from pathlib import Path
from typing import Any

from p2prisk.runtime.location import WORKFLOW


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "init",
        help="write an editable config",
        description="Write the default settings to config/config.yaml in the current folder, "
        "where `p2prisk run` finds them, and their explanation to config/README.md.",
    )
    parser.set_defaults(command=init)


def init(options: argparse.Namespace) -> int:
    """Copy the settings and their explanation, overwriting nothing."""
    settings, explanation = Path("config/config.yaml"), Path("config/README.md")
    if settings.exists():
        raise FileExistsError(f"{settings} exists already. Edit it, or move it away first.")
    settings.parent.mkdir(exist_ok=True)
    for path in (settings, explanation):
        if not path.exists():
            shutil.copyfile(WORKFLOW / path, path)
    print(f"Wrote {settings}. Edit it, then start `p2prisk run` in this folder.")
    return 0
