"""Whole runs. They take the real records and the real catalogue from `archives.SHARED`."""

import os
import shutil
import statistics
import time
from collections.abc import Iterator
from pathlib import Path

import duckdb

from benchmarks import archives, commands, plain_script
from benchmarks.fitting import Row

JOB_STATIONS = 1_200
ROUNDS = 5
NETWORKS = (3_000, 30_000, 133_000)


def job(folder: Path) -> Iterator[str]:
    """A shared machine's speed drifts, so each ratio is taken within a round, and in several."""
    archives.repeat_real(folder / "archive", JOB_STATIONS)
    _warm_prefect(folder)
    for rows in zip(*(list(_nights(folder)) for _ in range(ROUNDS)), strict=True):
        ratios = [row.ratio for row in rows]
        median = rows[ratios.index(statistics.median_low(ratios))]
        yield f"{median}. It is the median of {', '.join(f'{ratio:.3g}' for ratio in ratios)}"


def _nights(folder: Path) -> Iterator[Row]:
    shutil.rmtree(folder / "out", ignore_errors=True)
    files = sorted(folder.glob("archive/all/*"))
    before, first, after = _script(files[:35]), publish(folder), _script(files[:35])
    theirs = (before + after) / 2
    yield Row("The whole job", first.seconds / len(files), "plain script", theirs, 30, str(first))
    for work, changed, target in [
        ("A night with nothing changed", [], 3),
        ("A night with ten files changed", files[:10], 1),
        ("A night with a day more in every file", files, 1),
    ]:
        archives.add_a_day(changed)
        usage = publish(folder)
        yield Row(work, usage.seconds, "the first", first.seconds, target, str(usage))


def _script(files: list[Path]) -> float:
    start = time.perf_counter()
    for file in files:
        plain_script.levels(file)
    return (time.perf_counter() - start) / len(files)


def one_station(folder: Path) -> Iterator[str]:
    """From the cache, among the whole catalogue's lines."""
    archives.like_the_world(folder / "world", NETWORKS[-1])
    archives.repeat_real(folder / "archive", 61)
    _warm_prefect(folder)
    os.sync()
    for archive, place in ("archive", "-29,-149"), ("world", "40.58,-105.09"):
        where = "--archive", folder / archive, "--out", folder / f"{archive}-out"
        for arguments in ["run", "--station", "ZZX00000050"], ["site", place]:
            runs = [
                commands.run(*arguments, *where, prefect_home=folder / "prefect") for _ in range(4)
            ]
            cached = statistics.median(usage.seconds for usage in runs[1:])
            yield f"{arguments[0]} in the {archive}: {runs[0].seconds:.1f} s, then {cached:.1f} s"


def dask(folder: Path) -> Iterator[str]:
    from distributed import LocalCluster

    archives.like_the_world(folder / "archive", 6_000)
    _warm_prefect(folder)
    yield f"6,000 stations without Dask: {publish(folder)}"
    for workers in (1, 2):
        shutil.rmtree(folder / "out")
        with LocalCluster(
            n_workers=workers,
            threads_per_worker=2,
            dashboard_address=None,
            env={"PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "ERROR"},
        ) as cluster:
            usage = publish(folder, "archive", "--dask", cluster.scheduler_address)
        yield f"On {workers} of Dask's workers: {usage.seconds:.1f} s"


def growth(folder: Path) -> Iterator[str]:
    _warm_prefect(folder)
    for count in NETWORKS:
        for name in ("archive", "out"):
            shutil.rmtree(folder / name, ignore_errors=True)
        archives.like_the_world(folder / "archive", count)
        yield f"{count:,} stations: {publish(folder)}"
    with duckdb.connect(folder / "out/current/returnlevels.duckdb", read_only=True) as database:
        ids = database.sql("SELECT DISTINCT station_id FROM design_values ORDER BY 1").fetchall()
        for query in ("FROM design_values WHERE station_id = ?", "SELECT return_period(?, 100)"):
            times = []
            for station_id in ids[:: len(ids) // 20]:
                start = time.perf_counter()
                assert database.execute(query, station_id).fetchall()[0][0]
                times.append(1000 * (time.perf_counter() - start))
            yield f"{query}: median {statistics.median(times):.1f} ms, first {times[0]:.1f} ms"


def publish(folder: Path, archive: str = "archive", *more: object) -> commands.Usage:
    os.sync()  # so that the run does not pay for writing the archive
    arguments = "--all", "--archive", folder / archive, "--out", folder / "out", *more
    return commands.run("run", *arguments, prefect_home=folder / "prefect")


def _warm_prefect(folder: Path) -> None:
    """Prefect sets up its database once on each machine; `first_runs` measures that."""
    archives.write(folder / "small", 1, full_size=False)
    arguments = "--all", "--archive", folder / "small", "--out", folder / "small-out"
    commands.run("run", *arguments, prefect_home=folder / "prefect")
