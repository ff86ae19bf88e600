"""Take one published file from the user's folder, an earlier download, or its address."""

import os
import sys
from pathlib import Path

from p2prisk.datasets.sources import DownloadError, Source, copy_verified, download
from p2prisk.datasets.supply import mark_of_use
from p2prisk.files import write_text
from p2prisk.runtime.jobs import logged


def report(progress: str) -> None:
    """Tell both the log and the terminal."""
    print(progress)
    print(progress, file=sys.__stderr__)


with logged(snakemake):
    source = Source(**snakemake.params.source)
    # Neither parameters nor inputs of the rule: another folder or a longer time-out is no reason
    # to discard a verified copy.
    settings, folder = snakemake.config["data"], os.environ.get("P2PRISK_DATA")
    path = Path(settings["downloads"], source.file)
    if folder and Path(folder, source.file).is_file():
        path = Path(folder, source.file)
    elif not path.is_file():
        try:
            download(source, path, settings["timeout"], settings["retries"], report)
        except DownloadError as error:
            raise DownloadError(
                f"{error} If you have it, set P2PRISK_DATA to its folder."
            ) from None
    copy_verified(source, path, snakemake.output[0])
    write_text("", mark_of_use(source.file))
