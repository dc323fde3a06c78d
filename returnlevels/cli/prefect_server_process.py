"""The process that `PrefectServer` starts. It prints its port once it is ready."""

import os
import socket
import sys
import threading
import time
from contextlib import ExitStack
from typing import TYPE_CHECKING

from returnlevels.cli.prefect_server import PORT_IN_USE
from returnlevels.cli.proxies import LOOPBACK
from returnlevels.tasks.quick_start import loading

if TYPE_CHECKING:
    from uvicorn import Server

_USUAL_PORT = 4200
_PATIENCE_SECONDS = 8
_QUICKER = {
    "PYDANTIC_DISABLE_PLUGINS": "__all__",
    # Stored one by one, the states of a task cost 30 ms.
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_BATCH_SIZE": "200",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_FLUSH_INTERVAL": "2",
}


def main(scheduling: bool, port: int | None) -> None:
    parent = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    # On Windows, a thread that waits on standard input can block the loading of libraries.
    lifeline = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    servers: list[Server] = []
    threading.Thread(target=_end_with_parent, args=[lifeline, servers], daemon=True).start()
    listener = _listen([port] if port else [_USUAL_PORT, 0] if scheduling else [0])
    if listener is None:
        print(PORT_IN_USE, file=parent, flush=True)
        return
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    port = listener.getsockname()[1]
    os.environ["PREFECT_SERVER_UI_API_URL"] = "/api"
    os.environ["PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS"] = f"http://{LOOPBACK}:{port}"
    # A server that lasts for one run needs no blocks or automations, and starts sooner without.
    blocks = "REGISTER_BLOCKS_ON_START", "MEMOIZE_BLOCK_AUTO_REGISTRATION"
    for feature in (*blocks, "SERVICES_TRIGGERS_ENABLED"):
        os.environ.setdefault(f"PREFECT_SERVER_{feature}", str(scheduling))
    for name, value in _QUICKER.items():
        os.environ.setdefault(name, value)

    until_started = ExitStack()
    until_started.enter_context(loading())
    from prefect.settings import get_current_settings

    settings = get_current_settings()
    if settings.api.url:
        return
    import uvicorn
    from filelock import FileLock

    from returnlevels.cli.prefect_internals import server_app

    app = server_app(scheduling)
    server = uvicorn.Server(uvicorn.Config(app, log_level="error", timeout_keep_alive=75))
    # Two servers must not set up one new database at the same time.
    settings.home.mkdir(parents=True, exist_ok=True)
    starting = FileLock(settings.home / "returnlevels-server.lock", thread_local=False)
    starting.acquire()
    servers.append(server)

    def announce() -> None:
        while not server.started:
            time.sleep(0.02)
        starting.release()
        until_started.close()
        print(port, file=parent, flush=True)

    threading.Thread(target=announce, daemon=True).start()
    server.run([listener])
    os._exit(0 if server.started else 1)


def _listen(ports: list[int]) -> socket.socket | None:
    for port in ports:
        try:
            return socket.create_server((LOOPBACK, port))
        except OSError:
            continue
    return None


def _end_with_parent(lifeline: int, servers: list["Server"]) -> None:
    os.read(lifeline, 1)
    for server in servers:
        server.should_exit = True
        while not server.started:  # it may be setting up its database, which must not be cut short
            time.sleep(0.1)
        time.sleep(_PATIENCE_SECONDS)
    os._exit(0)


if __name__ == "__main__":
    main(sys.argv[1] == "scheduling", int(sys.argv[2]) if sys.argv[2] else None)
