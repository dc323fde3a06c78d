"""Fetching bytes from a server or a folder, within limits of time and size."""

import re
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import IO, TypeVar, cast
from urllib.parse import urlsplit

import requests
import urllib3

from returnlevels import __version__
from returnlevels.sources import tls
from returnlevels.sources.retrying import (
    DownloadError,
    NoConnection,
    NotFound,
    Refused,
    Retrier,
    Stall,
    Transient,
    Unreachable,
)

MAX_PACKED_BYTES = 64 * 2**20
MAX_UNPACKED_BYTES = 256 * 2**20
LONGEST_DOWNLOAD = 20
"""In time-outs, so that a server which trickles bytes cannot hold a run for ever."""

T = TypeVar("T")


@dataclass(frozen=True)
class Validators:
    """How to ask for a copy only if it has changed."""

    location: str
    etag: str | None = None
    last_modified: str | None = None
    """For an API that is read in increments, the day on which it was last read in full."""


@dataclass(frozen=True)
class Download:
    body: bytes
    validators: Validators | None = None
    packed: bytes | None = None
    """The body as gzip, if it came so."""


def is_url(location: str) -> bool:
    return location.lower().startswith(("http://", "https://"))


def without_password(location: str) -> str:
    return re.sub(r"(?<=://)[^/]*@", "", location, count=1)


class Client:
    """Shared by the threads of a run, so that they give up on a dead server together."""

    def __init__(self, timeout: float = 30.0, retries: int = 3, backoff: float = 1.0) -> None:
        self._timeout, self._retrier = timeout, Retrier(retries, backoff)
        self._local = threading.local()

    def get(
        self,
        location: str,
        known: Validators | None = None,
        *,
        params: Mapping[str, str] | None = None,
        headers: Mapping[str, str] | None = None,
    ) -> Download | None:
        """The body at a URL or path, or None if it is still the `known` one."""

        def read(body: IO[bytes], validators: Validators) -> Download:
            return Download(self._read_all(body), validators)

        return self.stream(location, known, read, params=params, headers=headers, limited=True)

    def stream(
        self,
        location: str,
        known: Validators | None,
        read: Callable[[IO[bytes], Validators], T],
        *,
        params: Mapping[str, str] | None = None,
        headers: Mapping[str, str] | None = None,
        limited: bool = False,
    ) -> T | None:
        """Hands the open body to `read`, afresh on each attempt. None if it is the `known` one."""
        if known and known.location != location:
            known = None
        if not is_url(location):
            return _read_file(Path(location), known, read, limited)

        def attempt() -> T | None:
            with self._open(location, {**(headers or {}), **_conditions(known)}, params) as reply:
                if known and reply.status_code == 304:
                    return None
                _check(reply, limited)
                reply.raw.decode_content, reply.raw.auto_close = True, False
                given = reply.headers
                validators = Validators(location, given.get("ETag"), given.get("Last-Modified"))
                return read(cast(IO[bytes], reply.raw), validators)

        return self._retrier.run(_host(location), attempt)

    @contextmanager
    def _open(
        self, url: str, headers: Mapping[str, str], params: Mapping[str, str] | None
    ) -> Iterator[requests.Response]:
        if not hasattr(self._local, "session"):
            self._local.session = requests.Session()
            self._local.session.headers["User-Agent"] = f"returnlevels/{__version__}"
            for scheme in ("http://", "https://"):
                self._local.session.mount(scheme, tls.Adapter(self._timeout))
        host = _host(url)
        try:
            with self._local.session.get(
                url,
                params=params,
                headers=headers,
                stream=True,
                # A key in a header must not follow a redirect to another host.
                allow_redirects=set(headers) <= {"If-None-Match", "If-Modified-Since"},
            ) as reply:
                yield reply
        except (requests.ReadTimeout, urllib3.exceptions.ReadTimeoutError):
            raise Stall(f"{host} stalled for {self._timeout:g} s") from None
        except requests.exceptions.SSLError as error:
            message = f"no secure connection could be made to {host}{tls.advice(error)}"
            raise Unreachable(message) from None
        except requests.exceptions.ProxyError:
            raise NoConnection(f"cannot connect to {host} through the proxy") from None
        except requests.ConnectionError as error:
            if error.args and isinstance(error.args[0], urllib3.exceptions.ProtocolError):
                raise Transient(f"{host} hung up without an answer") from None
            raise NoConnection(f"cannot connect to {host}") from None
        except urllib3.exceptions.HTTPError:
            raise Transient(f"{host} cut the download off") from None
        except requests.RequestException as error:
            raise DownloadError(f"the request to {host} failed: {type(error).__name__}") from None

    def _read_all(self, body: IO[bytes]) -> bytes:
        deadline = time.monotonic() + LONGEST_DOWNLOAD * self._timeout
        chunks, size = [], 0
        while chunk := body.read1(2**23):  # type: ignore[attr-defined]
            size += len(chunk)
            _check_size(size)
            if time.monotonic() > deadline:
                raise DownloadError("the download was too slow to finish")
            chunks.append(chunk)
        return b"".join(chunks)


def _read_file(
    path: Path, known: Validators | None, read: Callable[[IO[bytes], Validators], T], limited: bool
) -> T | None:
    try:
        status = path.stat()
        stamp = f"{status.st_size}-{status.st_mtime_ns}-{status.st_ctime_ns}"
        if known and known.etag == stamp:
            return None
        if limited:
            _check_size(status.st_size)
        file = path.open("rb")
    except (FileNotFoundError, NotADirectoryError):
        raise NotFound(f"there is no file {path}") from None
    except OSError as error:
        raise DownloadError(f"{path} cannot be read: {error.strerror}") from None
    with file:
        return read(file, Validators(str(path), etag=stamp))


def _host(url: str) -> str:
    return urlsplit(url).netloc.rpartition("@")[2]


def _conditions(known: Validators | None) -> dict[str, str]:
    if known is None:
        return {}
    conditions = {"If-None-Match": known.etag, "If-Modified-Since": known.last_modified}
    return {name: value for name, value in conditions.items() if value}


def _check(reply: requests.Response, limited: bool) -> None:
    status = reply.status_code
    message = f"{_host(reply.url)} answered {status} {reply.reason}".strip()
    if status in (404, 410):
        raise NotFound(message)
    # NOAA has answered 403 for files that exist.
    if status in (403, 408, 429) or status >= 500:
        raise Transient(message, _retry_after(reply.headers.get("Retry-After", "")))
    if status in (400, 414):
        raise Refused(message)
    if status != 200:
        raise DownloadError(message)
    length = reply.headers.get("Content-Length", "")
    if limited and length.isdecimal():
        _check_size(int(length))


def _check_size(size: int) -> None:
    if size > MAX_PACKED_BYTES:
        raise DownloadError(f"it is over the limit of {MAX_PACKED_BYTES >> 20} MiB")


def _retry_after(header: str) -> float:
    if header.strip().isdecimal():
        return float(header)
    try:
        return max(0.0, (parsedate_to_datetime(header) - datetime.now(UTC)).total_seconds())
    except (TypeError, ValueError):
        return 0.0
