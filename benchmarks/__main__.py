"""`make bench`: the product beside its peers, in one run. It needs 40 GB of temporary files.

Name parts to run only those: python -m benchmarks job growth
"""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks import archives, commands, fitting, grid, large_file, reading
from benchmarks.floods import floods
from benchmarks.runs import dask, growth, job, one_station, publish

PEERS = Path(".venv-peers/bin/python")


def fits(folder: Path) -> Iterator[str]:
    yield from map(str, fitting.measure(str(PEERS) if PEERS.exists() else sys.executable))


def files(folder: Path) -> Iterator[str]:
    archives.write(folder / "archive", 10, full_size=True)
    yield from map(str, reading.measure(folder / "archive"))
    large = large_file.measure()
    yield f"50 years of 5-minute data: {large.seconds:.1f} s, {large.peak_mebibytes:,.0f} MiB"


def grids(folder: Path) -> Iterator[str]:
    yield from grid.measure(folder, str(PEERS) if PEERS.exists() else sys.executable)


def first_runs(folder: Path) -> Iterator[str]:
    home = folder / "prefect"
    demo = commands.run("demo", "--out", folder / "demo", prefect_home=home)
    yield f"demo, with an empty Prefect home: {demo}"
    archives.write(folder / "archive", 1, full_size=True)
    for arguments in (["fit", next(folder.glob("archive/all/*"))], ["--help"]):
        yield f"{arguments[0]}: {commands.run(*arguments, prefect_home=home).seconds:.2f} s"


def reports(folder: Path) -> Iterator[str]:
    for count in (30, 10_000):
        archives.write(folder / f"archive-{count}", count, full_size=False)
        publish(folder, f"archive-{count}")
        usage = commands.run("report", "--out", folder / "out", prefect_home=folder / "prefect")
        pages = list(folder.glob("out/reports/stations/*.html"))
        index, page = (
            f.stat().st_size / 1e6 for f in (folder / "out/reports/index.html", pages[0])
        )
        yield (
            f"report, {count:,} stations with {len(pages)} pages: {usage}; "
            f"index.html has {index:.1f} MB, a station's page {page:.2f} MB"
        )


if __name__ == "__main__":
    parts = {
        part.__name__: part
        for part in (
            fits,
            floods,
            files,
            grids,
            first_runs,
            job,
            one_station,
            dask,
            growth,
            reports,
        )
    }
    if len(sys.argv) == 2:
        with tempfile.TemporaryDirectory() as scratch:
            for line in parts[sys.argv[1]](Path(scratch)):
                print(line, flush=True)
    else:
        # Each in a process of its own, since a child's peak memory starts from its parent's.
        for name in sys.argv[1:] or parts:
            subprocess.run([sys.executable, "-m", "benchmarks", name], check=True)
