"""Whole commands, timed from start to exit."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil


@dataclass(frozen=True)
class Usage:
    seconds: float
    cores: float
    """CPU time over wall time."""
    largest_mib: float
    """The peak of the largest process."""
    total_mib: float
    """The peak of all processes together, Prefect's server included."""

    def __str__(self) -> str:
        return (
            f"{self.seconds:.1f} s on {self.cores:.1f} cores; {self.largest_mib:,.0f} MiB in the "
            f"largest process, {self.total_mib:,.0f} MiB in all"
        )


def run(*arguments: object, prefect_home: Path) -> Usage:
    environment = {k: v for k, v in os.environ.items() if not k.startswith("PREFECT_")}
    line = [sys.executable, "-m", "returnlevels", *map(str, arguments)]
    largest = total = 0
    with tempfile.TemporaryFile("w+") as log:
        start, cpu = time.perf_counter(), sum(os.times()[2:4])
        process = psutil.Popen(
            line,
            stdout=log,
            stderr=subprocess.STDOUT,
            env=environment | {"PREFECT_HOME": str(prefect_home)},
        )
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                sizes = [member.memory_info().rss for member in [process, *process.children()]]
                largest, total = max(largest, *sizes), max(total, sum(sizes))
            with suppress(psutil.TimeoutExpired):
                process.wait(0.1)
        seconds, cpu = time.perf_counter() - start, sum(os.times()[2:4]) - cpu
        if process.wait():
            log.seek(0)
            raise RuntimeError(f"{arguments[0]} failed:\n{log.read()}")
    return Usage(seconds, cpu / seconds, largest / 2**20, total / 2**20)
