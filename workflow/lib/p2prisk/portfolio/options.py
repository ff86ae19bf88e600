"""The options of a review, each declared once.

The flags of `p2prisk evaluate` are made from these declarations. So are, by `make options`, the
config's section `portfolio`, its schema and the manual's table.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Self

_TEXT = {"type": ["string", "null"]}
_COLUMN = {"type": ["string", "integer", "null"]}
_COLUMNS = {"type": "array", "items": {"type": ["string", "integer"]}}
_VALUE = {"type": ["string", "number", "null"]}
_FLAG_VALUE = {"type": ["string", "number", "boolean", "null"]}
_SHARE = {"type": "number", "exclusiveMinimum": 0, "exclusiveMaximum": 1}
_SHARES = {"type": "array", "minItems": 1, "uniqueItems": True, "items": _SHARE}
READING = ("sheet", "header", "separator", "decimal", "date_order", "encoding")


def _option(placeholder: str, kind: dict[str, Any], meaning: str, default: Any = None) -> Any:
    """`kind` is a JSON schema, and `placeholder` stands for the value in the help."""
    metadata = {"placeholder": placeholder, "schema": {"description": meaning, **kind}}
    return field(default=default, metadata=metadata)


def _between(kind: str, least: int, most: int) -> dict[str, Any]:
    return {"type": kind, "minimum": least, "maximum": most}


@dataclass(frozen=True)
class Options:
    """What a user asks of a review. Columns are named as the user wrote them."""

    file: str | None = _option(
        "FILE", _TEXT, "The loans, one a row, as delimited text, xlsx, Parquet or ARFF."
    )
    target: str | None = _option("COLUMN", _COLUMN, "The column that marks defaults.")
    bad: str | float | None = _option(
        "VALUE",
        _FLAG_VALUE,
        "The value that marks a default, or several with commas between. Not needed for 0/1, "
        "yes/no, true/false or default/active.",
    )
    good: str | float | None = _option(
        "VALUE",
        _FLAG_VALUE,
        "The value or values that mark a repaid loan. Loans that are neither bad nor good, such "
        "as those still running, are then left out.",
    )
    id: str | None = _option(
        "COLUMN",
        _COLUMN,
        "The column that identifies a loan. Without it, one is found or rows are numbered.",
    )
    drop: tuple[str, ...] = _option("A,B", _COLUMNS, "Columns that no model may learn from.", ())
    keep: tuple[str, ...] = _option(
        "A,B", _COLUMNS, "Columns to use although they look like leaks, identifiers or copies.", ()
    )
    text: tuple[str, ...] = _option("A,B", _COLUMNS, "Columns whose numbers are mere codes.", ())
    models: tuple[str, ...] = _option(
        "A,B",
        {"type": "array", "items": {"type": "string", "minLength": 1}},
        "The models to compare, such as `logit`. Without any, all that apply.",
        (),
    )
    folds: int = _option("N", _between("integer", 2, 100), "Folds of the cross-validation.", 5)
    seed: int = _option(
        "N", _between("integer", 0, 2**32 - 1), "Seed of the folds, the models and the losses.", 0
    )
    grades: tuple[float, ...] = _option(
        "A,B",
        _SHARES | {"maxItems": 25},
        "The probabilities of default that part the grades A, B, C and so on.",
        (0.01, 0.02, 0.05, 0.1, 0.2, 0.4),
    )
    sector: str | None = _option(
        "COLUMN",
        _COLUMN,
        "The column of NACE codes, or of sectors as the flows name them. With a size, it adds "
        "the spatial logit, the models on trade and the stress test.",
    )
    size: str | None = _option("COLUMN", _COLUMN, "The column of firms' sizes, such as turnover.")
    flows: str | None = _option(
        "FILE",
        _TEXT,
        "A square table of sales from each sector (row) to each other (column). Without it, the "
        "WIOD table of Italy in 2014.",
    )
    bureau: str | None = _option(
        "COLUMN", _COLUMN, "A flag or count of defaults elsewhere. It adds the bivariate GEV."
    )
    date: str | None = _option(
        "COLUMN", _COLUMN, "The date or year of granting. It adds a test on the latest 30%."
    )
    exposure: str | None = _option(
        "COLUMN", _COLUMN, "The column of amounts at risk. It adds expected loss, VaR and ES."
    )
    lgd: str | None = _option(
        "COLUMN|SHARE", _VALUE, "The loss given default, as a column or a share. Without it, 0.45."
    )
    correlation: float = _option(
        "N",
        {"type": "number", "minimum": 0, "exclusiveMaximum": 1},
        "The asset correlation between any two borrowers, for VaR and ES.",
        0.15,
    )
    levels: tuple[float, ...] = _option(
        "A,B", _SHARES, "The levels of VaR and ES.", (0.95, 0.99, 0.999)
    )
    scenarios: int = _option(
        "N", _between("integer", 1_000, 10_000_000), "Scenarios to simulate for VaR and ES.", 50_000
    )
    shock: float = _option(
        "N",
        _between("number", -10, 10),
        "What the stress test adds to the log-odds of default.",
        1.0,
    )
    shock_sector: str | None = _option(
        "VALUE", _VALUE, "The sector to shock loan by loan. Without it, the most contagious."
    )
    shock_firm: str | None = _option("ID", _COLUMN, "One firm to shock, in place of that sector.")
    sheet: str | int | None = _option("VALUE", _COLUMN, "A sheet, by name or by position from 1.")
    header: int | None = _option(
        "N", {"type": ["integer", "null"], "minimum": 0}, "The line with the names, or 0 if none."
    )
    separator: str | None = _option("VALUE", _TEXT, "The character between cells, or `tab`.")
    decimal: str | None = _option(
        "VALUE", {"enum": [".", ",", None]}, "The decimal mark, where 1.234 leaves it open."
    )
    date_order: str | None = _option(
        "VALUE", {"enum": ["dmy", "mdy", None]}, "How to read 01/02/2024: `dmy` or `mdy`."
    )
    encoding: str | None = _option("VALUE", _TEXT, "The file's encoding, such as `cp1250`.")

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> Self:
        """From settings that fit `SCHEMA`. A name that YAML read as a number becomes text."""
        typed = dict(settings)
        for name, value in settings.items():
            if isinstance(value, list):
                typed[name] = tuple(
                    map(str, value) if FIELDS[name].type == tuple[str, ...] else value
                )
            elif value is not None and FIELDS[name].type == str | None:
                typed[name] = str(value)
        return cls(**typed)

    def require_coherent(self) -> None:
        """Refuse options that do not go together."""
        from p2prisk.checks import InputError

        if self.file is None or self.target is None:
            raise InputError("Set portfolio.file and portfolio.target to review a book of loans.")
        if self.good is not None and self.bad is None:
            raise InputError("--good needs --bad, the value that marks a default.")
        if self.lgd is not None and self.exposure is None:
            raise InputError("--lgd needs --exposure, the column with each loan's amount.")
        if self.shock_sector is not None and self.shock_firm is not None:
            raise InputError("Give --shock-sector or --shock-firm, not both.")

    @property
    def needs_wiod(self) -> bool:
        """Whether the WIOD table must supply the flows between sectors."""
        return None not in (self.sector, self.size) and self.flows is None

    @property
    def splits(self) -> list[str]:
        """The folds' numbers, followed by "time" if there is a test out of time."""
        return [*map(str, range(1, self.folds + 1)), *["time"] * (self.date is not None)]


FIELDS = {each.name: each for each in fields(Options)}
DEFAULTS = {
    name: list(each.default) if isinstance(each.default, tuple) else each.default
    for name, each in FIELDS.items()
}
SCHEMA: dict[str, Any] = {
    "type": "object",
    "additionalProperties": False,
    "properties": {name: each.metadata["schema"] for name, each in FIELDS.items()},
}
