"""Time and peak memory of `returnlevels fit` on 50 invented years of 5-minute rain."""

import csv
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np

FIRST_YEAR = 1971
STEP = np.timedelta64(5, "m")


@dataclass(frozen=True)
class Figures:
    seconds: float
    peak_mebibytes: float


def measure(years: int = 50) -> Figures:
    """Raises if the command fails, or if its answer is not the one that the data give."""
    with tempfile.TemporaryDirectory() as folder:
        file, output = Path(folder, "invented.csv"), Path(folder, "levels.csv")
        # A child's peak memory starts from its parent's, so the data are made elsewhere.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            expected = pool.submit(_write, file, years).result()
        command = [sys.executable, "-m", "returnlevels"]
        start = time.perf_counter()
        with output.open("w") as levels:
            process = subprocess.Popen(
                [*command, "fit", file, "--format", "csv"], stdout=levels, stderr=subprocess.DEVNULL
            )
            _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise RuntimeError(f"returnlevels fit ended with status {process.returncode}")
        np.testing.assert_allclose(_level(output), expected, rtol=1e-4)
        peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return Figures(seconds, peak_bytes / 2**20)


def _write(file: Path, years: int) -> float:
    """The 100-year level of 5 minutes by EV1 and moments."""
    random = np.random.default_rng(1)
    maxima = []
    with file.open("w") as text:
        text.write("time,rain_mm\n")
        for year in range(FIRST_YEAR, FIRST_YEAR + years):
            times = np.arange(f"{year}", f"{year + 1}", STEP, dtype="M8[m]")
            wet = random.random(len(times)) < 0.05
            rain = np.round(wet * random.gamma(0.3, 1.2, len(times)), 2)
            stamps = times.astype("M8[s]").astype(str).tolist()
            text.writelines(map("{},{}\n".format, stamps, rain.tolist()))
            maxima.append(rain.max())
    frequency_factor = -np.sqrt(6) / np.pi * (np.euler_gamma + np.log(-np.log(0.99)))
    return float(np.mean(maxima) + frequency_factor * np.std(maxima, ddof=1))


def _level(output: Path) -> float:
    with output.open() as text:
        [level] = (
            float(row["level"])
            for row in csv.DictReader(text)
            if (row["duration"], row["distribution"], row["method"]) == ("5min", "ev1", "moments")
            and float(row["return_period"]) == 100
        )
    return level
