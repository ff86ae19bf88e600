"""Run a target of the workflow in a folder of its own, without showing Snakemake."""

import os
import re
import subprocess
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
import yaml

from p2prisk.checks import InputError
from p2prisk.cli.launch import snakemake_command
from p2prisk.cli.scratch import NO_MEMORY, failed
from p2prisk.files import write_text

# The config names the data folder, and a profile might send the jobs to a cluster.
_NOT_INHERITED = ("P2PRISK_DATA", "SNAKEMAKE_PROFILE")


def run_quietly(folder: Path, target: str, config: dict[str, Any]) -> None:
    """Run the jobs one at a time. A failure raises one sentence.

    The user's words reach Snakemake in a config file, never on a command line.
    """
    write_text(yaml.safe_dump(config), folder / "config/config.yaml")
    command = snakemake_command([target], ["--cores", "1", "--nocolor"])
    environment = {name: value for name, value in os.environ.items() if name not in _NOT_INHERITED}
    if paths := environment.get("PYTHONPATH"):
        absolute = (str(Path(path).absolute()) for path in paths.split(os.pathsep))
        environment["PYTHONPATH"] = os.pathsep.join(absolute)
    environment["XDG_CACHE_HOME"] = environment.get("XDG_CACHE_HOME") or _cache(folder)
    log = folder / "snakemake.log"
    with log.open("wb") as output:
        streams: dict[str, Any] = {"stdin": subprocess.DEVNULL, "stdout": output, "stderr": output}
        run = subprocess.Popen(command, cwd=folder, env=environment, **streams)
    try:
        run.wait()
    finally:
        _end(run)
    if run.returncode:
        raise _failure(folder, log.read_text(encoding="utf-8", errors="replace"))


def _cache(folder: Path) -> str:
    """The user's cache folder; Snakemake cannot start without one that it may write in."""
    usual = Path.home() / ".cache"
    return str(usual if os.access(usual if usual.exists() else usual.parent, os.W_OK) else folder)


def _end(run: subprocess.Popen[bytes]) -> None:
    """Stop Snakemake and its jobs, which would otherwise run to their end."""
    if run.poll() is None:
        with suppress(psutil.Error):
            jobs = psutil.Process(run.pid).children(recursive=True)
            run.kill()
            for job in jobs:
                with suppress(psutil.Error):
                    job.kill()
            psutil.wait_procs(jobs, timeout=1)
        run.wait()


def _failure(folder: Path, output: str) -> InputError:
    cause = re.search(r"^(\w+): (.*)\nThe traceback is in", output, re.MULTILINE)
    if cause and cause[1] in ("InputError", "OSError"):
        return InputError(cause[2])
    if cause and cause[1].endswith("MemoryError"):
        return InputError(NO_MEMORY)
    logs = [path.read_text("utf-8", "replace") for path in folder.glob("results/logs/**/*.log")]
    reason = (
        f"{cause[1]}: {cause[2]}"
        if cause
        else "a job could not start, or was stopped, perhaps for want of memory"
    )
    return failed(reason, "\n".join([output, *logs]))
