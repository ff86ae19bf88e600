"""Obtain published files, from a folder or by download, and verify their checksums."""

import csv
import hashlib
import shutil
import ssl
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path
from threading import Thread
from typing import Any, NamedTuple

from p2prisk.checks import InputError
from p2prisk.files import PathLike, atomic, sha256

_WORTH_RETRYING = {408, 429, 500, 502, 503, 504}
_LONGEST_PAUSE = 60.0
# GitHub holds no larger file.
_LARGEST_FILE = 100 << 20


class DownloadError(OSError):
    """A file could not be downloaded."""


class _PassingError(Exception):
    """A failure that a later attempt may not meet; the server may say how long to wait."""

    def __init__(self, reason: str, retry_after: str = "") -> None:
        super().__init__(reason)
        self.pause = _seconds(retry_after.strip())


class Obstacle(NamedTuple):
    """Why an address is not served, and whether that holds for every address of its host."""

    reason: str
    whole_host: bool


@dataclass(frozen=True)
class Source:
    """A published file, pinned by its address, size and checksum.

    One that nobody here has opened has its `git_blob` id in place of the last two.
    """

    file: str
    size: int
    sha256: str
    licence: str
    url: str
    git_blob: str = ""

    @property
    def kind_of_checksum(self) -> str:
        return "git blob id" if self.git_blob else "SHA-256 checksum"

    @property
    def pinned(self) -> str:
        return self.git_blob or self.sha256

    def checksum(self, path: PathLike) -> str:
        """That of the file at `path`, of the kind that is pinned."""
        if not self.git_blob:
            return sha256(path)
        start = hashlib.sha1(b"blob %d\0" % Path(path).stat().st_size)
        with Path(path).open("rb") as stream:
            return hashlib.file_digest(stream, lambda: start).hexdigest()


def read_sources(path: PathLike) -> dict[str, Source]:
    """The rows of a CSV file with the columns file, bytes, sha256, licence and url, and perhaps
    git_blob."""
    with Path(path).open(encoding="utf-8", newline="") as stream:
        return {
            row["file"]: Source(
                row["file"],
                int(row["bytes"] or 0),
                row["sha256"],
                row["licence"],
                row["url"],
                row.get("git_blob") or "",
            )
            for row in csv.DictReader(stream)
        }


def copy_verified(source: Source, path: PathLike, target: PathLike) -> None:
    """Copy the file at `path` to `target` if it is the pinned one."""
    if (found := source.checksum(path)) != source.pinned:
        raise InputError(
            f"{path} is not the published {source.file}: its {source.kind_of_checksum} is {found}, "
            f"not {source.pinned}. Replace the file, or delete it to have it downloaded."
        )
    with atomic(target) as partial:
        shutil.copyfile(path, partial)


def obstacle(url: str, timeout: float) -> Obstacle | None:
    """What keeps the address from being served, if anything, decided within `timeout` seconds.

    The request runs in a thread because no socket time-out covers a name lookup that hangs.
    """
    import requests

    found: list[Obstacle | None] = [Obstacle(f"no answer came in {timeout:g} s", True)]

    def ask() -> None:
        try:
            with requests.get(url, stream=True, timeout=timeout) as response:
                served = response.ok or response.status_code in _WORTH_RETRYING
                found.append(None if served else Obstacle(_status(response), False))
        except requests.TooManyRedirects:
            found.append(Obstacle("endless redirects", False))
        except requests.RequestException as error:
            found.append(Obstacle(_connection_fault(error, timeout), True))

    thread = Thread(target=ask, daemon=True)
    thread.start()
    thread.join(timeout)
    return found[-1]


def download(
    source: Source,
    target: PathLike,
    timeout: float = 30.0,
    retries: int = 3,
    report: Callable[[str], None] = print,
    first_pause: float = 1.0,
) -> None:
    """Download to `target`, which appears only when it is whole and has the pinned checksum.

    Broken connections, stalls and a busy server are tried again after pauses that double.
    """
    for attempt in range(retries + 1):
        try:
            _download_once(source, target, timeout, report)
            return
        except _PassingError as failure:
            if attempt == retries:
                raise DownloadError(
                    f"{source.file} could not be downloaded in {attempt + 1} attempts: {failure}."
                ) from None
            pause = min(max(failure.pause, first_pause * 2**attempt), _LONGEST_PAUSE)
            report(f"{source.file}: {failure}; trying again in {pause:.0f} s")
            time.sleep(pause)


def _download_once(
    source: Source, target: PathLike, timeout: float, report: Callable[[str], None]
) -> None:
    import requests

    received, quarters = 0, 0
    try:
        with (
            requests.get(source.url, stream=True, timeout=timeout) as response,
            atomic(target) as partial,
            partial.open("wb") as stream,
        ):
            status = _status(response)
            if response.status_code in _WORTH_RETRYING:
                raise _PassingError(status, response.headers.get("Retry-After", ""))
            if not response.ok:
                raise DownloadError(f"{source.file} could not be downloaded: {status}.")
            for chunk in response.iter_content(1 << 16):
                stream.write(chunk)
                received += len(chunk)
                if received > (source.size or _LARGEST_FILE):
                    break
                if source.size and 4 * received // source.size > quarters:
                    quarters = 4 * received // source.size
                    report(f"{source.file}: {received:,} of {source.size:,} bytes")
            stream.flush()
            if source.checksum(partial) != source.pinned:
                _refuse(source, received, response.headers.get("Content-Type", ""))
    except requests.TooManyRedirects:
        raise DownloadError(f"{source.file} could not be downloaded: endless redirects.") from None
    except requests.RequestException as error:
        reason = _connection_fault(error, timeout)
        if isinstance(_first_cause(error), ssl.SSLCertVerificationError):
            raise DownloadError(f"{source.file} could not be downloaded: {reason}.") from error
        raise _PassingError(reason) from error


def _status(response: Any) -> str:
    return f"the server answered {response.status_code} {response.reason}"


def _connection_fault(error: BaseException, timeout: float) -> str:
    cause = _first_cause(error)
    if isinstance(cause, ssl.SSLCertVerificationError):
        return (
            f"the server's certificate is not trusted ({cause.verify_message}); behind a proxy "
            "that inspects traffic, name its certificate in REQUESTS_CA_BUNDLE"
        )
    if "timed out" in str(error):
        return f"no data came for {timeout:g} s"
    return f"the connection failed or broke ({getattr(cause, 'strerror', None) or cause})"


def _first_cause(error: BaseException) -> BaseException:
    """The error beneath the layers in which requests and urllib3 wrap it."""
    while earlier := error.__cause__ or error.__context__:
        error = earlier
    return error


def _seconds(retry_after: str) -> float:
    """The wait that a Retry-After header asks for, as seconds or as a date."""
    if retry_after.isdecimal():
        return float(retry_after)
    try:
        then = parsedate_to_datetime(retry_after)
    except ValueError:
        return 0.0
    return (then.replace(tzinfo=then.tzinfo or UTC) - datetime.now(UTC)).total_seconds()


def _refuse(source: Source, received: int, content_type: str) -> None:
    web_page = "html" in content_type
    if received < source.size and not web_page:
        raise _PassingError(
            f"its checksum is wrong, as only {received:,} of {source.size:,} bytes came"
        )
    cause = "a web page, perhaps a proxy's login page" if web_page else "other content"
    raise DownloadError(
        f"{source.file} has the wrong {source.kind_of_checksum}: the server sent {cause}."
    )
