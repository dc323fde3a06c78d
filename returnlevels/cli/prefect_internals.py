"""Every use of what Prefect does not promise to keep. tests/flows/test_server.py tries each."""

from typing import Any

_OF_A_RUN = "/csrf-token", "/flows", "/flow_runs", "/admin", "/logs", "/events", "/artifacts"


def server_app(scheduling: bool) -> Any:
    """The application that `prefect server start` serves, to serve on a socket of our own."""
    from prefect.server.api import server

    # FastAPI builds each router that a request passes on its way, so those of a run go first.
    if routers := getattr(server, "API_ROUTERS", None):
        server.API_ROUTERS = tuple(sorted(routers, key=lambda one: one.prefix not in _OF_A_RUN))
    return server.create_app(ephemeral=not scheduling, final=scheduling)


def send_what_is_waiting() -> None:
    """Sends the last events and log lines while the server is still there to take them."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    APILogWorker.drain_all(timeout=10)
    EventsWorker.drain_all(timeout=10)
