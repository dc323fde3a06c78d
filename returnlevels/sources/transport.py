"""Fetching bytes from a server or a folder. Every time-out, retry and size limit is here."""

import threading
import time
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import IO, TypeVar, cast
from urllib.parse import urlsplit

import requests
import tenacity
import urllib3

from returnlevels import __version__

MAX_PACKED_BYTES = 64 * 2**20
MAX_UNPACKED_BYTES = 256 * 2**20
LONGEST_RETRY_AFTER = 120.0
LONGEST_DOWNLOAD = 20
"""In time-outs, so that a server which trickles bytes cannot hold a run for ever."""
FAILURES_UNTIL_DOWN = 8

T = TypeVar("T")


class DownloadError(Exception):
    """A download failed, and trying again tonight will not help."""


class NotFound(DownloadError):
    pass


class Unreachable(DownloadError):
    """No connection could be made, or the server has been given up on."""


class _Transient(DownloadError):
    def __init__(self, message: str, retry_after: float = 0.0) -> None:
        super().__init__(message)
        self.retry_after = retry_after


class _NoConnection(_Transient, Unreachable):
    pass


@dataclass(frozen=True)
class Validators:
    """How to ask for a copy only if it has changed."""

    location: str
    etag: str | None = None
    last_modified: str | None = None


@dataclass(frozen=True)
class Download:
    body: bytes
    validators: Validators | None = None


def is_url(location: str) -> bool:
    return location.lower().startswith(("http://", "https://"))


class Client:
    """Shared by the threads of a run, so that they give up on a dead server together."""

    def __init__(self, timeout: float = 30.0, retries: int = 3, backoff: float = 0.5) -> None:
        self._timeout, self._retries, self._backoff = timeout, retries, backoff
        self._local = threading.local()
        self._failures: dict[str, list[str]] = {}
        self._quiet_until: dict[str, float] = {}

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
                reply.raw.decode_content = True
                given = reply.headers
                validators = Validators(location, given.get("ETag"), given.get("Last-Modified"))
                return read(cast(IO[bytes], reply.raw), validators)

        return self._retry(_host(location), attempt)

    def _retry(self, host: str, attempt: Callable[[], T]) -> T:
        def guarded() -> T:
            failures = self._failures.get(host, [])
            if len(failures) >= FAILURES_UNTIL_DOWN:
                raise Unreachable(f"{host} was given up on after repeated failures: {failures[-1]}")
            time.sleep(max(0.0, self._quiet_until.get(host, 0.0) - time.monotonic()))
            try:
                result = attempt()
            except _Transient as error:
                if error.retry_after > LONGEST_RETRY_AFTER:
                    message = f"{error} and asks for a pause of {error.retry_after:.0f} s"
                    self._failures[host] = [message] * FAILURES_UNTIL_DOWN
                    raise DownloadError(message) from None
                if error.retry_after:
                    self._quiet_until[host] = time.monotonic() + error.retry_after
                raise
            self._failures[host] = []
            return result

        retrying = tenacity.Retrying(
            retry=tenacity.retry_if_exception_type(_Transient),
            stop=tenacity.stop_after_attempt(self._retries + 1),
            wait=tenacity.wait_random_exponential(self._backoff, max=30),
            reraise=True,
        )
        try:
            return retrying(guarded)
        except _Transient as error:
            self._failures.setdefault(host, []).append(str(error))
            raise

    @contextmanager
    def _open(
        self, url: str, headers: Mapping[str, str], params: Mapping[str, str] | None
    ) -> Iterator[requests.Response]:
        if not hasattr(self._local, "session"):
            self._local.session = requests.Session()
            self._local.session.headers["User-Agent"] = f"returnlevels/{__version__}"
        host = _host(url)
        # The short limit on connecting also cuts off IPv6 routes that hang.
        timeout = (min(4.0, self._timeout), self._timeout)
        try:
            with self._local.session.get(
                url,
                params=params,
                headers=headers,
                timeout=timeout,
                stream=True,
                # A key in a header must not follow a redirect to another host.
                allow_redirects=set(headers) <= {"If-None-Match", "If-Modified-Since"},
            ) as reply:
                yield reply
        except (requests.ReadTimeout, urllib3.exceptions.ReadTimeoutError):
            raise _Transient(f"{host} stalled for {self._timeout:g} s") from None
        except requests.exceptions.SSLError:
            raise Unreachable(f"no secure connection could be made to {host}") from None
        except requests.ConnectionError:
            raise _NoConnection(f"cannot connect to {host}") from None
        except urllib3.exceptions.HTTPError:
            raise _Transient(f"{host} cut the download off") from None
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


def gunzip(body: bytes) -> bytes:
    """Unpacks gzip data, refusing quickly what is too large, cut off or damaged."""
    parts, room = [], MAX_UNPACKED_BYTES
    while body.strip(b"\0"):
        unpacker = zlib.decompressobj(zlib.MAX_WBITS | 16)
        try:
            parts.append(unpacker.decompress(body, room + 1))
        except zlib.error:
            raise DownloadError("the compressed data are damaged") from None
        room -= len(parts[-1])
        if room < 0:
            raise DownloadError(f"it unpacks to over the limit of {MAX_UNPACKED_BYTES >> 20} MiB")
        if not unpacker.eof:
            raise DownloadError("the compressed data are cut off")
        body = unpacker.unused_data
    return b"".join(parts)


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
        raise _Transient(message, _retry_after(reply.headers.get("Retry-After", "")))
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
