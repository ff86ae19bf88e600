"""The folder of a review or a back-test. Its index lists its files, with their checksums.

A model that the index does not vouch for is never used, and a file that it does not vouch for is
never lost.
"""

import itertools
import re
import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from p2prisk.checks import InputError, suggestion
from p2prisk.files import PathLike, read_json, sha256, write_json
from p2prisk.portfolio.scoring import storage
from p2prisk.runtime.locks import exclusive

if TYPE_CHECKING:
    from p2prisk.portfolio.scoring.credit_model import CreditModel

INDEX, INDEX_VERSION = "review.json", 1
_OURS = re.compile(
    r"leaderboard\.csv|report\.html|model_card\.md|(models|tables|figures)/\w+\.(npz|csv|png)"
)
_STAGING = ".p2prisk-partial"


class Kind(NamedTuple):
    """What a folder holds, the name of its index, and the files at its top."""

    noun: str
    listing: str
    files: tuple[str, ...]

    @property
    def format(self) -> str:
        return f"p2prisk {self.noun}"


REVIEW = Kind("review", INDEX, ("leaderboard.csv", "report.html", "model_card.md"))
BACKTEST = Kind("back-test", "backtest.json", ("report.html",))


def write_index(
    path: PathLike, parts: Iterable[PathLike], kind: Kind = REVIEW, **facts: Any
) -> None:
    """List the given files, and those in the given folders, beside some facts of the review."""
    found = [file for part in map(Path, parts) for file in (part, *part.glob("*"))]
    names = {file.relative_to(Path(path).parent).as_posix(): file for file in sorted(found)}
    files = {name: sha256(file) for name, file in names.items() if _OURS.fullmatch(name)}
    head = {"format": kind.format, "format_version": INDEX_VERSION}
    write_json({**head, **facts, "files": files}, path)


def read_index(folder: Path) -> dict[str, Any]:
    """The index of a finished review."""
    path = folder / INDEX
    if not path.is_file():
        raise InputError(f"{folder} holds no review. Name the --out folder of p2prisk evaluate.")
    try:
        index = read_json(path)
        version = index["format_version"]
    except (ValueError, LookupError, TypeError, RecursionError):
        raise storage.damaged(path, "it is not the index of a review") from None
    storage.require_readable(version, INDEX_VERSION, path)
    if not isinstance(index.get("files"), dict) or not isinstance(index.get("recommended"), str):
        raise storage.damaged(path, "it lists no models")
    return index


def open_model(review: PathLike, name: str | None = None) -> "CreditModel":
    """The named or the recommended model of a review. A model's own file will do as well."""
    from p2prisk.portfolio.scoring.credit_model import CreditModel

    folder = Path(review)
    if folder.is_file():
        model = CreditModel.load(folder)
        if name not in (None, model.name):
            raise InputError(f"{folder} holds the model {model.name!r}, not {name!r}.")
        return model
    index = read_index(folder)
    stored = [Path(f).stem for f in index["files"] if f.endswith(".npz") and _OURS.fullmatch(f)]
    name = name or index["recommended"]
    if name not in stored:
        hint = suggestion(name, stored) or f" It has {', '.join(stored)}."
        raise InputError(f"{folder} has no model named {name!r}.{hint}")
    path = folder / f"models/{name}.npz"
    if not path.is_file():
        raise InputError(f"{path} is missing. Restore it, or run p2prisk evaluate again.")
    model = CreditModel.load(path)
    if sha256(path) != index["files"][f"models/{name}.npz"]:
        raise storage.damaged(path, f"its checksum is not the one in {INDEX}")
    return model


def require_room(folder: Path, kind: Kind = REVIEW) -> None:
    """Refuse a folder that cannot be written, or in which a review would replace other work."""
    if kind != REVIEW and (folder / INDEX).exists():
        raise InputError(
            f"{folder} holds a review, whose report would be replaced. Choose another --out, such "
            f"as {folder / 'backtest'}."
        )
    existing = next(place for place in (folder, *folder.absolute().parents) if place.exists())
    try:
        tempfile.TemporaryFile(dir=existing).close()
    except OSError as error:
        raise InputError(f"Cannot write in {folder}: {error.strerror}.") from None
    for name in ("models", "tables", "figures"):
        if (folder / name).is_file():
            raise _in_the_way(folder / name, kind)
    _require_free(folder, kind.files, _listed(folder, kind), kind)


def publish(source: Path, folder: Path, kind: Kind = REVIEW) -> dict[Path, Path]:
    """Put a finished review in the place of an earlier one. Returns where its edited files went.

    Everything is copied first, so that a full disk or a kill leaves the earlier review whole.
    Only the renaming at the end is left, and if that is cut short, the checksums show it.
    """
    names, staging, kept = [kind.listing, *_listed(source, kind)], folder / _STAGING, {}
    folder.mkdir(parents=True, exist_ok=True)
    with exclusive(folder):
        listed = _listed(folder, kind)
        _require_free(folder, names[1:], listed, kind)
        try:
            for name in names:
                (staging / name).parent.mkdir(parents=True, exist_ok=True)
                (folder / name).parent.mkdir(exist_ok=True)
                shutil.copyfile(source / name, staging / name)
            for name, checksum in listed.items():
                if (path := folder / name).is_file() and sha256(path) != checksum:
                    kept[path] = path.rename(_unused_name(path))
                elif name not in names:
                    path.unlink(missing_ok=True)
            for name in names:
                (staging / name).replace(folder / name)
        finally:
            shutil.rmtree(staging, ignore_errors=True)
    return kept


def _unused_name(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem}-edited-{number}") for number in itertools.count(1))
    return next(name for name in names if not name.exists())


def _listed(folder: Path, kind: Kind) -> dict[str, str]:
    """The files of the review in a folder, with their checksums."""
    if not (folder / kind.listing).exists():
        return {}
    try:
        if (index := read_json(folder / kind.listing))["format"] == kind.format:
            return {name: value for name, value in index["files"].items() if _OURS.fullmatch(name)}
    except (ValueError, LookupError, TypeError, AttributeError):
        pass
    raise _in_the_way(folder / kind.listing, kind)


def _require_free(folder: Path, names: Iterable[str], listed: dict[str, str], kind: Kind) -> None:
    for name in names:
        if name not in listed and (folder / name).exists():
            raise _in_the_way(folder / name, kind)


def _in_the_way(path: Path, kind: Kind) -> InputError:
    return InputError(
        f"{path} is not part of an earlier {kind.noun}. Move it, or choose another --out."
    )
