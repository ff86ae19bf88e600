"""The words that readers see in place of the codes of data sets, models and variables."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import yaml

from p2prisk.files import PathLike, read_json
from p2prisk.reporting.tables import TextTable, heading

# A word that is no part of a file's name or of a formula such as λ.min.
_WORD = re.compile(r"(?<![\w/.])[A-Za-z]\w*(?:\.\d+)?(?![\w/]|\.[a-z])")
# The ways in which a sentence may give a p-value of zero, and the bound to give instead.
_ZERO_P = {
    re.compile(r"\bp = 0(?:\.0+)?(?!\.?\d)"): "p < 0.001",
    re.compile(r"(p-value[^.;]* is) 0\.0+ to "): r"\1 at most ",
    re.compile(r"(p-value[^.;]* is) 0\.(0*)0(?!\d)"): r"\1 under 0.\g<2>1",
}
_DATASET_COLUMNS = {"dataset", "sample"}


@dataclass(frozen=True)
class Names:
    """A glossary. workflow/report/names.yaml explains its parts."""

    datasets: Mapping[str, str]
    models: Mapping[str, str]
    endings: Mapping[str, str]
    words: Mapping[str, str]

    @classmethod
    def read(cls, glossary: PathLike, records: Iterable[PathLike]) -> "Names":
        """The glossary, with each data set's size from its record in results/data."""
        entries = yaml.safe_load(Path(glossary).read_text(encoding="utf-8"))
        patterns, datasets = entries.pop("datasets"), {}
        for path in map(Path, records):
            pattern = patterns.get(path.stem, "{} rows")
            datasets[path.stem] = pattern.format(f"{read_json(path)['rows_kept']:,}")
        return cls(datasets, **entries)

    def dataset(self, code: str) -> str:
        """For example "15,045 firms", or "10,997 loans, out of time"."""
        for stem, name in self.datasets.items():
            if f"{code}_".startswith(f"{stem}_"):
                return name + code.removeprefix(stem).replace("_", ", ", 1).replace("_", " ")
        return self.text(code)

    def text(self, text: str) -> str:
        """A code or a sentence, with each code in words and no p-value of zero."""
        for zero, bound in _ZERO_P.items():
            text = zero.sub(bound, text)
        return _WORD.sub(lambda found: self._word(found[0]), text)

    def column(self, code: str) -> str:
        """A column's name. One that the glossary lacks is left to `heading`."""
        return self.words.get(code) or self._model(code) or code

    def table(self, table: TextTable) -> TextTable:
        """The table with its cells and columns in words."""
        shown = {
            code: self.dataset if code in _DATASET_COLUMNS else self.text for code in table.columns
        }
        rows = [
            {self.column(code): show(row[code]) for code, show in shown.items()}
            for row in table.rows
        ]
        return TextTable([self.column(code) for code in table.columns], rows, table.origin)

    def _word(self, word: str) -> str:
        if known := self.words.get(word) or self._model(word):
            return known
        # Without an underscore, a data set's code may be an ordinary word, as "loans" is.
        if "_" not in word:
            return word
        return self.datasets.get(word) or heading(word)

    def _model(self, code: str) -> str:
        if code in self.models:
            return self.models[code]
        for ending, words in self.endings.items():
            if code.endswith(f"_{ending}") and (start := self._model(code[: -len(ending) - 1])):
                return start + words
        return ""
