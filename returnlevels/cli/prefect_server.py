"""A Prefect server of our own, for users who have none.

Prefect's temporary server outlives a run that is killed, logs to the terminal, cannot schedule,
and starts only once it is needed. This one starts while the command is still loading, logs to a
file, and ends when its standard input closes, which it does however the command ends.
It has a password, as any page in the user's browser can reach a loopback address.
"""

import os
import secrets
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Self
from urllib.parse import urlsplit

from returnlevels.cli.proxies import LOOPBACK, bypass_proxies
from returnlevels.errors import InputError, RunError
from returnlevels.tasks.prefect_settings import DEFAULTS
from returnlevels.tasks.processes import spared_by_ctrl_c

PORT_IN_USE = "port in use"
_SERVERS_PASSWORD, _CLIENTS_PASSWORD = "PREFECT_SERVER_API_AUTH_STRING", "PREFECT_API_AUTH_STRING"


class PrefectServer:
    def __init__(self, scheduling: bool = False, port: int | None = None) -> None:
        """One that is `scheduling` also has the UI, at `port`, or else at 4200 if that is free."""
        self._scheduling, self._port, self._in_use = scheduling, port, True
        self._arguments = ["scheduling" if scheduling else "temporary", str(port or "")]
        self._process: subprocess.Popen[str] | None = None
        self._password = os.environ.get(_SERVERS_PASSWORD) or f"admin:{secrets.token_urlsafe(24)}"
        self.password_file: Path | None = None
        """Where the user finds the password of the UI, while a scheduling server is connected."""

    def __enter__(self) -> Self:
        # The commands tell what happens themselves; Prefect's log stays readable in its UI.
        quiet = {
            "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
            "PREFECT_LOGGING_INTERNAL_LEVEL": "CRITICAL",
        }
        self._log = tempfile.TemporaryFile("w+", errors="replace")
        if not os.environ.get("PREFECT_API_URL"):
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", f"{__name__}_process", *self._arguments],
                env=DEFAULTS | dict(os.environ) | {_SERVERS_PASSWORD: self._password},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._log,
                text=True,
                **spared_by_ctrl_c(),  # it must stay up until the run has reported
            )
        for name, value in (DEFAULTS | quiet).items():
            os.environ.setdefault(name, value)
        return self

    def let_go(self) -> None:
        """Tells it to end, without waiting for that."""
        self._in_use = False
        if self._process and self._process.stdin:
            self._process.stdin.close()
            self._process.stdin = None

    def __exit__(self, *_: object) -> None:
        self.let_go()
        if self.password_file:
            self.password_file.unlink(missing_ok=True)
        if self._process:
            with suppress(subprocess.TimeoutExpired):
                self._process.communicate(timeout=30)
            self._process.kill()
        self._log.close()

    @contextmanager
    def connected(self) -> Iterator[str]:
        """Points Prefect at the user's server if one is set, else at ours. Yields its API's URL."""
        from prefect import settings

        from returnlevels.cli.prefect_internals import send_what_is_waiting

        current = settings.get_current_settings()
        url = current.api.url or self._wait_for_url()
        changed = {"PREFECT_API_URL": url}
        if not current.api.url:
            changed[_CLIENTS_PASSWORD] = self._password
            # It is the client's own version, and its first answer to that takes half a second.
            changed["PREFECT_CLIENT_SERVER_VERSION_CHECK_ENABLED"] = "false"
            if self._scheduling:
                name = f"returnlevels-password-{urlsplit(url).port}.txt"
                self.password_file = _write_secret(current.home / name, self._password)
        os.environ.update(changed)
        with settings.temporary_settings({getattr(settings, k): v for k, v in changed.items()}):
            if current.api.url:
                _require_answer(url)
            try:
                yield url
            finally:
                send_what_is_waiting()

    @property
    def has_died(self) -> bool:
        return self._process is not None and bool(self._process.poll())

    def _leave_if_it_dies(self) -> None:
        """Prefect would go on trying to reach it for minutes. Leaving is safe at any moment."""
        assert self._process
        if self._process.wait() and self._in_use:
            message = "Prefect's server ended during the run. The current release is whole."
            print(f"Error: {message}", file=sys.stderr, flush=True)
            os._exit(1)

    def _wait_for_url(self) -> str:
        assert self._process
        assert self._process.stdout
        answer = self._process.stdout.readline().strip()
        if answer == PORT_IN_USE:
            raise InputError(f"Port {self._port} is in use: choose another with --port.")
        if not answer.isdecimal():
            self._log.seek(0)
            lines = [line for line in self._log.read().splitlines() if "Error" in line]
            cause = lines[-1][:300] if lines else "no reason given"
            raise RunError(
                f"Prefect's server did not start ({cause}): "
                "set PREFECT_HOME to an empty folder that you can write to."
            )
        if not self._scheduling:
            threading.Thread(target=self._leave_if_it_dies, daemon=True).start()
        bypass_proxies()
        return f"http://{LOOPBACK}:{answer}/api"


def _write_secret(path: Path, secret: str) -> Path:
    """In a file that only the user can read. On Windows it has the rights of its folder."""
    with tempfile.NamedTemporaryFile("w", dir=path.parent, delete=False, encoding="utf-8") as file:
        file.write(secret)
    return Path(file.name).replace(path)


def _require_answer(url: str) -> None:
    from prefect.client.orchestration import get_client

    from returnlevels.sources.transport import without_password

    with get_client(sync_client=True) as client:
        if client.api_healthcheck():
            raise RunError(
                f"The Prefect server at {without_password(url)} does not answer: start it, or "
                "unset PREFECT_API_URL to run without one."
            )
