"""Run a target of the workflow in a folder of its own, showing progress and not Snakemake."""

import os
import re
import signal
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil
import yaml

from p2prisk.checks import InputError
from p2prisk.cli.launch import snakemake_command
from p2prisk.files import write_text

# The config names the data folder, and a profile might send the jobs to a cluster.
_NOT_INHERITED = ("P2PRISK_DATA", "SNAKEMAKE_PROFILE")


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A private folder, which is removed however the process is asked to end."""
    endings = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT)
    # One that is ignored, as under nohup, stays so.
    earlier = {each: way for each in endings if (way := signal.getsignal(each)) != signal.SIG_IGN}

    def handle(way: Any) -> None:
        for each in earlier:
            signal.signal(each, way)

    def interrupt(*_: Any) -> None:
        # A closing terminal hangs up twice, and the second must not stop the removal.
        handle(signal.SIG_IGN)
        raise KeyboardInterrupt

    handle(interrupt)
    folder = tempfile.TemporaryDirectory(prefix="p2prisk-", ignore_cleanup_errors=True)
    try:
        yield Path(folder.name)
    finally:
        handle(signal.SIG_IGN)
        folder.cleanup()
        for each, way in earlier.items():
            signal.signal(each, way)


def run_quietly(
    folder: Path, target: str, config: dict[str, Any], cores: str, look: Callable[[], None]
) -> None:
    """Call `look` a few times a second while it runs. A failure raises one sentence.

    The user's words reach Snakemake in a config file, never on a command line.
    """
    write_text(yaml.safe_dump(config), folder / "config/config.yaml")
    command = snakemake_command([target], ["--cores", cores, "--scheduler", "greedy", "--nocolor"])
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
        while run.returncode is None:
            with suppress(subprocess.TimeoutExpired):
                run.wait(0.25)
            look()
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
        return InputError("There is not enough memory. Try fewer --cores, --models or rows.")
    logs = [path.read_text("utf-8", "replace") for path in folder.glob("results/logs/**/*.log")]
    with tempfile.NamedTemporaryFile(prefix="p2prisk-", suffix=".log", delete=False) as kept:
        kept.write("\n".join([output, *logs]).encode())
    reason = (
        f"{cause[1]}: {cause[2]}"
        if cause
        else "a job could not start, or was stopped, perhaps for want of memory"
    )
    return InputError(f"The run failed ({reason}). Its log is in {kept.name}.")
