from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from tests.processes import free_port, started, wait_until, without_a_server
from tests.servers.ghcnd import Gauge, Reply

distributed = pytest.importorskip("distributed", reason="needs the extra `dask`")

TABLES = ("design_values", "return_levels", "fits", "fit_tests", "annual_maxima", "problems")


def test_a_cluster_gives_the_local_tables_even_if_a_worker_is_killed(
    publish, archive, query, tmp_path
):
    archive.put(*(Gauge.rainy(number, years=12) for number in range(4, 9)))
    publish(archive=archive.url, all=True, out="local")

    port, stack = free_port(), ExitStack()
    address = f"tcp://127.0.0.1:{port}"
    common = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
    with stack:
        stack.enter_context(
            started("dask", "scheduler", "--port", port, *common, log=tmp_path / "s")
        )
        line = "dask", "worker", address, "--no-nanny", "--nthreads", 2, *common
        workers = [
            stack.enter_context(started(*line, log=tmp_path / f"w{i}", env=without_a_server()))
            for i in range(2)
        ]
        with distributed.Client(address, timeout=120, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)

        def kill_the_worker_that_waits():
            wait_until(archive.stalled.is_set)
            server_port = int(archive.url.rstrip("/").rpartition(":")[2])

            def the_only_one_connected():
                connected = [
                    worker
                    for worker in workers
                    if any(
                        c.raddr and c.raddr.port == server_port for c in worker.net_connections()
                    )
                ]
                return len(connected) == 1 and connected[0]

            victim = wait_until(the_only_one_connected)
            victim.kill()
            return victim

        archive.faults["ZZX00000005"] = [Reply(stall=True)]
        killing = stack.enter_context(ThreadPoolExecutor()).submit(kill_the_worker_that_waits)
        summary = publish(
            archive=archive.url, all=True, dask=address, download={"timeout_seconds": 100}
        )
        assert killing.result().wait() == -9

    assert summary.complete
    for table in TABLES:
        assert query(f"FROM {table}") == query(f"FROM {table}", folder=tmp_path / "local")
