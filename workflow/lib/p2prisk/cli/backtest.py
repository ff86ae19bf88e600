"""`p2prisk backtest`: test a stored model on later loans whose outcomes are known."""

import argparse
from pathlib import Path
from typing import Any

from p2prisk.cli import flags
from p2prisk.cli.messages import tell, warn
from p2prisk.portfolio.options import FIELDS, READING
from p2prisk.wording import counted

_OUTCOME = {
    "target": "The column that marks defaults.",
    "bad": "The value that marks a default, or several with commas between.",
    "good": "The value or values that mark a repaid loan. Others are then left out.",
    "date": "The date of granting.",
    "default_date": "The date of default, empty for other loans.",
    "horizon": "The months within which a default counts.",
    "weight": "Sampling weights, or none if the review had them and this file is no sample.",
    "borrower": "The borrower's identifier.",
    "id": "A loan's identifier.",
}


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "backtest",
        help="test a fitted model on later loans",
        description="Test a model's AUC, PDs, grades and inputs on later loans with known "
        "outcomes. Write report.html and its tables.",
        usage="%(prog)s REVIEW FILE [--out FOLDER] [options]",
    )
    flags.add_model(parser)
    parser.add_argument("file", metavar="FILE", help="The loans, with the book's columns.")
    parser.add_argument("--out", default="backtest", metavar="FOLDER", help="Default: backtest.")
    parser.add_argument("--links", metavar="FILE", help="The loans' links, for a _links model.")
    parser.add_argument(
        "--as-of",
        metavar="DATE",
        help="The day up to which defaults are known, as 2025-12-31; else the file's latest date.",
    )
    group = parser.add_argument_group("the outcome (as in the review unless given)")
    for name, text in _OUTCOME.items():
        placeholder = FIELDS[name].metadata["placeholder"]
        group.add_argument(flags.flag_of(name), metavar=placeholder, help=text)
    flags.add_flags(parser, READING)
    parser.set_defaults(command=backtest)


def backtest(arguments: argparse.Namespace) -> int:
    """The exit status says whether the tests could be made, and not how they came out."""
    from p2prisk import portfolio
    from p2prisk.portfolio.options import Options
    from p2prisk.portfolio.review.folder import BACKTEST, require_room

    settings = flags.settings_from(arguments, [*_OUTCOME, *READING, "as_of"])
    typed, out = Options.of(settings), Path(arguments.out).expanduser()
    require_room(out, BACKTEST)
    options = {name: getattr(typed, name) for name in settings}
    found = portfolio.backtest(
        arguments.review, arguments.file, arguments.model, links=arguments.links, **options
    )
    kept, facts = found.write(out), found.facts
    loans, defaults = counted(facts["loans"], "loan"), counted(facts["defaults"], "default")
    tell(f"Tested {facts['model']} on {loans} with {defaults}. {facts['meaning']}".strip())
    tell("\n".join(facts["notes"]))
    warn(f"{old} had been edited, and is kept as {new}." for old, new in kept.items())
    warn(found.warnings)
    for row in found.tables["summary"].to_dict("records"):
        print(f"{'ALARM ' * row['alarm']}{row['test']}: {row['verdict']}. {row['sentence']}")
    print(f"Read {out / 'report.html'}.")
    return 0
