"""NOAA's whole archive in one tarball, read as a stream.

Its checksum comes last, so the wanted members wait in a folder, packed, until that has passed.
"""

import io
import json
import re
import shutil
import tarfile
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import IO

from isal import igzip, isal_zlib

from returnlevels.sources.ghcnd.catalogue import STATION_ID, STATIONS
from returnlevels.sources.ghcnd.feed import GhcndFeed
from returnlevels.sources.ghcnd.packing import gunzip
from returnlevels.sources.retrying import DownloadError
from returnlevels.sources.transport import MAX_UNPACKED_BYTES, Client, Download, Validators, is_url

MAX_TOTAL_BYTES = 200 * 2**30
_OUTCOME = "outcome.json"


class _Damaged(DownloadError):
    pass


def is_tarball(archive: str) -> bool:
    return archive.lower().endswith((".tar.gz", ".tgz", ".tar"))


def folder_of(archive: str) -> str:
    """Where the catalogue is."""
    if not is_tarball(archive):
        return archive
    return archive.rpartition("/")[0] if is_url(archive) else str(Path(archive).parent)


def catalogue_inside(client: Client, archive: str, known: Validators | None) -> Download | None:
    """For a tarball with no catalogue beside it: the one that it holds, or else a list of ids."""

    def read(stream: IO[bytes], validators: Validators) -> Download:
        ids = []
        for name, content in _members(stream):
            if name == STATIONS:
                return Download(content(), validators)
            if re.fullmatch(rf"{STATION_ID}\.dly", name):
                ids.append(name.removesuffix(".dly").ljust(71) + "\n")
        return Download("".join(ids).encode(), validators)

    return client.stream(archive, known, read)


def stage(
    client: Client, archive: str, known: Validators | None, ids: Collection[str], folder: Path
) -> None:
    """Streams the tarball once, and leaves in `folder` what each `TarballFeed` needs."""
    outcome: dict[str, object] = {"error": "the tarball has no file for this station"}
    folder.mkdir(exist_ok=True)

    def read(stream: IO[bytes], validators: Validators) -> bool:
        outcome["validators"] = asdict(validators)
        for name, content in _members(stream):
            if name.endswith(".dly") and name.removesuffix(".dly") in ids:
                (folder / f"{name}.gz").write_bytes(igzip.compress(content(), compresslevel=1))
        return True

    try:
        outcome["unchanged"] = client.stream(archive, known, read) is None
    except DownloadError as error:
        outcome["error"] = str(error)
        if isinstance(error, _Damaged):
            shutil.rmtree(folder)
            folder.mkdir()
    (folder / _OUTCOME).write_text(json.dumps(outcome))


@dataclass(frozen=True)
class TarballFeed(GhcndFeed):
    staged: Path = field(repr=False)

    def download(self, client: Client, known: Validators | None) -> Download | None:
        outcome = json.loads((self.staged / _OUTCOME).read_text())
        if outcome.get("unchanged"):
            return None
        try:
            packed = (self.staged / f"{self.station.station_id}.dly.gz").read_bytes()
        except FileNotFoundError:
            raise DownloadError(outcome["error"]) from None
        return Download(gunzip(packed), Validators(**outcome["validators"]), packed)


def _members(stream: IO[bytes]) -> Iterator[tuple[str, Callable[[], bytes]]]:
    """Each file's bare name, and a way to read it. Names are only ever compared, never opened."""
    buffered = io.BufferedReader(stream)  # type: ignore[type-var]
    unpacked = igzip.open(buffered) if buffered.peek(2)[:2] == b"\x1f\x8b" else buffered

    def content() -> bytes:
        with _as_download_errors():
            return tar.extractfile(member).read()  # type: ignore[union-attr]

    with _as_download_errors(), tarfile.open(fileobj=unpacked, mode="r|", bufsize=2**16) as tar:
        for member in tar:
            if member.size > MAX_UNPACKED_BYTES or member.offset > MAX_TOTAL_BYTES:
                limits = f"{MAX_UNPACKED_BYTES >> 20} MiB a file or {MAX_TOTAL_BYTES >> 30} GiB"
                raise DownloadError(f"the tarball unpacks to over the limit of {limits}")
            if member.isfile():
                yield member.name.rpartition("/")[2], content
        unpacked.read(2**24)  # past the padding, to the checksum


@contextmanager
def _as_download_errors() -> Iterator[None]:
    try:
        yield
    except EOFError:
        raise DownloadError("the tarball is cut off") from None
    except (tarfile.TarError, igzip.BadGzipFile, isal_zlib.error):
        raise _Damaged("the tarball is damaged, or is not a tarball") from None
