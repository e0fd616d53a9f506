"""Times whole processes, for the benchmarks beside this file."""

import compileall
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def compile_project() -> None:
    for package in ("evaluation", "noiseapp"):
        compileall.compile_dir(ROOT / package, quiet=1)


def run(*arguments: str | Path, python: str | Path = sys.executable) -> tuple[float, float]:
    """Seconds, and peak memory in MiB."""
    started = time.perf_counter()
    process = subprocess.Popen([python, *arguments], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{arguments} failed")
    return time.perf_counter() - started, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


@contextmanager
def temporary_database() -> Iterator[None]:
    """Starts Django on a new SQLite installation."""
    from noiseapp.cli.startup import database

    with tempfile.TemporaryDirectory() as folder:
        os.environ["NOISEAPP_DATA_DIR"] = folder
        os.environ.pop("DATABASE_URL", None)
        with database():
            yield


def machine() -> str:
    return f"Python {platform.python_version()}, {os.cpu_count()} cores, {platform.machine()}"
