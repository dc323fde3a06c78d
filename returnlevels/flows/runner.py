"""Where the tasks run: in threads, or on a Dask cluster."""

import logging
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from prefect import Task
from prefect.futures import PrefectFuture, as_completed
from prefect.task_runners import TaskRunner, ThreadPoolTaskRunner

from returnlevels.errors import InputError, RunError
from returnlevels.sources.transport import is_url
from returnlevels.tasks.job import Job
from returnlevels.tasks.processes import processes_for

T = TypeVar("T")
Runner = TaskRunner[Any]

FEEDS_WORTH_PROCESSES = 500
WAIT_FOR_DASK_SECONDS = 10
WAIT_FOR_WORKERS_SECONDS = 300


@contextmanager
def task_runner(job: Job, feeds: int) -> Iterator[Runner]:
    address = job.settings.dask
    with _dask(address) if address else _threads(job, feeds) as runner:
        try:
            yield runner
        finally:
            job.stop()


def run_each(
    runner: Runner,
    task: Task[..., T],
    parameters: list[dict[str, Any]],
    at_once: int,
    on_done: Callable[[int], None] = lambda index: None,
) -> list[T]:
    """The results in order. Holding tasks back bounds the load on servers and on memory."""
    results: dict[int, T] = {}
    running: dict[PrefectFuture[T], int] = {}

    def collect_one() -> None:
        future = next(as_completed(list(running)))
        index = running.pop(future)
        results[index] = future.result()
        on_done(index)

    for index, given in enumerate(parameters):
        if len(running) == at_once:
            collect_one()
        running[runner.submit(task, given)] = index
    while running:
        collect_one()
    return [results[index] for index in range(len(parameters))]


def processes_needed(job: Job, feeds: int) -> int:
    if job.settings.dask or feeds < FEEDS_WORTH_PROCESSES:
        return 0
    # Downloads mostly wait, so they can do with more processes than there are cores.
    waits = is_url(job.settings.archive) and not job.offline
    return min(job.settings.download.concurrency, 8 if waits else os.cpu_count() or 1)


@contextmanager
def _threads(job: Job, feeds: int) -> Iterator[Runner]:
    with (
        ThreadPoolTaskRunner[Any](max_workers=64) as runner,
        processes_for(job.work, processes_needed(job, feeds)),
    ):
        yield runner


@contextmanager
def _dask(address: str) -> Iterator[Runner]:
    try:
        from prefect_dask.task_runners import DaskTaskRunner
    except ImportError:
        raise InputError("--dask needs the optional extra: install returnlevels[dask].") from None
    if address == "local":
        cluster = {
            "n_workers": os.cpu_count(),
            "threads_per_worker": 2,
            "dashboard_address": None,
            "silence_logs": logging.CRITICAL,
        }
        runner = DaskTaskRunner(cluster_kwargs=cluster)
    else:
        runner = DaskTaskRunner(address=address, client_kwargs={"timeout": WAIT_FOR_DASK_SECONDS})
    with runner:
        try:
            runner.client.wait_for_workers(1, timeout=WAIT_FOR_WORKERS_SECONDS)
        except (OSError, ValueError) as error:
            raise RunError(f"Cannot use the Dask cluster at {address}: {error}") from None
        yield runner
